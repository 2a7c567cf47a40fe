"""The astropy front end: Quantities in, SI out."""

from .spectra import Spectrum, spectrum
from .waveforms import Waveform, waveform

__all__ = ["Spectrum", "Waveform", "spectrum", "waveform"]
