"""The `end_freq` entry points, whose import undoes what pycbc makes of a `length`.

When a `length` is registered for an approximant that has a spectrum, pycbc replaces its
time-domain generator by an inverse FFT of that spectrum. It also adds a NAME_INTERP, which crops
the signal to nothing if `delta_f` is too coarse for the length of the highest harmonic.

pycbc loads `end_freq` last, so this is the one moment at which to mend both.
`add_custom_waveform(force=True)` would not do: pycbc's development branch makes the same
replacement there.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from .pycbc_entry import APPROXIMANT, IMR, end_freq, fd, imr_end_freq, imr_fd, imr_td, td

# If this module is imported first, the next line makes pycbc look for `end_freq` in it.
from pycbc.waveform.waveform import cpu_fd, cpu_td  # isort: skip

__all__ = ["end_freq", "imr_end_freq"]


def _uninterpolated(
    generate: Callable[..., Any], /, dtype: Any = "complex64", **parameters: Any
) -> tuple[Any, Any]:
    """The plain spectrum, which is faster than interpolation, in the precision of an _INTERP."""
    plus, cross = generate(**parameters)
    return plus.astype(dtype), cross.astype(dtype)


for name, in_time, in_frequency in [(APPROXIMANT, td, fd), (IMR, imr_td, imr_fd)]:
    cpu_td[name] = in_time
    cpu_fd[f"{name}_INTERP"] = partial(_uninterpolated, in_frequency)
