"""Provide the public calls, which take and return astropy Quantities."""

from .differentiation import derivatives
from .remnants import Remnant, remnant
from .spectra import Spectrum, spectrum
from .waveforms import Waveform, waveform

__all__ = ["Remnant", "Spectrum", "Waveform", "derivatives", "remnant", "spectrum", "waveform"]
