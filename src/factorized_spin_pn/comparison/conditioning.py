"""Turn a time series into a spectrum, so that neither of its ends has an effect in the band."""

import math
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.optimize import least_squares
from scipy.signal import zoom_fft

from .alignment import Reals, Spectrum
from .source import Source

CLEAN_FRACTION = 0.85
"""This is the part of a cut-off signal's last frequency that the cut leaves clean."""
DIED_AWAY = 0.05
"""A series that ends below this fraction of its peak has rung down, and was not cut off."""

# The time by which a series starts before the band is its lead-in. It is counted in stationary
# times, in one of which a signal builds up its spectrum at a frequency.
_LEAD_IN, _LEAST_LEAD_IN = 10, 1.5
_RISE = 6  # the series is faded in for so many of them
_SHORT_RISE = 0.9  # or for this part of a lead-in that is too short for that
_TAPERED = 0.9  # the amplitude, over that of an inspiral, below which a start has been tapered

_MAX_SAMPLES = 2**26


class Grid(NamedTuple):
    """These are the frequencies of a comparison, whose band was asked to start at ``f_lower``."""

    step: float
    bins: range
    f_lower: float

    @property
    def frequencies(self) -> Reals:
        return self.step * np.arange(self.bins.start, self.bins.stop)

    def cut(self, spectrum: Spectrum) -> Spectrum:
        """Return the band of a spectrum that starts at 0 Hz, with zeros beyond its end."""
        band = spectrum[self.bins.start : self.bins.stop]
        return np.pad(band, (0, len(self.bins) - len(band)))


class StartsLate(ValueError):
    """A signal starts too late for the band. It would do for one from ``lowest`` on."""

    def __init__(self, name: str, start: float, f_lower: float, lowest: float) -> None:
        digit = 10.0 ** (math.floor(math.log10(lowest)) - 2)
        self.lowest = math.ceil(lowest / digit) * digit
        super().__init__(
            f"{name} starts at {start:.3g} Hz, too late for f_lower = {f_lower:g} Hz; "
            f"the lowest f_lower that works is {self.lowest:.3g} Hz"
        )


class Fade(NamedTuple):
    """A series is faded in for some ``seconds``, between two (2,2) frequencies."""

    seconds: float
    begin: float
    end: float

    def weights(self, m: int, frequencies: Reals) -> Reals:
        """Return the factor by which it weakens a harmonic's spectrum, by stationary phase."""
        begin, end, now = (f ** (-8 / 3) for f in (self.begin, self.end, 2 * frequencies / abs(m)))
        return np.sin(np.pi / 2 * np.clip((begin - now) / (begin - end), 0, 1)) ** 2


class Chirp:
    """This reads the (2,2) frequency of a series from the zeros of its h+.

    ``ratio`` is m / 2 for the harmonic that dominates the series.
    """

    def __init__(self, plus: Reals, delta_t: float, ratio: float = 1.0) -> None:
        before = np.flatnonzero((plus[:-1] < 0) & (plus[1:] >= 0))
        zeros = delta_t * (before + plus[before] / (plus[before] - plus[before + 1]))
        # The cycles of an inspiral are those until the peak, or all if it ends within a few more.
        count = int(np.searchsorted(before, np.argmax(abs(plus))))
        count = len(zeros) if len(zeros) - count < 3 else count
        if count < 3:
            raise ValueError("it has fewer than three cycles before its peak")
        # Odd harmonics move the zeros to and fro, so a whole orbit is timed.
        self._times = zeros[1 : count - 1]
        rates = 2 / (zeros[2:count] - zeros[: count - 2]) / ratio
        self._frequencies = np.maximum.accumulate(rates)

        sizes = np.maximum.reduceat(abs(plus), before[:count])
        levels = np.maximum(sizes[:-2], sizes[1:-1]) / self._frequencies ** (2 / 3)
        first = np.argmax(levels >= _TAPERED * np.median(levels))
        self._taper = zeros[first + 2] if first else 0.0

        last_half_cycle = plus[-math.ceil(0.5 / (rates[-1] * ratio * delta_t)) :]
        has_died_away = abs(last_half_cycle).max() < DIED_AWAY * abs(plus).max()
        self._last_cycles = None if has_died_away else plus[before[-2] :]
        self._delta_t, self._ratio, self._last_rate = delta_t, ratio, 1 / (zeros[-1] - zeros[-2])

    @cached_property
    def cut_off(self) -> float:
        """This is the frequency at the last sample, or infinity if the series has rung down.

        It may rise by a fifth within the last cycle, so a Newtonian chirp is fitted there.
        """
        if self._last_cycles is None:
            return math.inf
        plus = self._last_cycles / abs(self._last_cycles).max()
        left = self._last_rate * self._delta_t * np.arange(len(plus))[::-1]  # in cycles

        def residual(parameters: Reals) -> Reals:
            gain, time_left = np.exp(parameters)
            age = 1 + left / time_left
            phase = 2 * np.pi * gain * time_left * 8 / 5 * age ** (5 / 8)
            waves = np.transpose(age ** (-1 / 4) * [np.cos(phase), np.sin(phase)])
            return plus - waves @ np.linalg.lstsq(waves, plus, rcond=None)[0]

        gain = math.exp(least_squares(residual, [0.1, 1.0], bounds=([-0.5, -3], [1, 9])).x[0])
        return gain * self._last_rate / self._ratio

    def start(self, source: Source) -> float:
        """Return the frequency at the first sample."""
        return source.frequency_before(self._frequencies[0], self._times[0])

    def time_at(self, frequency: float, source: Source) -> float:
        """Return the seconds from the first sample to a frequency, or at most to the peak."""
        frequencies = np.r_[self.start(source), self._frequencies]
        return float(np.interp(frequency, frequencies, np.r_[0, self._times]))

    def fade(self, name: str, source: Source, f_lower: float, ratio: float) -> Fade:
        """Return a fade that is over before the harmonic m = 2 ``ratio`` reaches ``f_lower``."""
        start, entry = self.start(source), f_lower / ratio
        times, frequencies = np.r_[0, self._times], np.r_[start, self._frequencies]
        needed = [max(_LEAST_LEAD_IN * source.stationary_time(f), self._taper) for f in frequencies]
        lowest = np.interp(0, times - needed, frequencies)
        if entry < lowest:
            raise StartsLate(name, start * ratio, f_lower, lowest * ratio)
        available = self.time_at(entry, source)
        seconds = min(rise(source, entry), _SHORT_RISE * available)
        return Fade(seconds, start, float(np.interp(seconds, times, frequencies)))


