"""How long a signal lasts and how high it reaches, without making it."""

from .binary import Binary
from .evolution import Inspiral, highest_harmonic

_MARGIN = 1.15


def end_frequency(binary: Binary) -> float:
    """Where the highest harmonic that the observer sees ends, in hertz."""
    return Inspiral(binary).f_end * highest_harmonic(binary) / 2


def duration(binary: Binary, f_lower: float) -> float:
    """A little more than the seconds for which the signal is above ``f_lower``.

    It is positive and falls with ``f_lower`` even beyond the end, since pycbc loops on it.
    """
    inspiral = Inspiral(binary)
    inspiral.require_inside("f_lower", min(f_lower, inspiral.f_end))
    f_start = f_lower * 2 / highest_harmonic(binary)
    floor = 1e-3 * binary.seconds * inspiral.f_end / f_start
    if f_start >= inspiral.f_end:
        return floor
    return _MARGIN * inspiral.time_left(inspiral.integrate(f_start, ()), f_start) + floor
