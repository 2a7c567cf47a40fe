"""Make the spectrum of any pycbc approximant, conditioned so that no edge effect is in band."""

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

from ..models.variants import Variant
from ..plugins.pycbc_entry import APPROXIMANT, IMR
from .alignment import Reals, Spectrum
from .source import Source

Modes = tuple[tuple[int, int], ...]

QUADRUPOLE: Modes = ((2, 2),)
MAX_SAMPLES = 2**26
NOTHING_IN_BAND = "nothing in band"
OURS = (APPROXIMANT, IMR)

_HIGHEST_DEFAULT_HARMONIC = 5
_LATEST_START = 0.28  # the orbital speed above which LAL's EOB models refuse to start
_BEFORE_CONTACT = 0.15  # an orbital speed that even the largest stars reach
_RINGDOWN = {False: 0.2, True: 0.45}  # bounds on M f of the (2,2) and (5,5) ringdowns
_REQUIRED_OPTIONS = {"EccentricTD": {"eccentricity": 1e-5}}  # it never returns for an exact circle
_CLEAN_FRACTION = 0.85  # the part of a cut-off signal's last frequency that the cut leaves clean


@dataclass(frozen=True)
class Approximant:
    """This is a pycbc approximant, with the modes that are asked of it and its other options."""

    name: str
    asked: Modes | None = None
    options: tuple[tuple[str, str], ...] = ()

    @property
    def in_time_domain(self) -> bool:
        """This is true if it has no spectrum of its own. pycbc's transform would start too late."""
        return cpu_fd.get(self.name, get_fd_waveform_from_td) is get_fd_waveform_from_td

    @property
    def modes(self) -> Modes | None:
        """These are the modes that it really gives. None stands for a default with higher modes."""
        return _modes_given(self)

    @property
    def band_ratio(self) -> float:
        """This is m / 2 for the harmonic that sets the band.

        That is the lowest harmonic, except that m = 1 counts only if it is alone.
        """
        return min((m for _, m in self.modes or QUADRUPOLE if m > 1), default=1) / 2

    def highest_harmonic(self, source: Source) -> int:
        """Return the largest m that reaches the observer, and no less than 2."""
        if source.face_on:
            return 2
        return max(2, *(m for _, m in self.modes)) if self.modes else _HIGHEST_DEFAULT_HARMONIC

    def declared_end(self, source: Source) -> float | None:
        """Return the last (2,2) frequency, if the model tells pycbc, as inspiral models do."""
        return self._end_frequency(replace(source, inclination=0.0))

    def band_end(self, source: Source, end: float) -> float:
        """Return the frequency at which it ends a default band, given the result of `end`."""
        if self.name == IMR:  # after every harmonic has rung down
            return self._end_frequency(source, self.asked) or math.inf
        return end * self.band_ratio

    def require_matter(self, source: Source, f_lower: float) -> None:
        """Refuse a model that ignores one of the binary's tidal deformabilities or quadrupoles."""
        if self.name in OURS:
            return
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
        """Return the (2,2) frequency up to which the spectrum can be trusted."""
        if self.in_time_domain:
            # A model may stop a BNS abruptly, though it takes a BBH through the ringdown.
            rings_down = _rings_down(self) and not source.matter
            return math.inf if rings_down else _CLEAN_FRACTION * self._cut_off(source)
        if (declared := self.declared_end(source)) is not None:
            return declared
        step = power_of_two(source.isco / 512)
        start = source.frequency(_BEFORE_CONTACT if source.matter else 0.2)
        plus = self._frequency_series(source, step, start, 0.0)
        return step * np.flatnonzero(plus)[-1] / self.band_ratio

    def spectrum(self, source: Source, step: float, bins: range, end: float) -> Spectrum:
        """Return the Fourier transform of h+ at ``step * bins``, given the result of `end`."""
        if self.name == APPROXIMANT:
            return np.sum(list(self.harmonics(source, step, bins, end).values()), axis=0)
        return self._as_generated(source, step, bins, end)

    def harmonics(
        self, source: Source, step: float, bins: range, end: float
    ) -> dict[int, Spectrum]:
        """Split the spectrum into a Fourier series in the orbital phase, in any convention."""
        if source.face_on or self.modes == QUADRUPOLE:
            parts = {2: self._as_generated(source, step, bins, end)}
        else:
            count = 2 * self.highest_harmonic(source) + 1
            phases = source.coa_phase + 2 * np.pi * np.arange(count) / count
            rotated = (replace(source, coa_phase=phase) for phase in phases)
            parts = _fourier_series([self._as_generated(x, step, bins, end) for x in rotated])
        if self.name == APPROXIMANT:  # a harmonic's tail serves relative binning, not physics
            for m, part in parts.items():
                part[step * np.array(bins) > end * abs(m) / 2] = 0
        return parts

    def harmonic(
        self, m: int, whole: Spectrum, source: Source, step: float, bins: range, end: float
    ) -> Spectrum:
        """Return one harmonic of a `spectrum`, from fewer orbital phases than `harmonics` takes.

        So few phases cannot tell m from 3 m, but that harmonic is far weaker.
        """
        if {order for _, order in self.modes or ()} == {m}:
            return whole
        total = whole.copy()
        for k in range(1, 2 * m):
            rotated = replace(source, coa_phase=source.coa_phase + k * np.pi / m)
            total += (-1) ** k * self.spectrum(rotated, step, bins, end)
        return total / (2 * m)

    def _end_frequency(self, source: Source, modes: Modes | None = None) -> float | None:
        end = waveform.get_waveform_end_frequency(
            approximant=self.name, mode_array=modes, **source.keywords, **dict(self.options)
        )
        return None if end is None else float(end)

    def _last_cycles(self, source: Source, start: float) -> Reals | Spectrum:
        """Return the last part of h+, in whichever domain the model has."""
        if self.in_time_domain:
            return self._time_series(source, _time_step(source, self.modes != QUADRUPOLE), start)[0]
        return self._frequency_series(source, power_of_two(source.isco / 512), start, 0.0)

    def _as_generated(self, source: Source, step: float, bins: range, end: float) -> Spectrum:
        if self.in_time_domain:
            plus = self._transformed(source, step, bins.start * step, end / _CLEAN_FRACTION)
        else:
            # Some models run on to any f_final, and zero leaves them their own end.
            f_final = (bins.stop + 1) * step
            f_final = f_final if f_final < end * self.band_ratio else 0.0
            # An inspiral model must start before its end, even for a harmonic that outlasts it.
            f_lower = min(bins.start * step, 0.99 * end)
            plus = self._frequency_series(source, step, f_lower, f_final)
        band = plus[bins.start : bins.stop]
        return np.pad(band, (0, len(bins) - len(band)))

    def _transformed(self, source: Source, step: float, f_lower: float, cut_off: float) -> Spectrum:
        """Start before the highest harmonic is in band, fade in, fade out, and transform."""
        harmonic = self.highest_harmonic(source)
        entry = f_lower * 2 / harmonic
        stationary_time = source.stationary_time(entry)
        start = entry * (1 + 10 * stationary_time / source.time_left(entry)) ** (-3 / 8)
        delta_t = _time_step(source, self.modes != QUADRUPOLE)
        plus, _, epoch = self._time_series(source, delta_t, start, f_lower)
        rise = min(round(6 * stationary_time / delta_t), len(plus))
        plus = plus.astype(float)
        plus[:rise] *= np.sin(np.linspace(0, np.pi / 2, rise)) ** 2
        if math.isfinite(cut_off):
            last = cut_off * self.band_ratio
            fall = source.stationary_time(cut_off) / math.sqrt(self.band_ratio)
            plus = np.append(plus, _continuation(plus, delta_t, last, fall))
        # Folding a long series onto one period samples its transform exactly.
        period = round(1 / (step * delta_t))
        folded = np.pad(plus, (0, -len(plus) % period)).reshape(-1, period).sum(axis=0)
        spectrum = fft.rfft(folded) * delta_t
        frequencies = step * np.arange(len(spectrum))
        spectrum[frequencies > cut_off * harmonic / 2] = 0  # the continuation is not the model's
        return spectrum * np.exp(-2j * np.pi * epoch * frequencies)

    def _cut_off(self, source: Source) -> float:
        """Return the last sample's (2,2) frequency, or infinity if the signal has died away."""
        delta_t = _time_step(source, self.modes != QUADRUPOLE)
        probe = replace(self, asked=self.asked and QUADRUPOLE)  # only m = 2 radiates face-on
        start = source.frequency(_BEFORE_CONTACT) if source.matter else math.inf
        plus, cross, _ = probe._time_series(replace(source, inclination=0.0), delta_t, start)
        strain = plus - 1j * cross
        if abs(strain[-1]) < 0.05 * abs(strain).max():
            return math.inf
        return abs(np.angle(strain[-1] / strain[-2])) / (2 * np.pi * delta_t)

    def _time_series(
        self, source: Source, delta_t: float, start: float = math.inf, f_ref: float = 0.0
    ) -> tuple[Reals, Reals, float]:
        start = min(start, source.frequency(_LATEST_START))
        self._check_size(source.time_left(start) / delta_t, start)
        f_ref = float(np.clip(f_ref, start, 0.9 * source.isco))
        grid = {"delta_t": delta_t, "f_lower": start, "f_ref": f_ref}
        plus, cross = self._generate(waveform.get_td_waveform, source, grid)
        size = np.flatnonzero(plus.numpy())[-1] + 1
        return plus.numpy()[:size], cross.numpy()[:size], float(plus.start_time)

    def _frequency_series(
        self, source: Source, step: float, f_lower: float, f_final: float
    ) -> Spectrum:
        start, fine = 0.9 * f_lower, step  # interpolated models ring where they begin
        if self.name not in fd_sequence:  # it may pass through a time series, which must fit
            fine = min(step, power_of_two(1 / (1.5 * source.time_left(start))))
            self._check_size(2 * source.isco / fine, start)
        grid = {"delta_f": fine, "f_lower": start, "f_ref": f_lower, "f_final": f_final}
        plus, _ = self._generate(waveform.get_fd_waveform, source, grid)
        return plus.numpy()[:: round(step / fine)].astype(complex)

    def _check_size(self, samples: float, start: float) -> None:
        if samples > MAX_SAMPLES:
            raise ValueError(
                f"{self.name} would need {samples:.2g} samples from {start:.3g} Hz, and at most "
                f"{MAX_SAMPLES:.2g} are allowed; raise f_lower"
            )

    def _generate(self, get: Callable[..., Any], source: Source, grid: Mapping[str, float]) -> Any:
        """Return both polarizations at 1 Mpc. Raise if they are not finite, or are all zero."""

        def call(modes: Modes | None) -> Any:
            keywords = {
                **source.keywords,
                **grid,
                **({"fspn_model": Variant().name} if self.name in OURS else {}),  # `Study` warns
                **dict(self.options),
                **_REQUIRED_OPTIONS.get(self.name, {}),
            }
            return get(approximant=self.name, mode_array=modes and list(modes), **keywords)

        try:
            try:
                # Some of LAL's models need both signs of m, and others refuse a negative one.
                pair = call(self.asked and (*self.asked, *((ell, -m) for ell, m in self.asked)))
            except RuntimeError:
                if not self.asked:
                    raise
                pair = call(self.asked)
        except waveform.NoWaveformError as error:
            raise nothing_in_band(f"{self.name} says that {error}") from error
        except MemoryError:
            raise
        except Exception as error:  # a generator is anyone's code, and may raise anything
            detail = f"it needs the option {error}" if isinstance(error, KeyError) else error
            raise ValueError(f"{self.name} failed: {detail}") from error
        if not np.isfinite(pair[0].numpy()).all():
            raise ValueError(f"{self.name} failed: its waveform is not finite")
        if not pair[0].numpy().any():
            unseen = source.face_on and all(m != 2 for _, m in self.asked or QUADRUPOLE)
            hint = "; face-on, only m = 2 radiates" if unseen else ""
            raise nothing_in_band(f"{self.name} is zero everywhere{hint}")
        return pair


