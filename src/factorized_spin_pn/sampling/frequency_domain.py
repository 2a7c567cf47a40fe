"""Sample a signal's Fourier transform, on a grid or at any frequencies."""

from __future__ import annotations

from math import ceil, floor, inf, isnan

import numpy as np

from .._kernels import loops
from ..errors import DomainError, invalid, no_waveform
from .binary import Binary
from .evolution import Evolution, require_fast_enough, require_size

_ROUNDING = 1 + 1e-15  # a band's edge that is on the grid to rounding is inside the band


def on_grid(
    binary: Binary, f_lower: float, f_final: float, delta_f: float
) -> tuple[np.ndarray, np.ndarray]:
    """h+ and hx at the multiples of ``delta_f`` from 0 Hz to ``f_final``, or else to the end."""
    evolution, first, size = checked_grid(binary, f_lower, f_final, delta_f)
    band = slice(first, floor(min(size, evolution.f_top / delta_f + 1)))

    plus, cross = _zero_outside(band, size), _zero_outside(band, size)
    loops.fill_grid(evolution.signal, first, delta_f, plus[band], cross[band])
    return plus, cross


def fill_template(
    binary: Binary, f_lower: float, f_final: float, delta_f: float, buffer: np.ndarray
) -> None:
    """Overwrite a contiguous complex buffer with the h+ of `on_grid`, cut or padded to fit."""
    evolution = _evolution(binary, "f_lower", f_lower, f_final)
    last = min(evolution.f_top / delta_f, (f_final or inf) / delta_f * _ROUNDING, len(buffer) - 1)
    first, stop = ceil(min(f_lower / delta_f / _ROUNDING, len(buffer))), floor(last) + 1
    for outside in (buffer[:first], buffer[stop:]):
        outside.view(np.uint8).fill(0)  # four times as fast as filling with a complex zero
    loops.fill_template(evolution.signal, first, delta_f, buffer[first:stop])


def checked_grid(
    binary: Binary, f_lower: float, f_final: float, delta_f: float
) -> tuple[Evolution, int, int]:
    """The signal, the index at which the band of `on_grid` starts, and the size of its grid."""
    evolution = _evolution(binary, "f_lower", f_lower, f_final)
    f_last = f_final or max(evolution.f_top, f_lower)
    kind = ValueError if f_final else DomainError  # then the masses set the size
    require_size(f_last / delta_f + 1, f"delta_f = {delta_f} Hz up to {f_last:g} Hz", kind)
    return evolution, ceil(f_lower / delta_f / _ROUNDING), last_index(f_last, delta_f) + 1


def last_index(frequency: float, delta_f: float) -> int:
    """The last sample of a grid that lies in a band up to this frequency."""
    return floor(frequency / delta_f * _ROUNDING)


def at_frequencies(
    binary: Binary, frequencies: np.ndarray, f_lower: float = 0, f_final: float = 0
) -> tuple[np.ndarray, np.ndarray]:
    """h+ and hx at any frequencies. They are zero at 0 Hz, and outside a band if one is given."""
    points, f_start, lowest, highest = checked_frequencies(frequencies, f_lower, f_final)
    plus, cross = np.zeros(points.shape, complex), np.zeros(points.shape, complex)
    if f_start < inf:
        name = "f_lower" if f_lower else "the lowest frequency"
        signal = _evolution(binary, name, f_start, f_final).signal
        loops.fill_sequence(signal, points, lowest, highest, plus, cross)
    return plus, cross


def checked_frequencies(
    frequencies: np.ndarray, f_lower: float, f_final: float
) -> tuple[np.ndarray, float, float, float]:
    """Contiguous doubles, the start of their band, and the lowest and highest of them within it.

    The start is infinite if no frequency is positive.
    """
    if frequencies.dtype.kind not in "fiu":
        raise invalid("frequencies", frequencies, "real numbers")
    require_size(frequencies.size, "frequencies")
    points = frequencies
    if not (points.dtype == float and points.flags.carray):
        points = np.array(points, float, order="C")
    lowest, highest = loops.extent(points, f_lower, f_final or inf)
    if isnan(lowest):
        wrong = points[~((points >= 0) & (points < inf))][0]
        raise invalid("a frequency", wrong, "finite and not negative")
    first = lowest if lowest < inf else loops.extent(points, 0, inf)[0]
    return points, f_lower if f_lower and first < inf else first, lowest, highest


def _zero_outside(band: slice, size: int) -> np.ndarray:
    """Clearing a wide band, only to fill it, would be a second pass through memory."""
    if 2 * (band.stop - band.start) < size:
        return np.zeros(size, complex)
    array = np.empty(size, complex)
    array[: band.start] = array[band.stop :] = 0
    return array


def _evolution(binary: Binary, name: str, f_start: float, f_final: float) -> Evolution:
    """The signal, once it is known to exist at its reference frequency.

    The band itself may lie beyond the end: it is then the upper part of a longer spectrum.
    """
    if binary.taper:
        raise invalid("fspn_taper", binary.taper, "unset for a spectrum: it is a window in time")
    f_ref = binary.reference_frequency(f_start)
    require_fast_enough(name, f_start, binary.seconds)
    require_fast_enough("f_ref", f_ref, binary.seconds)
    evolution = Evolution(binary, f_ref)
    evolution.require_rising(f_start)
    if binary.merger:
        if f_ref > evolution.f_top:
            evolution.require_below(name, f_start, evolution.f_top)
    elif f_ref > evolution.f_end:
        evolution.require_inside(name, f_start)
        evolution.require_inside("f_ref", f_ref)
    if 0 < f_final < f_start:
        raise no_waveform(f"f_final = {f_final:g} Hz lies below {name} = {f_start:g} Hz")
    return evolution
