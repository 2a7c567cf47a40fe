"""Hold the models, band and noise of a comparison, and measure one pair of signals."""

import math
from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field

import astropy.units as u
import numpy as np
from pycbc.waveform import fd_approximants, td_approximants

from ..errors import invalid
from ..files.noise import Noise
from ..files.results import Run
from ..inputs.names import choose
from ..inputs.options import MAX_DEFAULT_RATIO, OPTIONS, warn_of_default_model
from ..inputs.spellings import choice, is_unset, selected_modes
from ..plugins.pycbc_entry import IMR
from . import alignment
from .alignment import Spectrum
from .signals import OURS, Approximant, Modes, nothing_in_band, power_of_two
from .source import Source

_FEWEST_BINS, _USUAL_BINS, _MOST_BINS = 8, 2**12, 2**17
_HARMONIC_FLOOR = 1e-3  # of a signal's norm: a harmonic below this may be the error of a transform
_RINGDOWN_FLOOR = 0.05  # of the largest f |h|: below this, the (2,2) and (3,2) modes beat


@dataclass(frozen=True, eq=False)
class Comparison:
    """`compare` returns one of these for each pair of approximants.

    Attributes
    ----------
    approximant, against : str
        The name of the approximant that was tested, and of the one that it was compared with.
    mismatch : float
        One minus the noise-weighted match of h+, maximised over time, orbital phase and a
        constant phase.
    dephasing : Quantity
        The largest phase difference between the aligned signals, in their leading harmonic. That
        is m = 2, unless ``mode_array`` leaves it out. Frequencies do not count where one signal has
        fallen below half of the other, or where the ringdown has died away.
    f_lower, f_upper : Quantity
        The band.
    modes, against_modes : str
        The modes in each signal, such as ``"h22"`` or ``"h22 h33"``. ``"all"`` stands for the
        default modes of a model with higher modes.
    frequencies : Quantity
        A uniform grid over the band.
    plus, against_plus : Quantity
        The aligned spectra of h+ at 1 Mpc, in seconds. The origin of time is that of ``plus``.
    phase_difference : Quantity
        The unwrapped phase of ``plus`` minus that of ``against_plus``. It is zero where either has
        ended. Where several harmonics nearly cancel, it swings and may gain whole cycles.
    """

    approximant: str
    against: str
    mismatch: float
    dephasing: u.Quantity
    f_lower: u.Quantity
    f_upper: u.Quantity
    modes: str
    against_modes: str
    frequencies: u.Quantity = field(repr=False)
    plus: u.Quantity = field(repr=False)
    against_plus: u.Quantity = field(repr=False)
    phase_difference: u.Quantity = field(repr=False)


