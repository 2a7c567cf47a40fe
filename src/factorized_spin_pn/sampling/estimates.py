"""How long a signal lasts and how high it reaches, without making it."""

from .._kernels import loops
from .binary import Binary
from .evolution import Evolution, highest_harmonic, require_fast_enough

_MARGIN = 1.15


def end_frequency(binary: Binary) -> float:
    """Where the highest harmonic that the observer sees ends, in hertz."""
    return loops.top(_without_modes(binary).signal, highest_harmonic(binary))


def duration(binary: Binary, f_lower: float) -> float:
    """A little more than the seconds for which the signal is above ``f_lower``.

    It is positive and falls with ``f_lower`` even beyond the end, since pycbc loops on it.
    """
    require_fast_enough("f_lower", f_lower, binary.seconds)
    evolution = _without_modes(binary)
    f_start = f_lower * 2 / highest_harmonic(binary)
    floor = 1e-3 * binary.seconds * evolution.f_end / f_start
    if f_start >= evolution.f_end and not binary.merger:
        return floor
    return _MARGIN * (evolution.time_before(f_start) + evolution.last * binary.seconds) + floor


def _without_modes(binary: Binary) -> Evolution:
    return Evolution(binary._replace(modes=()))
