"""How long a signal lasts and how high it reaches, without making it."""

from math import inf, sqrt

import numpy as np

from .._kernels import loops
from .binary import Binary
from .evolution import Evolution, highest_harmonic, require_fast_enough

_MARGIN = 1.15
_LOUD_SHARE = 0.08  # of the signal after t = 0, which is about one damping time
_MERGER_STEPS = 63  # from the join to t = 0, between which the frequency is interpolated


def end_frequency(binary: Binary) -> float:
    """Where the highest harmonic that the observer sees ends, in hertz."""
    return loops.top(_without_modes(binary).signal, highest_harmonic(binary))


def template_duration(binary: Binary, f_lower: float) -> float:
    """A little more than the seconds from where the signal first reaches ``f_lower`` to t = 0.

    A merger also gets as many cycles of ``f_lower`` as its ringdown is loud for, which is one or
    two. They count by sqrt(4 nu), as the ringdown's spectrum does against the inspiral's. The
    duration is positive and falls with ``f_lower`` even beyond the end, since pycbc loops on it.
    """
    evolution, f_start = _start(binary, f_lower)
    seconds = _MARGIN * _time_to_zero(evolution, f_start)
    if binary.merger:
        x1, x2 = binary.bodies[:2]
        return seconds + sqrt(4 * x1 * x2) * _ringdown_cycles(evolution) / f_start
    return seconds + _instant(evolution, f_start)


def whole_duration(binary: Binary, f_lower: float) -> float:
    """A little more than the seconds of a time series that holds all above ``f_lower``."""
    evolution, f_start = _start(binary, f_lower)
    seconds = evolution.time_before(f_start) + evolution.last * binary.seconds
    return _MARGIN * seconds + _instant(evolution, f_start)


def time_left(binary: Binary, frequency: float) -> float:
    """The seconds from where twice the orbital frequency has a value to t = 0. It is never zero."""
    evolution = _without_modes(binary)
    return _time_to_zero(evolution, frequency) or _instant(evolution, frequency)


def _start(binary: Binary, f_lower: float) -> tuple[Evolution, float]:
    """The signal, and its frequency when the highest harmonic reaches ``f_lower``."""
    require_fast_enough("f_lower", f_lower, binary.seconds)
    return _without_modes(binary), f_lower * 2 / highest_harmonic(binary)


def _time_to_zero(evolution: Evolution, frequency: float) -> float:
    """Unlike `Evolution.time_before`, this follows a merger beyond its join."""
    binary, seconds = evolution.binary, evolution.time_before(frequency)
    if not binary.merger:
        return seconds if frequency < evolution.f_end else 0.0
    if seconds > evolution.time_before(inf):
        return seconds
    step, frequencies = seconds / _MERGER_STEPS, np.empty(_MERGER_STEPS + 1)
    loops.fill_frequency(evolution.signal, (_MERGER_STEPS, step / binary.seconds, 0), frequencies)
    steps_gone = np.interp(frequency, frequencies, np.arange(len(frequencies)))
    return float(_MERGER_STEPS - steps_gone) * step


def _ringdown_cycles(evolution: Evolution) -> float:
    """The cycles in which (2, 2) falls by about a factor of e."""
    at_zero_and_last = np.empty(2)
    loops.fill_frequency(evolution.signal, (0, evolution.last, 0), at_zero_and_last)
    return _LOUD_SHARE * evolution.last * evolution.binary.seconds * float(at_zero_and_last[1])


def _instant(evolution: Evolution, frequency: float) -> float:
    """A time too short to matter, which falls as the frequency rises."""
    return 1e-3 * evolution.binary.seconds * evolution.f_end / frequency


def _without_modes(binary: Binary) -> Evolution:
    return Evolution(binary._replace(modes=()))
