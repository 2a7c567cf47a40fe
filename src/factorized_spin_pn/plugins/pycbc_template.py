"""Answer pycbc's `get_waveform_filter`, through which its searches make their templates."""

from typing import Any

import numpy as np
from pycbc.types import Array, FrequencySeries

from ..errors import invalid, out_of_domain
from ..inputs.parameters import frequency_or_zero, positive
from ..sampling.binary import Binary
from ..sampling.frequency_domain import fill_template
from .pycbc_adapter import pycbc_binary

_USUAL_SCALES = (1e-26, 1e9)
"""Between these values of `Binary.strain_scale`, single precision holds any signal's peak."""


def template(given: dict[str, Any], merger: bool) -> FrequencySeries:
    """Overwrite the buffer ``out`` with h+. The result shares its memory, as SPAtmplt's does."""
    out = given.pop("out")
    buffer = out.numpy() if isinstance(out, Array) else np.asarray(out)
    if buffer.dtype not in (np.complex64, np.complex128):
        raise invalid("out.dtype", buffer.dtype, "complex64 or complex128")
    binary, delta_f = pycbc_binary(given, merger), positive(given, "delta_f")
    band = positive(given, "f_lower"), frequency_or_zero(given, "f_final")
    if not _USUAL_SCALES[0] < binary.strain_scale < _USUAL_SCALES[1]:
        _require_precision(binary, band, delta_f, buffer)
    contiguous = np.ascontiguousarray(buffer)
    fill_template(binary, *band, delta_f, contiguous)
    if contiguous is not buffer:
        buffer[:] = contiguous
    return FrequencySeries(contiguous, delta_f, np.float64(-1 / delta_f), copy=False)


def _require_precision(
    binary: Binary, band: tuple[float, float], delta_f: float, buffer: np.ndarray
) -> None:
    """Refuse a distance at which the template's peak would overflow the buffer, or underflow."""
    exact, limits = np.empty(len(buffer), complex), np.finfo(buffer.dtype)
    fill_template(binary, *band, delta_f, exact)
    peak, least, greatest = float(abs(exact).max(initial=0)), float(limits.tiny), float(limits.max)
    if peak and not least < peak < greatest:
        near, far = (binary.distance * peak / limit for limit in (greatest, least))
        allowed = f"from {near:.2g} to {far:.2g} Mpc for this template in {buffer.dtype}"
        raise out_of_domain("distance", binary.distance, allowed)