def nothing_in_band(cause: str) -> Exception:
    """Return the error for an empty band, which is no fault of a model."""
    return waveform.NoWaveformError(f"{NOTHING_IN_BAND}: {cause}")


def power_of_two(value: float) -> float:
    """Return the largest power of two that is not above ``value``."""
    return 2.0 ** math.floor(math.log2(value))


def _fourier_series(rotated: list[Spectrum]) -> dict[int, Spectrum]:
    """Return each harmonic of a spectrum known at an odd number of evenly spaced orbital phases."""
    parts = fft.fft(rotated, axis=0, norm="forward")
    sizes = np.linalg.norm(parts, axis=1)
    orders = fft.ifftshift(np.arange(len(rotated)) - len(rotated) // 2)
    return {int(orders[k]): parts[k] for k in np.flatnonzero(sizes >= 1e-7 * sizes.max())}


def _time_step(source: Source, higher_modes: bool) -> float:
    """Return a time step that resolves the ringdown, so that nothing aliases into the band."""
    return power_of_two(1 / (2 * np.pi * source.frequency(1) * _RINGDOWN[higher_modes]))


def _continuation(plus: Reals, delta_t: float, frequency: float, stationary_time: float) -> Reals:
    """Return a chirp that joins the last two samples, and fades away above their frequency."""
    times = delta_t * np.arange(-1, round(2 * stationary_time / delta_t) + 2)
    phase = 2 * np.pi * (frequency * times + (times / stationary_time) ** 2 / 2)
    sine = (plus[-2] - plus[-1] * np.cos(phase[0])) / np.sin(phase[0])
    chirp = (plus[-1] * np.cos(phase) + sine * np.sin(phase))[2:]
    return chirp * np.cos(np.linspace(0, np.pi / 2, len(chirp))) ** 2


# pycbc does not say which modes an approximant has or how it ends, so one short signal of each is
# examined. Where that fails, the answer is the one that is always safe, though slower.
_TEST_BINARY = Source(10.0, 2.5, inclination=1.0)


@cache
def _modes_given(approximant: Approximant) -> Modes | None:
    whole = replace(approximant, asked=None)
    with suppress(ValueError, waveform.NoWaveformError):
        signal = _test_signal(whole)
        if _alike(signal, -_test_signal(whole, np.pi / 2)):  # a quarter turn negates m = 2
            return QUADRUPOLE
        if approximant.asked and _alike(signal, _test_signal(approximant)):
            return None
    return approximant.asked


@cache
def _rings_down(approximant: Approximant) -> bool:
    with suppress(ValueError, waveform.NoWaveformError):
        return math.isinf(approximant._cut_off(_TEST_BINARY))
    return False


def _test_signal(approximant: Approximant, coa_phase: float = 0.0) -> Reals | Spectrum:
    source = replace(_TEST_BINARY, coa_phase=coa_phase)
    if approximant.in_time_domain:
        return approximant._time_series(source, _time_step(source, higher_modes=True))[0]
    return approximant._frequency_series(source, 0.5, source.frequency(_LATEST_START), 0.0)


def _alike(one: Reals | Spectrum, other: Reals | Spectrum) -> bool:
    size = min(len(one), len(other))
    return bool(np.linalg.norm(one[:size] - other[:size]) < 1e-3 * np.linalg.norm(one))
