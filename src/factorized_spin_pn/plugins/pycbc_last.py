"""The `end_freq` entry points, whose import finishes our registration with pycbc.

pycbc loads `end_freq` last, so this is the one moment at which to do two things.

The first is to undo what pycbc makes of a `length`. When one is registered for an approximant that
has a frequency-domain generator, pycbc replaces the time-domain generator by an inverse FFT. It
also adds a NAME_INTERP, which crops the signal to nothing if `delta_f` is too coarse for the length
of the highest harmonic. `add_custom_waveform(force=True)` would not undo it: pycbc's development
branch makes the same replacement there.

The second is to enter the generators of search templates and of modes in pycbc's tables, which
have no entry points.
"""

from collections.abc import Callable
from functools import partial
from typing import Any

from . import pycbc_entry as entry
from .pycbc_entry import APPROXIMANT, EARLY, IMR, end_freq, imr_end_freq

# If this module is imported first, the next line makes pycbc look for `end_freq` in it.
from pycbc.waveform import waveform, waveform_modes  # isort: skip
from pycbc.scheme import CPUScheme  # isort: skip

__all__ = ["end_freq", "imr_end_freq"]


def _uninterpolated(
    generate: Callable[..., Any], /, dtype: Any = "complex64", **parameters: Any
) -> tuple[Any, Any]:
    """The plain spectrum, which is faster than interpolation, in the precision of an _INTERP."""
    pair = generate(**parameters)
    plus, cross = (series.astype(dtype) for series in pair)
    if hasattr(pair[0], "time_offset"):  # which astype drops
        plus.time_offset = cross.time_offset = pair[0].time_offset
    return plus, cross


# A later pycbc may rename these private tables. That must not stop `import pycbc.waveform`.
_td_modes = getattr(waveform_modes, "_mode_waveform_td", {})
_fd_modes = getattr(waveform_modes, "_mode_waveform_fd", {})
_templates = waveform.filter_wav[CPUScheme]

for name, prefix in [(APPROXIMANT, ""), (IMR, "imr_")]:
    waveform.cpu_td[name] = getattr(entry, prefix + "td")
    waveform.cpu_fd[f"{name}_INTERP"] = partial(_uninterpolated, getattr(entry, prefix + "fd"))
    _templates[name] = _templates[f"{name}_INTERP"] = getattr(entry, prefix + "template")
    _td_modes[name] = getattr(entry, prefix + "td_modes")
    _fd_modes[name] = getattr(entry, prefix + "fd_modes")
waveform.cpu_fd[f"{EARLY}_INTERP"] = partial(_uninterpolated, entry.early_fd)
