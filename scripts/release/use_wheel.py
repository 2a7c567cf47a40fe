"""Use an installed wheel for as long as a real job does. It needs neither pycbc nor LAL.

A loop that is built with the headers of Python 3.12 or later may return None without a reference.
After some thousands of calls, Python 3.11 then frees None and aborts.
"""

import platform
import sys

import astropy.units as u
import numpy as np

import factorized_spin_pn as fspn
from factorized_spin_pn.models.variants import MODELS

BINARY = {"mass1": 30 * u.Msun, "mass2": 20 * u.Msun, "mode_array": "22"}
READS = 30_000

signal = fspn.waveform(**BINARY, f_lower=50 * u.Hz, delta_t=u.s / 1024)
assert np.isfinite(signal.plus).all()
for choice in [{"merger": True}, {"lambda2": 100}, *({"model": name} for name in MODELS)]:
    assert fspn.spectrum(**BINARY, **choice, frequencies=[30, 40] * u.Hz).plus.value.all()

references = sys.getrefcount(None)
for _ in range(READS):
    assert abs(signal.frequency.value[0] - 50) < 1
    del signal.frequency  # or it would not be computed again
assert sys.getrefcount(None) > references - READS / 2, "the loops lose references to None"
print(f"Python {platform.python_version()}: version {fspn.__version__} survived {READS} reads")
