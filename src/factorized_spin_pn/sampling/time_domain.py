"""Sample a signal at even steps of time, one of which is at t = 0."""

from __future__ import annotations

from collections.abc import Sequence
from contextlib import suppress
from math import ceil, inf, sqrt

import numpy as np

from .._kernels import loops
from ..errors import DomainError, invalid, out_of_domain
from ..theory.series import Mode
from .binary import Binary
from .evolution import LEAST_CYCLES, Evolution, require_fast_enough, require_size
from .programs import computed_modes

NYQUIST_FADE = 0.1
"""A harmonic fades out over this fraction of the band, just below the Nyquist frequency."""
TAPER_CYCLES = {"start": 8, "end": 3}
"""Each taper lasts this many periods of the (2, 2) mode at its end of the signal."""
MAX_STEPS = 2**48
"""At this many steps before t = 0, a double still holds the time to a thirtieth of a step."""

_ROUNDING = 1 + 1e-15  # a duration that is a whole number of steps to rounding has that many
_CHUNK = 2**15  # of a taper's window, so that a long one takes no memory to speak of


class TimeSampler:
    """This samples one signal from ``f_lower`` in hertz, in steps of ``delta_t`` seconds.

    A merger is never cut by ``f_lower``, even if that lies inside it. A ``duration`` in seconds
    keeps only the first samples, with the values and tapers that they have in the whole signal.
    With an ``f_lower`` of zero, the signal instead starts that ``duration`` before t = 0.

    Attributes
    ----------
    count, before : int
        The number of samples, and of steps from the first to t = 0.
    start : float
        The time of the first sample, in seconds.
    f_lower : float
        The frequency at the start, whether it was given or found.
    is_whole : bool
        Whether ``f_lower`` alone would give the same samples.
    """

    def __init__(
        self, binary: Binary, f_lower: float, delta_t: float, duration: float = inf
    ) -> None:
        request, lead_time = f"f_lower = {f_lower} Hz", inf
        if not f_lower:
            request, f_lower = f"duration = {duration} s", _frequency_before(binary, duration)
            lead_time, duration = duration * _ROUNDING, inf
        self._evolution = evolution = _checked_evolution(binary, f_lower, delta_t)

        from_f_lower = evolution.time_before(f_lower) / delta_t
        before = min(from_f_lower, lead_time / delta_t)
        after = evolution.last * binary.seconds / delta_t
        whole, wanted = before + after + 1, duration / delta_t / _ROUNDING
        cause = f"duration = {duration} s" if wanted < whole else request
        # The length depends on the masses, which a prior draws.
        require_size(min(whole, wanted), f"{cause} with delta_t = {delta_t} s", DomainError)
        if whole > MAX_STEPS:
            raise DomainError(
                f"{request} with delta_t = {delta_t} s starts {whole:.4g} steps "
                "before the end, but the limit is 2^48: beyond it, rounding blurs the times"
            )
        self._binary, self._delta_t = binary, delta_t
        self.f_lower, self.before = f_lower, int(before)
        self._whole = self.before + 1 + ceil(after)
        self.count = max(1, ceil(min(self._whole, wanted)))
        self.is_whole = self.count == self._whole and self.before == int(from_f_lower)
        self.start = -self.before * delta_t
        self._times = self.before, delta_t / binary.seconds, NYQUIST_FADE

    def polarizations(self) -> tuple[np.ndarray, np.ndarray]:
        """Return h+ and hx."""
        return self._fill(loops.POLARIZATIONS)

    def mode(self, mode: Mode) -> np.ndarray:
        """Return one of the binary's modes, with the sign that makes their plain sum the strain."""
        modes = computed_modes(self._binary.modes, self._binary.ending)
        real, imaginary = self._fill(modes.index(mode))
        return real + 1j * imaginary

    def frequency(self) -> np.ndarray:
        """Return twice the orbital frequency, in hertz."""
        frequency = np.empty(self.count)
        loops.fill_frequency(self._evolution.signal, self._times, frequency)
        return frequency

    def _fill(self, index: int) -> tuple[np.ndarray, np.ndarray]:
        pair = np.empty(self.count), np.empty(self.count)
        loops.fill_strain(self._evolution.signal, self._times, index, *pair)
        taper = self._binary.taper or ""
        if "start" in taper:
            f_first = min(self.f_lower, self._evolution.f_end)
            self._taper_start(pair, TAPER_CYCLES["start"] / f_first, self.before + 1)
        if "end" in taper:
            room = self._whole - 1 - self.before or self._whole  # the ringdown, if there is one
            seconds = TAPER_CYCLES["end"] / self._evolution.f_end
            self._taper_start([x[::-1] for x in pair], seconds, room, self._whole - self.count)
        return pair

    def _taper_start(
        self, series: Sequence[np.ndarray], seconds: float, room: int, missing: int = 0
    ) -> None:
        """Multiply the first samples, a third of ``room`` at most, by half of a Hann window.

        The window begins on ``missing`` samples that lie before the series.
        """
        width = min(seconds / self._delta_t, room / 3)
        count = min(ceil(width) - missing, self.count)
        for first in range(0, count, _CHUNK):
            index = missing + np.arange(first, min(first + _CHUNK, count))
            window = np.sin(index * (np.pi / 2 / width)) ** 2
            for x in series:
                x[first : first + len(index)] *= window


