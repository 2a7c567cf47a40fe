"""The functions that pycbc loads through entry points.

Every `import pycbc.waveform` imports this module, unguarded. So it imports nothing until it is
called, and above all not pycbc, which may be half loaded.
"""

from functools import cache
from types import ModuleType
from typing import Any

APPROXIMANT = "FactorizedSpinPN"


@cache
def _adapter() -> ModuleType:
    from . import pycbc_adapter

    return pycbc_adapter


def td(**parameters: Any) -> Any:
    """The generator behind `get_td_waveform`."""
    return _adapter().time_series(parameters)


def fd(**parameters: Any) -> Any:
    """The generator behind `get_fd_waveform`."""
    return _adapter().frequency_series(parameters)


def fd_sequence(**parameters: Any) -> Any:
    """The generator behind `get_fd_waveform_sequence`."""
    return _adapter().frequency_sequence(parameters)


def length(**parameters: Any) -> float:
    """The estimate behind `get_waveform_filter_length_in_time`."""
    return _adapter().length(parameters)


def end_freq(**parameters: Any) -> float:
    """The estimate behind `get_waveform_end_frequency`."""
    return _adapter().end_frequency(parameters)
