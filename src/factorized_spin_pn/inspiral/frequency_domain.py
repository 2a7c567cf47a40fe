"""Sample an inspiral's Fourier transform, by stationary phase for each harmonic."""

from __future__ import annotations

from math import ceil, floor, inf

import numpy as np

from .._kernels import loops
from ..errors import invalid, no_waveform
from .binary import Binary
from .evolution import Inspiral, harmonics, require_size

_ROUNDING = 1 + 1e-15  # a band's edge that is on the grid to rounding is inside the band


def on_grid(
    binary: Binary, f_lower: float, f_final: float, delta_f: float
) -> tuple[np.ndarray, np.ndarray]:
    """h+ and hx at the multiples of ``delta_f`` from 0 Hz to ``f_final``, or else to the end."""
    inspiral = _inspiral(binary, f_lower, f_final)
    f_top = inspiral.f_end * max(harmonics(binary.modes)) / 2
    f_last = f_final or max(f_top, f_lower)
    request = f"delta_f = {delta_f} Hz up to {f_last:g} Hz"
    require_size(f_last / delta_f + 1, request)
    size = floor(f_last / delta_f * _ROUNDING) + 1
    band = slice(ceil(f_lower / delta_f / _ROUNDING), min(size, floor(f_top / delta_f) + 1))

    track, projection = _prepare(inspiral, f_lower)
    plus, cross = np.zeros(size, complex), np.zeros(size, complex)
    scale = 2 * inspiral.to_omega
    loops.fill_grid(track, projection, plus[band], cross[band], scale, delta_f, band.start)
    return plus, cross


def at_frequencies(
    binary: Binary, frequencies: np.ndarray, f_lower: float = 0, f_final: float = 0
) -> tuple[np.ndarray, np.ndarray]:
    """h+ and hx at any frequencies. They are zero at 0 Hz, and outside a band if one is given."""
    if frequencies.dtype.kind not in "fiu":
        raise invalid("frequencies", frequencies, "real numbers")
    require_size(frequencies.size, "frequencies")
    points = np.require(frequencies, float, ["C_CONTIGUOUS", "ALIGNED"])
    lowest, highest = points.min(initial=inf), points.max(initial=0)
    if not (lowest >= 0 and highest < inf):
        raise invalid("a frequency", highest if lowest >= 0 else lowest, "finite and not negative")
    if lowest == 0:
        lowest = points.min(initial=inf, where=points > 0)

    plus, cross = np.zeros(points.shape, complex), np.zeros(points.shape, complex)
    if lowest < inf:
        f_start = f_lower or float(lowest)
        inspiral = _inspiral(binary, f_start, f_final, is_f_lower=f_lower > 0)
        track, projection = _prepare(inspiral, f_start)
        scale = 2 * inspiral.to_omega
        loops.fill_sequence(track, projection, plus, cross, scale, points, f_start, f_final or inf)
    return plus, cross


def _inspiral(binary: Binary, f_start: float, f_final: float, is_f_lower: bool = True) -> Inspiral:
    """The inspiral, once it is known to have something in the band."""
    if binary.taper:
        raise invalid("fspn_taper", binary.taper, "unset for a spectrum: it is a window in time")
    inspiral = Inspiral(binary)
    name = "f_lower" if is_f_lower else "the lowest frequency"
    # The higher harmonics outlast the end, so a sequence with its own f_ref may start beyond it.
    may_be_late = binary.f_ref and not is_f_lower
    inspiral.require_inside(name, min(f_start, inspiral.f_end) if may_be_late else f_start)
    if 0 < f_final < f_start:
        raise no_waveform(f"f_final = {f_final:g} Hz lies below {name} = {f_start:g} Hz")
    return inspiral


def _prepare(inspiral: Inspiral, f_start: float) -> tuple[loops.Track, loops.Projection]:
    """A track long enough for every harmonic to be present from ``f_start``, and its weights."""
    binary = inspiral.binary
    f_ref = binary.f_ref or f_start
    inspiral.require_inside("f_ref", f_ref)
    track = inspiral.integrate(min(f_ref, f_start * 2 / max(harmonics(binary.modes))), binary.modes)
    return track, inspiral.onto_sky(inspiral.phase_offset(track, f_ref), binary.seconds)