def start_before(source: Source, entry: float) -> float:
    """Return the (2,2) frequency at which to start a series, for it to be clean from ``entry``."""
    return source.frequency_before(entry, _LEAD_IN * source.stationary_time(entry))


def rise(source: Source, entry: float) -> float:
    """Return the seconds for which to fade in a series that began at `start_before`."""
    return _RISE * source.stationary_time(entry)


def faded_in(samples: np.ndarray, delta_t: float, seconds: float) -> np.ndarray:
    """Return a copy of a series that rises as half a Hann window."""
    count = min(round(seconds / delta_t), len(samples))
    faded = samples.astype(np.result_type(samples, float))
    faded[:count] *= np.sin(np.linspace(0, np.pi / 2, count)) ** 2
    return faded


def continued(plus: Reals, delta_t: float, source: Source, cut_off: float, ratio: float) -> Reals:
    """Join a chirp to a series that is cut off, which fades away above its last frequency."""
    if math.isinf(cut_off):
        return plus
    stationary_time = source.stationary_time(cut_off) / math.sqrt(ratio)
    times = delta_t * np.arange(-1, round(2 * stationary_time / delta_t) + 2)
    phase = 2 * np.pi * (cut_off * ratio * times + (times / stationary_time) ** 2 / 2)
    sine = (plus[-2] - plus[-1] * np.cos(phase[0])) / np.sin(phase[0])
    chirp = (plus[-1] * np.cos(phase) + sine * np.sin(phase))[2:]
    return np.append(plus, chirp * np.cos(np.linspace(0, np.pi / 2, len(chirp))) ** 2)


def transform(samples: np.ndarray, delta_t: float, epoch: float, grid: Grid) -> Spectrum:
    """Return the Fourier transform of the real part of a series, on a grid.

    A real series holds frequencies up to half of its sample rate. A complex one must turn as a mode
    with m > 0 does, and then holds them up to the whole rate.
    """
    frequencies, period = grid.frequencies, 1 / (grid.step * delta_t)
    is_real = np.isrealobj(samples)
    samples = samples if is_real else samples.conj() / 2
    if period.is_integer():  # folding a long series onto one period samples its transform exactly
        folded = np.pad(samples, (0, -len(samples) % int(period))).reshape(-1, int(period))
        spectrum = grid.cut((fft.rfft if is_real else fft.fft)(folded.sum(axis=0)))
    else:
        band = frequencies[[0, -1]]
        spectrum = zoom_fft(samples, band, len(frequencies), fs=1 / delta_t, endpoint=True)
        spectrum[frequencies * delta_t > (0.5 if is_real else 1)] = 0
    return spectrum * delta_t * np.exp(-2j * np.pi * epoch * frequencies)


def time_step(source: Source, higher_modes: bool) -> float:
    """Return a time step that resolves the ringdown, so that nothing aliases into the band."""
    highest = 0.45 if higher_modes else 0.2  # bounds on M f of the (5,5) and (2,2) ringdowns
    return power_of_two(1 / (2 * np.pi * source.frequency(1) * highest))


def require_room(name: str, samples: float, start: float) -> None:
    """Refuse a series that would be too long."""
    if samples > _MAX_SAMPLES:
        raise ValueError(
            f"{name} would need {samples:.2g} samples from {start:.3g} Hz, and at most "
            f"{_MAX_SAMPLES:.2g} are allowed; raise f_lower"
        )


def power_of_two(value: float) -> float:
    """Return the largest power of two that is not above ``value``."""
    return 2.0 ** math.floor(math.log2(value))
