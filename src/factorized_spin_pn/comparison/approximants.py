"""Make the spectrum of any pycbc approximant."""

import math
from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass, replace
from functools import cache
from typing import Any

import numpy as np
from pycbc import waveform
from pycbc.waveform.waveform import cpu_fd, fd_sequence, get_fd_waveform_from_td
from scipy import fft

from ..inputs.spellings import selected_modes
from . import conditioning
from .alignment import Reals, Spectrum
from .conditioning import CLEAN_FRACTION, Chirp, Grid, power_of_two, require_room, time_step
from .failures import explained
from .mode_content import QUADRUPOLE, Content, Modes, known_content
from .models import Harmonics, Model, Signal, nothing_in_band
from .source import Source

LATEST_START = 0.28
"""LAL's EOB models refuse to start above this orbital speed."""

_BEFORE_CONTACT = 0.15  # an orbital speed that even the largest stars reach
_LATE = 1.01  # a start this many times the one that was asked for is no rounding of it
_REQUIRED_OPTIONS = {"EccentricTD": {"eccentricity": 1e-5}}  # it never returns for an exact circle
_NEEDS_QUADRUPOLE = ("IMRPhenomPv3HM",)  # it refuses a list of modes without (2,2)


@dataclass(frozen=True)
class Approximant(Model):
    """This is a pycbc approximant, with its other options."""

    options: tuple[tuple[str, str], ...] = ()

    @property
    def in_time_domain(self) -> bool:
        """This is true if it has no spectrum of its own. pycbc's transform would start too late."""
        return cpu_fd.get(self.name, get_fd_waveform_from_td) is get_fd_waveform_from_td

    @property
    def content(self) -> Content:
        return known_content(self.name) or _examined_content(self.name)

    def declared_end(self, source: Source) -> float | None:
        return self._end_frequency(replace(source, inclination=0.0))

    def require_binary(self, source: Source, f_lower: float) -> None:
        """Refuse a model that ignores one of the binary's tidal deformabilities or quadrupoles."""
        start = max(f_lower, source.frequency(_BEFORE_CONTACT))
        for name, value in source.matter.items():
            if name.startswith("lambda"):  # with spin, it would also act through the quadrupole
                probe = replace(source, spin1z=0.0, spin2z=0.0)
            elif getattr(source, f"spin{name[-1]}z"):
                probe = source
            else:
                continue
            moved = replace(probe, **{name: value - 1 if value > 1 else value + 1.5})
            if np.array_equal(self._last_cycles(probe, start), self._last_cycles(moved, start)):
                raise ValueError(
                    f"{self.name} ignores {name} = {value:g}; choose a model that has it"
                )

    def end(self, source: Source) -> float:
        if self.in_time_domain:
            # A model may stop a BNS abruptly, though it takes a BBH through the ringdown.
            rings_down = _rings_down(self) and not source.matter
            return math.inf if rings_down else CLEAN_FRACTION * self._cut_off(source)
        if (declared := self.declared_end(source)) is not None:
            return declared
        step = power_of_two(source.isco / 512)
        start = source.frequency(_BEFORE_CONTACT if source.matter else 0.2)
        plus = self._frequency_series(source, step, start, 0.0)
        return step * np.flatnonzero(plus)[-1] / self.band_ratio

    def signal(self, source: Source, grid: Grid, end: float) -> Signal:
        if self.in_time_domain:
            return self._transformed(source, grid, end / CLEAN_FRACTION)
        # Some models run on to any f_final, and zero leaves them their own end.
        f_final = (grid.bins.stop + 1) * grid.step
        f_final = f_final if f_final < end * self.band_ratio else 0.0
        # An inspiral model must start before its end, even for a harmonic that outlasts it.
        f_lower = min(grid.bins.start * grid.step, 0.99 * end)
        return Signal(grid.cut(self._frequency_series(source, grid.step, f_lower, f_final)))

    def harmonics(self, signal: Signal, source: Source, grid: Grid, end: float) -> Harmonics:
        """Split the signal into a Fourier series in the orbital phase."""
        if known := super().harmonics(signal, source, grid, end):
            return known
        count = 2 * self.highest_harmonic(source) + 1
        parts = fft.fft(self._turned(signal, source, grid, end, count), axis=0, norm="forward")
        sizes = np.linalg.norm(parts, axis=1)
        orders = fft.ifftshift(np.arange(count) - count // 2)
        return {int(orders[k]): parts[k] for k in np.flatnonzero(sizes >= 1e-7 * sizes.max())}

    def harmonic(
        self, m: int, signal: Signal, source: Source, grid: Grid, end: float
    ) -> Spectrum | None:
        """Use so few orbital phases that m is not told from 3 m, which is far weaker."""
        if known := super().harmonics(signal, source, grid, end):
            return known.get(m)
        signs = (-1) ** np.arange(2 * m)
        return signs @ np.array(self._turned(signal, source, grid, end, 2 * m)) / (2 * m)

    def _turned(
        self, signal: Signal, source: Source, grid: Grid, end: float, count: int
    ) -> list[Spectrum]:
        """Return the signal at evenly spaced orbital phases, from its own on."""
        phases = source.coa_phase + 2 * np.pi * np.arange(1, count) / count
        turned = (self.signal(replace(source, coa_phase=x), grid, end) for x in phases)
        return [signal.whole, *(each.whole for each in turned)]

    def _end_frequency(self, source: Source, modes: Modes | None = None) -> float | None:
        end = waveform.get_waveform_end_frequency(
            approximant=self.name, mode_array=modes, **source.keywords, **dict(self.options)
        )
        return None if end is None else float(end)

    def _last_cycles(self, source: Source, start: float) -> Reals | Spectrum:
        """Return the last part of h+, in whichever domain the model has."""
        if self.in_time_domain:
            return self._time_series(source, self._time_step(source), start)[0]
        return self._frequency_series(source, power_of_two(source.isco / 512), start, 0.0)

    def _time_step(self, source: Source) -> float:
        return time_step(source, higher_modes=self.modes != QUADRUPOLE)

    def _transformed(self, source: Source, grid: Grid, cut_off: float) -> Signal:
        """Start before the highest harmonic is in band, fade in, fade out, and transform."""
        harmonic, f_lower = self.highest_harmonic(source), grid.bins.start * grid.step
        entry, delta_t = f_lower * 2 / harmonic, self._time_step(source)
        start = conditioning.start_before(source, entry)
        plus, _, epoch = self._time_series(source, delta_t, start, f_lower)
        rise = conditioning.rise(source, entry)
        try:
            chirp = Chirp(plus, delta_t, self.band_ratio)
        except ValueError:  # a heavy binary with hardly an inspiral
            chirp = None
        fade = None
        # A simulation, for one, may start later than it was asked to.
        if chirp and chirp.start(source) > _LATE * start and chirp.time_at(entry, source) < rise:
            fade = chirp.fade(self.name, source, grid.f_lower, self.band_ratio)
        faded = conditioning.faded_in(plus, delta_t, fade.seconds if fade else rise)
        whole = conditioning.continued(faded, delta_t, source, cut_off, self.band_ratio)
        spectrum = conditioning.transform(whole, delta_t, epoch, grid)
        spectrum[grid.frequencies > cut_off * harmonic / 2] = 0  # the continuation is not its own
        return Signal(spectrum, fade=fade)

    def _cut_off(self, source: Source) -> float:
        """Return the last sample's (2,2) frequency, or infinity if the signal has died away."""
        delta_t = self._time_step(source)
        probe = replace(self, asked=self.asked and QUADRUPOLE)  # only m = 2 radiates face-on
        start = source.frequency(_BEFORE_CONTACT) if source.matter else math.inf
        plus, cross, _ = probe._time_series(replace(source, inclination=0.0), delta_t, start)
        strain = plus - 1j * cross
        if abs(strain[-1]) < conditioning.DIED_AWAY * abs(strain).max():
            return math.inf
        return abs(np.angle(strain[-1] / strain[-2])) / (2 * np.pi * delta_t)

    def _time_series(
        self, source: Source, delta_t: float, start: float = math.inf, f_ref: float = 0.0
    ) -> tuple[Reals, Reals, float]:
        start = min(start, source.frequency(LATEST_START))
        require_room(self.name, source.time_left(start) / delta_t, start)
        f_ref = float(np.clip(f_ref, start, 0.9 * source.isco))
        sampling = {"delta_t": delta_t, "f_lower": start, "f_ref": f_ref}
        plus, cross = self._generate(waveform.get_td_waveform, source, sampling)
        size = np.flatnonzero(plus.numpy())[-1] + 1
        return plus.numpy()[:size], cross.numpy()[:size], float(plus.start_time)

    def _frequency_series(
        self, source: Source, step: float, f_lower: float, f_final: float
    ) -> Spectrum:
        start, fine = 0.9 * f_lower, step  # interpolated models ring where they begin
        if self.name not in fd_sequence:  # it may pass through a time series, which must fit
            fine = step * min(1, power_of_two(1 / (1.5 * source.time_left(start) * step)))
            require_room(self.name, 2 * source.isco / fine, start)
        sampling = {"delta_f": fine, "f_lower": start, "f_ref": f_lower, "f_final": f_final}
        plus, _ = self._generate(waveform.get_fd_waveform, source, sampling)
        return plus.numpy()[:: round(step / fine)].astype(complex)

    def _generate(
        self, get: Callable[..., Any], source: Source, sampling: Mapping[str, float]
    ) -> Any:
        """Return both polarizations at 1 Mpc. Raise if they are not finite, or are all zero."""
        options = {**dict(self.options), **_REQUIRED_OPTIONS.get(self.name, {})}

        def call(modes: Modes | None) -> Any:
            keywords = {"mode_array": modes and list(modes), **source.keywords, **sampling}
            with explained(self.name):
                return get(approximant=self.name, **keywords, **options)

        if not self.asked:
            pair = call(None)
        elif self.name in _NEEDS_QUADRUPOLE and (2, 2) not in self.asked:
            both = zip(call(QUADRUPOLE + self.asked), call(QUADRUPOLE), strict=True)
            pair = [together - quadrupole for together, quadrupole in both]
        else:
            try:  # Some of LAL's models need both signs of m, and others refuse a negative one.
                pair = call((*self.asked, *((ell, -m) for ell, m in self.asked)))
            except ValueError:
                pair = call(self.asked)
        if not np.isfinite(pair[0].numpy()).all():
            raise ValueError(f"{self.name} failed: its waveform is not finite")
        if not pair[0].numpy().any():
            raise nothing_in_band(f"{self.name} is zero everywhere")
        return pair


# pycbc does not say which modes an approximant has or how it ends, so short signals are examined.
# Where that fails, the answer is the one that is always safe, though slower.
TEST_BINARY = Source(10.0, 2.5, inclination=1.0)


@cache
def _examined_content(name: str) -> Content:
    whole, parts = _test_signal(name, None), {}
    if whole is None:
        return Content(None)
    turned = _test_signal(name, None, np.pi / 2)
    if turned is not None and _alike(whole, -turned):  # a quarter turn negates m = 2
        return Content(QUADRUPOLE)
    for mode in selected_modes(None, None):
        if (part := _test_signal(name, (mode,))) is not None:
            if _alike(whole, part):
                return Content(None, separable=False)
            parts[mode] = part
    together = _test_signal(name, tuple(parts)) if parts else None
    return Content(tuple(parts) if together is not None and _alike(whole, together) else None)


@cache
def _rings_down(approximant: Approximant) -> bool:
    with suppress(ValueError, waveform.NoWaveformError):
        return math.isinf(approximant._cut_off(TEST_BINARY))
    return False


def _test_signal(name: str, modes: Modes | None, coa_phase: float = 0.0) -> Reals | Spectrum | None:
    approximant, source = Approximant(name, modes), replace(TEST_BINARY, coa_phase=coa_phase)
    with suppress(ValueError, waveform.NoWaveformError):
        if approximant.in_time_domain:
            return approximant._time_series(source, time_step(source, higher_modes=True))[0]
        return approximant._frequency_series(source, 0.5, source.frequency(LATEST_START), 0.0)
    return None


def _alike(one: Reals | Spectrum, other: Reals | Spectrum) -> bool:
    size = min(len(one), len(other))
    return bool(np.linalg.norm(one[:size] - other[:size]) < 1e-3 * np.linalg.norm(one))
