"""The `end_freq` entry point, whose import gives us back our time-domain generator.

When a `length` is registered for an approximant that has a spectrum, pycbc replaces its
time-domain generator by an inverse FFT of that spectrum. pycbc loads `end_freq` last, so this is
the one moment at which to undo that. `add_custom_waveform(force=True)` would not do: pycbc's
development branch makes the same replacement there.
"""

from .pycbc_entry import APPROXIMANT, end_freq, td

# If this module is imported first, the next line makes pycbc look for `end_freq` in it.
from pycbc.waveform.waveform import cpu_td  # isort: skip

__all__ = ["end_freq"]

cpu_td[APPROXIMANT] = td