def _checked_evolution(binary: Binary, f_lower: float, delta_t: float) -> Evolution:
    """Evolve the binary, and check that it reaches ``f_lower`` below the Nyquist frequency."""
    f_ref = binary.reference_frequency(f_lower)
    require_fast_enough("f_lower", f_lower, binary.seconds)
    require_fast_enough("f_ref", f_ref, binary.seconds)
    evolution = Evolution(binary, f_ref)
    if binary.merger:
        evolution.require_below("f_lower", f_lower, loops.top(evolution.signal, loops.MERGER_M))
    else:
        evolution.require_inside("f_lower", f_lower)
        evolution.require_inside("f_ref", f_ref)
    f_first = f_lower * max(2, min(m for _, m in binary.modes)) / 2
    longest_step = (1 - NYQUIST_FADE) / (2 * f_first)
    if delta_t >= longest_step:
        allowed = (
            f"below {longest_step:.4g} s, since these modes need a sample rate above "
            f"{1 / longest_step:.4g} Hz if they start at {f_lower:g} Hz"
        )
        raise invalid("delta_t", delta_t, allowed)
    return evolution


def _frequency_before(binary: Binary, duration: float) -> float:
    """Return twice the orbital frequency at a time before t = 0.

    It is found by bisection, to the last digit and never late. So the same number, given as
    ``f_lower``, starts a series on the same sample.
    """
    evolution, seconds = Evolution(binary), duration * _ROUNDING
    if seconds <= evolution.time_before(inf):  # `time_before` does not resolve the merger
        found, times = np.empty(1), (1, seconds / binary.seconds, NYQUIST_FADE)
        loops.fill_frequency(evolution.signal, times, found)
        return float(found[0])
    early = late = 2 * max(evolution.f_end, evolution.f_top)
    slowest = LEAST_CYCLES / binary.seconds * _ROUNDING
    while (longest := evolution.time_before(early)) < seconds:
        if early == slowest:
            allowed = f"at most {longest:.3g} s for these masses"
            raise out_of_domain("duration", duration, allowed)
        early, late = max(_lower(evolution, early), slowest), early
    while early < (middle := sqrt(early * late)) < late:
        early, late = (early, middle) if evolution.time_before(middle) < seconds else (middle, late)
    return early


def _lower(evolution: Evolution, frequency: float) -> float:
    """Return half of a frequency, or a nearer one where dipole radiation leaves none so low."""
    if "dchi_minus2" not in evolution.binary.deviations:
        return frequency / 2
    for ratio in (2, 1.1):
        with suppress(DomainError):
            evolution.time_before(frequency / ratio)
            return frequency / ratio
    return frequency / 1.001
