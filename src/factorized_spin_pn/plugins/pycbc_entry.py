"""The functions that pycbc loads through entry points.

Every `import pycbc.waveform` imports this module, unguarded. So it imports nothing until it is
called, and above all not pycbc, which may be half loaded.
"""

from collections.abc import Callable
from functools import cache
from typing import Any

APPROXIMANT = "FactorizedSpinPN"
IMR = "FactorizedSpinIMR"


@cache
def _load(job: str) -> Callable[[dict[str, Any], bool], Any]:
    from . import pycbc_adapter

    return getattr(pycbc_adapter, job)


def _entry(name: str, job: str) -> Callable[..., Any]:
    """The function ``name`` of this module, which hands its keywords to the adapter's ``job``."""
    merger = name.startswith("imr_")

    def entry(**parameters: Any) -> Any:
        return _load(job)(parameters, merger)

    entry.__name__ = entry.__qualname__ = name  # so that it pickles
    return entry


td = _entry("td", "time_series")
fd = _entry("fd", "frequency_series")
fd_sequence = _entry("fd_sequence", "frequency_sequence")
length = _entry("length", "length")
end_freq = _entry("end_freq", "end_frequency")

imr_td = _entry("imr_td", "time_series")
imr_fd = _entry("imr_fd", "frequency_series")
imr_fd_sequence = _entry("imr_fd_sequence", "frequency_sequence")
imr_length = _entry("imr_length", "length")
imr_end_freq = _entry("imr_end_freq", "end_frequency")
