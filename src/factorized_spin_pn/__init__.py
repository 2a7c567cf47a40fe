"""Factorized waveforms of compact binaries with aligned spins.

The names in ``__all__`` are the public interface. They load on first use, because pycbc imports
this package in every job.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from pycbc.waveform import NoWaveformError

    from . import kerr
    from .comparison.pairs import Comparison, compare
    from .quantities import Remnant, Spectrum, Waveform, derivatives, remnant, spectrum, waveform

__version__ = "0.5.0"
__all__ = [
    "Comparison",
    "NoWaveformError",
    "Remnant",
    "Spectrum",
    "Waveform",
    "compare",
    "derivatives",
    "kerr",
    "remnant",
    "spectrum",
    "waveform",
]

_HOMES = {
    "NoWaveformError": "pycbc.waveform",
    "Comparison": ".comparison.pairs",
    "compare": ".comparison.pairs",
}


def __getattr__(name: str) -> Any:
    if name == "kerr":
        return import_module(".kerr", __name__)
    if name in __all__:
        return getattr(import_module(_HOMES.get(name, ".quantities"), __name__), name)
    raise AttributeError(f"module {__name__!r} has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