@dataclass(frozen=True)
class Study:
    """A study holds all that a comparison needs except the binary, with frequencies in hertz.

    ``first`` is the approximant under test, and its ``peers`` are those that it is compared with.
    """

    first: Approximant
    peers: tuple[Approximant, ...]
    f_lower: float
    f_upper: float | str | None
    noise: Noise

    @classmethod
    def checked(
        cls,
        approximant: str,
        against: Sequence[str],
        f_lower: float,
        f_upper: float | str | None,
        noise: Noise,
        mode_array: str | Iterable[tuple[int, int]] | None = None,
        **options: str | None,
    ) -> "Study":
        """Refuse every mistake that does not depend on the binary."""
        if not against:
            raise invalid("against", against, "one approximant or more")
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

        names = [_approximant_name("approximant", approximant)]
        names += dict.fromkeys(_approximant_name("against", name) for name in against)
        ours, first_of_ours = [], next((k for k, x in enumerate(names) if x in OURS), None)
        for name, given in options.items():
            if word := choice(name, given, OPTIONS[name]):
                if first_of_ours is None:
                    raise invalid(name, given, f"left out unless {' or '.join(OURS)} is compared")
                ours.append((f"fspn_{name}", word))
        modes = None if is_unset(mode_array) else selected_modes(mode_array, None)
        first, *peers = (
            Approximant(name, modes, tuple(ours) if k == first_of_ours else ())
            for k, name in enumerate(names)
        )
        return cls(first, tuple(peers), f_lower, f_upper, noise)

    @property
    def options(self) -> str:
        """These are the options that were given for our approximant, as pycbc spells them."""
        models = (self.first, *self.peers)
        return " ".join(f"{name}={value}" for model in models for name, value in model.options)

    @property
    def run(self) -> Run:
        """This is what a file of results records of the study."""
        modes = "+".join(f"{ell}{m}" for ell, m in self.first.asked or ()) or None
        asked = {"f_lower": self.f_lower, "f_upper": self.f_upper, "modes": modes}
        peers = tuple(peer.name for peer in self.peers)
        return Run(self.first.name, peers, self.options, self.noise, asked)

    def warn_if_inaccurate(self, source: Source) -> None:
        """Warn here of too large a mass ratio, since the command hides its models' own output."""
        models = (self.first, *self.peers)
        is_unchosen = not any("fspn_model" in dict(model.options) for model in models)
        is_unequal = max(source.mass1, source.mass2) > MAX_DEFAULT_RATIO * min(
            source.mass1, source.mass2
        )
        if is_unchosen and is_unequal and not source.matter and any(x.name in OURS for x in models):
            warn_of_default_model()

    def compare(self, source: Source, peer: Approximant) -> Comparison:
        """Condition, align and measure one pair of signals."""
        first_end, peer_end = self.first.end(source), peer.end(source)
        f_upper = self._upper_edge(source, peer, first_end, peer_end)
        step, bins = self._grid(source, peer, f_upper)
        for model in (self.first, peer):
            model.require_matter(source, self.f_lower)
        harmonics = self.first.harmonics(source, step, bins, first_end)
        other = peer.spectrum(source, step, bins, peer_end)
        weight = self.noise.weight(step, bins)

        shared = np.flatnonzero(np.any(list(harmonics.values()), axis=0) & (other * weight != 0))
        if len(shared) < _FEWEST_BINS:
            raise nothing_in_band(
                f"{self.first.name} and {peer.name} share too little of "
                f"{self.f_lower:g} to {f_upper:.6g} Hz"
            )
        # Models round their last bin differently, and one bin would outweigh a small mismatch.
        band = slice(None if isinstance(self.f_upper, float) else shared[-1] + 1)
        frequencies, weight = step * np.array(bins[band]), weight[band]
        harmonics = {m: part[band] for m, part in harmonics.items()}
        mismatch, plus, against_plus = alignment.align(frequencies, weight, harmonics, other[band])

        # Harmonics beat against each other, and where they cancel the phase of h+ means nothing.
        leading, m = (plus, against_plus), round(2 * self.first.band_ratio)
        ours = _significant_harmonics(_aligned_harmonics(plus, harmonics))
        if m in ours and peer.band_ratio == self.first.band_ratio and not source.face_on:
            theirs = peer.harmonic(m, other, source, step, bins, peer_end)[band]
            theirs = theirs * alignment.is_significant(frequencies, theirs, _HARMONIC_FLOOR)
            leading = ours[m], theirs * _alignment_factor(against_plus, other[band])
        dephasing_weight = weight
        if IMR in (self.first.name, peer.name):  # the band runs far into the ringdown's tail
            dephasing_weight = weight * alignment.is_significant(
                frequencies, leading[0], _RINGDOWN_FLOOR
            )
            weight = weight * alignment.is_significant(frequencies, plus)
        return Comparison(
            approximant=self.first.name,
            against=peer.name,
            mismatch=mismatch,
            dephasing=alignment.dephasing(dephasing_weight, *leading) * u.rad,
            f_lower=self.f_lower * u.Hz,
            f_upper=(f_upper if band.stop is None else frequencies[-1]) * u.Hz,
            modes=_mode_names(self.first.modes),
            against_modes=_mode_names(peer.modes),
            frequencies=frequencies * u.Hz,
            plus=plus * u.s,
            against_plus=against_plus * u.s,
            phase_difference=alignment.phase_difference(weight, plus, against_plus) * u.rad,
        )

    def harmonics(
        self, source: Source, peer: Approximant, result: Comparison
    ) -> dict[int, tuple[Spectrum, Spectrum]]:
        """Return the parts of ``plus`` and ``against_plus`` for each m that both signals have."""
        frequencies = result.frequencies.value
        step = frequencies[1] - frequencies[0]
        bins = range(round(frequencies[0] / step), round(frequencies[-1] / step) + 1)
        first, second = (x.harmonics(source, step, bins, x.end(source)) for x in (self.first, peer))
        shift = _alignment_factor(result.against_plus.value, np.sum([*second.values()], axis=0))
        first = _significant_harmonics(_aligned_harmonics(result.plus.value, first))
        second = _significant_harmonics({m: shift * part for m, part in second.items()})
        return {m: (first[m], second[m]) for m in sorted(first.keys() & second.keys())}

    def _upper_edge(
        self, source: Source, peer: Approximant, first_end: float, peer_end: float
    ) -> float:
        models = (self.first, first_end), (peer, peer_end)
        ends = [(model.band_end(source, end), model.name) for model, end in models]
        if not isinstance(self.f_upper, float):
            ends.append((self.noise.span[1], "the noise curve"))
            # Two models that run on through the merger do not say where their inspiral ends.
            if self.f_upper or not (self.first.declared_end(source) or peer.declared_end(source)):
                isco = source.isco * min(self.first.band_ratio, peer.band_ratio)
                ends.append((isco, "the inspiral (Schwarzschild ISCO)"))
        # M f = 1 is above every ringdown, and a grid that went further would only be coarser.
        f_highest = math.pi * source.frequency(1)
        end, name = min([*ends, (f_highest, "the ringdown")], key=lambda item: item[0])
        if end <= self.f_lower:
            raise nothing_in_band(f"{name} ends at {end:.4g} Hz and f_lower is {self.f_lower:g} Hz")
        return min(self.f_upper, f_highest) if isinstance(self.f_upper, float) else end

    def _grid(self, source: Source, peer: Approximant, f_upper: float) -> tuple[float, range]:
        """Choose a frequency step that resolves the whole signal, unless that takes too many bins.

        A coarser one still samples the slowly varying difference of two aligned signals.
        """
        harmonic = max(model.highest_harmonic(source) for model in (self.first, peer))
        duration = 1.5 * source.time_left(self.f_lower * 2 / harmonic)
        wanted = min(1 / duration, min(f_upper, 2 * source.isco) / _USUAL_BINS)
        step = power_of_two(max(wanted, 2 * f_upper / _MOST_BINS))
        bins = range(math.ceil(self.f_lower / step), math.floor(f_upper / step) + 1)
        if len(bins) < _FEWEST_BINS:
            raise nothing_in_band(f"it spans {self.f_lower:g} to {f_upper:.6g} Hz")
        return step, bins


