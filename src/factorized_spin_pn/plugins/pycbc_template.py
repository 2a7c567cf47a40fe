"""Answer pycbc's `get_waveform_filter`, through which its searches make their templates."""

from typing import Any

import numpy as np
from pycbc.types import Array, FrequencySeries

from ..errors import invalid
from ..inputs.parameters import frequency_or_zero, positive
from ..sampling.frequency_domain import fill_template
from .pycbc_adapter import pycbc_binary


def template(given: dict[str, Any], merger: bool) -> FrequencySeries:
    """Overwrite the buffer ``out`` with h+. The result shares its memory, as SPAtmplt's does."""
    out = given.pop("out")
    buffer = out.numpy() if isinstance(out, Array) else np.asarray(out)
    if buffer.dtype not in (np.complex64, np.complex128):
        raise invalid("out.dtype", buffer.dtype, "complex64 or complex128")
    binary, delta_f = pycbc_binary(given, merger), positive(given, "delta_f")
    band = positive(given, "f_lower"), frequency_or_zero(given, "f_final")
    contiguous = np.ascontiguousarray(buffer)
    fill_template(binary, *band, delta_f, contiguous)
    if contiguous is not buffer:
        buffer[:] = contiguous
    return FrequencySeries(contiguous, delta_f, np.float64(-1 / delta_f), copy=False)
