"""What the tests of deviations from general relativity share."""

import numpy as np
from pycbc.psd import aLIGOZeroDetHighPower

from .data import fd, td

GW150914 = {"mass1": 36.0, "mass2": 29.0, "spin1z": 0.0, "spin2z": 0.0, "f_lower": 20.0}


def mismatch_of_the_domains(f_lower, rate=8192, **request):
    """Of h+ in Advanced LIGO, with nothing maximised. The time series starts early enough."""
    request |= {"f_ref": f_lower}
    series, _ = td(**request, f_lower=0.3 * f_lower, delta_t=1 / rate, fspn_taper="start")
    size = 2 ** len(series).bit_length()
    spectrum, _ = fd(**request, f_lower=f_lower, delta_f=rate / size, f_final=rate / 2)
    f, start = spectrum.sample_frequencies.numpy(), round(float(series.start_time) * rate) / rate
    transform = np.fft.rfft(series.numpy(), size) * np.exp(-2j * np.pi * f * start)
    noise = aLIGOZeroDetHighPower(len(f), rate / size, f_lower).numpy()
    band = (f >= f_lower) & (f < 0.4 * rate)
    a, b = (x[band] / np.sqrt(noise[band]) for x in (transform, spectrum.numpy()))
    return 1 - np.vdot(a, b).real / (np.linalg.norm(a) * np.linalg.norm(b))