def _aligned_harmonics(aligned: Spectrum, parts: dict[int, Spectrum]) -> dict[int, Spectrum]:
    """Multiply each harmonic of the first signal by the factor by which it was aligned."""
    factors, *_ = np.linalg.lstsq(np.transpose([*parts.values()]), aligned, rcond=None)
    return {m: factor * parts[m] for m, factor in zip(parts, factors, strict=True)}


def _alignment_factor(aligned: Spectrum, whole: Spectrum) -> Spectrum:
    """Return the factor at each frequency by which the peer was aligned."""
    return np.exp(1j * (np.angle(aligned) - np.angle(whole)))


def _significant_harmonics(parts: dict[int, Spectrum]) -> dict[int, Spectrum]:
    """Return the harmonics that are not faint, with |m| as the key."""
    least = _HARMONIC_FLOOR * np.linalg.norm([*parts.values()])
    return {abs(m): part for m, part in parts.items() if np.linalg.norm(part) > least}


def _approximant_name(parameter: str, name: str) -> str:
    names = (*td_approximants(), *fd_approximants())
    return choose(parameter, name, names, "a time- or frequency-domain approximant of pycbc")


def _mode_names(modes: Modes | None) -> str:
    return " ".join(f"h{ell}{m}" for ell, m in modes) if modes else "all"
