"""The functions that pycbc calls, through entry points or through the tables of `pycbc_last`.

Every `import pycbc.waveform` imports this module, unguarded. So it imports nothing until it is
called, and above all not pycbc, which may be half loaded.
"""

from collections.abc import Callable
from functools import cache
from importlib import import_module
from typing import Any

APPROXIMANT = "FactorizedSpinPN"
IMR = "FactorizedSpinIMR"
EARLY = "PreFactorizedSpinPN"


@cache
def _load(module: str, function: str) -> Callable[[dict[str, Any], bool], Any]:
    return getattr(import_module(f".{module}", __package__), function)


def _entry(name: str, function: str, module: str = "pycbc_adapter") -> Callable[..., Any]:
    """The function ``name`` of this module, which hands its keywords to one in another module."""
    merger = name.startswith("imr_")

    def entry(**parameters: Any) -> Any:
        return _load(module, function)(parameters, merger)

    entry.__name__ = entry.__qualname__ = name  # so that it pickles
    return entry


td = _entry("td", "time_series")
fd = _entry("fd", "frequency_series")
fd_sequence = _entry("fd_sequence", "frequency_sequence")
length = _entry("length", "length")
end_freq = _entry("end_freq", "end_frequency")
template = _entry("template", "template", "pycbc_template")
td_modes = _entry("td_modes", "time_modes", "pycbc_modes")
fd_modes = _entry("fd_modes", "frequency_modes", "pycbc_modes")
early_fd = _entry("early_fd", "early_spectra", "pycbc_early")

imr_td = _entry("imr_td", "time_series")
imr_fd = _entry("imr_fd", "frequency_series")
imr_fd_sequence = _entry("imr_fd_sequence", "frequency_sequence")
imr_length = _entry("imr_length", "length")
imr_end_freq = _entry("imr_end_freq", "end_frequency")
imr_template = _entry("imr_template", "template", "pycbc_template")
imr_td_modes = _entry("imr_td_modes", "time_modes", "pycbc_modes")
imr_fd_modes = _entry("imr_fd_modes", "frequency_modes", "pycbc_modes")
