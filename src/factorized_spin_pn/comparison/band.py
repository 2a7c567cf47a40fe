"""Choose the band of a comparison, and the frequencies at which it is sampled."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import astropy.units as u

from ..errors import invalid
from ..files.noise import Noise
from ..inputs.names import choose
from .conditioning import Grid, power_of_two
from .models import Model, nothing_in_band
from .source import Source

FEWEST_BINS, _USUAL_BINS, _MOST_BINS = 8, 2**12, 2**17


@dataclass(frozen=True)
class Band:
    """This is the band that was asked for, in hertz, and the noise in it."""

    f_lower: float
    f_upper: float | str | None
    noise: Noise
    merger: bool = False
    """Whether it runs on through the ringdown, if both models have one."""

    @classmethod
    def checked(
        cls, f_lower: float, f_upper: float | str | None, noise: Noise, merger: bool
    ) -> "Band":
        if not 0 < f_lower < math.inf:
            raise invalid("f_lower", f_lower * u.Hz, "positive and finite")
        if isinstance(f_upper, str):
            f_upper = choose("f_upper", f_upper, ["isco"], "a frequency or 'isco'")
        elif f_upper is not None and not f_lower < f_upper < math.inf:
            raise invalid("f_upper", f_upper * u.Hz, f"finite and above f_lower, {f_lower:g} Hz")
        low, high = noise.span
        for name, value in (("f_lower", f_lower), ("f_upper", f_upper)):
            if isinstance(value, float) and not low <= value <= high:
                allowed = f"within the noise curve {noise.name}, {low:g} to {high:g} Hz"
                raise invalid(name, value * u.Hz, allowed)
        return cls(f_lower, f_upper, noise, merger)

    @property
    def is_fixed(self) -> bool:
        """This is true if its upper edge is a given frequency, wherever the signals end."""
        return isinstance(self.f_upper, float)

    def upper_edge(self, source: Source, models: Sequence[Model], ends: Sequence[float]) -> float:
        """Return where it stops for some models, given the result of each one's `end`."""
        edges = [(x.band_end(source, end), x.name) for x, end in zip(models, ends, strict=True)]
        if not self.is_fixed:
            edges.append((self.noise.span[1], "the noise curve"))
            # Two models that run on through the merger do not say where their inspiral ends.
            if self.f_upper or not (self.merger or any(x.declared_end(source) for x in models)):
                isco = source.isco * min(model.band_ratio for model in models)
                edges.append((isco, "the inspiral (Schwarzschild ISCO)"))
        # M f = 1 is above every ringdown, and a grid that went further would only be coarser.
        f_highest = math.pi * source.frequency(1)
        edge, name = min([*edges, (f_highest, "the ringdown")], key=lambda item: item[0])
        if edge <= self.f_lower:
            raise nothing_in_band(
                f"{name} ends at {edge:.4g} Hz and f_lower is {self.f_lower:g} Hz"
            )
        return min(self.f_upper, f_highest) if isinstance(self.f_upper, float) else edge

    def grid(self, source: Source, models: Sequence[Model], f_upper: float) -> Grid:
        """Choose a frequency step that resolves the whole signal, unless that takes too many bins.

        A coarser one still samples the slowly varying difference of two aligned signals.
        """
        harmonic = max(model.highest_harmonic(source) for model in models)
        duration = 1.5 * source.time_left(self.f_lower * 2 / harmonic)
        wanted = min(1 / duration, min(f_upper, 2 * source.isco) / _USUAL_BINS)
        step = power_of_two(max(wanted, 2 * f_upper / _MOST_BINS))
        for stored in filter(None, (model.frequency_step for model in models)):
            step = stored * max(1, power_of_two(step / stored))
        bins = range(math.ceil(self.f_lower / step), math.floor(f_upper / step) + 1)
        if len(bins) < FEWEST_BINS:
            raise nothing_in_band(f"it spans {self.f_lower:g} to {f_upper:.6g} Hz")
        return Grid(step, bins, self.f_lower)
