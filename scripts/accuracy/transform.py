"""The stationary-phase spectrum against the FFT of the time series."""

import numpy as np
from lal import MTSUN_SI
from pycbc.waveform import get_fd_waveform, get_td_waveform

RATE = 8192


def isco_frequency(binary: dict) -> float:
    """The (2, 2) frequency of Schwarzschild's last stable orbit."""
    return 6**-1.5 / (np.pi * MTSUN_SI * (binary["mass1"] + binary["mass2"]))


def against_fft(binary: dict, f_lower: float, top: float) -> list[tuple[float, float]]:
    """For h+ and hx: the mismatch with nothing maximised, and the relative difference in norm.

    The noise is white, and the band ends at ``top`` times the Schwarzschild ISCO frequency. The
    time series starts early enough for m = 5 to fill the band, and both of its ends are tapered.
    """
    request = binary | {"approximant": "FactorizedSpinPN", "f_ref": f_lower}
    series = get_td_waveform(
        **request, f_lower=0.35 * f_lower, delta_t=1 / RATE, fspn_taper="startend"
    )
    size = 2 ** int(np.ceil(np.log2(len(series[0]))))
    f_final = top * isco_frequency(binary)
    spectra = get_fd_waveform(**request, f_lower=f_lower, delta_f=RATE / size, f_final=f_final)

    results = []
    for samples, spectrum in zip(series, spectra, strict=True):
        padded = np.roll(np.pad(samples.numpy(), (size - len(samples), 0)), 1)  # t = 0 comes first
        band = np.flatnonzero(spectrum.numpy())
        exact, ours = np.fft.rfft(padded)[band] / RATE, spectrum.numpy()[band]
        norms = np.linalg.norm(ours), np.linalg.norm(exact)
        results.append((1 - np.vdot(ours, exact).real / np.prod(norms), norms[0] / norms[1] - 1))
    return results
