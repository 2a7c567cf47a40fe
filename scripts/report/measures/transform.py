"""The spectrum against the FFT of the time series."""

from collections.abc import Callable

import numpy as np
from lal import MTSUN_SI
from pycbc.waveform import get_fd_waveform, get_td_waveform, get_waveform_filter_length_in_time
from scipy.fft import next_fast_len, rfft

from ...references.spectra import noise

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
    return _compare(series, request | {"f_lower": f_lower, "f_final": top * isco_frequency(binary)})


def merger_against_fft(binary: dict) -> list[tuple[float, float]]:
    """The same for FactorizedSpinIMR, in Advanced LIGO's noise, through the ringdown.

    The band starts at 20 Hz, or for a slow inspiral where the time series can afford to.
    """
    seconds = MTSUN_SI * (binary["mass1"] + binary["mass2"])
    request = binary | {"approximant": "FactorizedSpinIMR", "f_ref": 20.0}
    f_lower = 20.0
    while get_waveform_filter_length_in_time(**request, f_lower=0.8 * f_lower) > 1e6 * seconds:
        f_lower *= 1.05
    start = {"f_lower": 0.32 * f_lower if f_lower > 20 else min(6.4, 1.5e-3 / seconds)}
    series = get_td_waveform(**request, **start, delta_t=seconds, fspn_taper="start")
    return _compare(series, request | {"f_lower": f_lower, "f_final": 4000.0}, noise)


def stars_against_fft(count: int, **options: str) -> list[float]:
    """The worse of its two mismatches, for BNS and NSBH with stars of 1 to 2 solar masses."""
    ranges = [(1, 2), (0, 1), (-0.9, 0.9), (-0.5, 0.5), (0, 5000), (0, 5000), (0, np.pi)]
    names = "mass2 mass1 spin1z spin2z lambda1 lambda2 inclination"
    results = []
    for k, row in enumerate(np.random.default_rng(0).uniform(*np.transpose(ranges), (count, 7))):
        binary = dict(zip(names.split(), row, strict=True))
        binary |= {"mass1": 2.5 + 12 * row[1], "lambda1": 0} if k % 2 else {"mass1": 1 + row[1]}
        results.append(max(mismatch for mismatch, _ in merger_against_fft(binary | options)))
    return results


def late_spectra(binary: dict) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """Frequencies from 500 Hz to the end of h+, and there f |h| from the FFT and from the model."""
    request = binary | {"approximant": "FactorizedSpinIMR", "f_lower": 150.0}
    series, _ = get_td_waveform(**request, delta_t=2**-17, fspn_taper="start")
    size = next_fast_len(len(series), real=True)
    ours, _ = get_fd_waveform(**request, delta_f=1 / (size * series.delta_t))
    band = np.flatnonzero((ours.sample_frequencies.numpy() > 500) & (ours.numpy() != 0))
    frequencies, exact = band * ours.delta_f, rfft(series.numpy(), size)[band] * series.delta_t
    return frequencies, frequencies * abs(exact), frequencies * abs(ours.numpy()[band])


def _compare(
    series: tuple, request: dict, psd: Callable[[np.ndarray], np.ndarray] = np.ones_like
) -> list[tuple[float, float]]:
    step, size = series[0].delta_t, next_fast_len(len(series[0]), real=True)
    spectra = get_fd_waveform(**request, delta_f=1 / (size * step))
    results = []
    for samples, spectrum in zip(series, spectra, strict=True):
        before = round(-float(samples.start_time) / step)
        padded = np.roll(np.pad(samples.numpy(), (0, size - len(samples))), -before)
        band = np.flatnonzero(spectrum.numpy()[: size // 2])
        whiten = psd(band * spectrum.delta_f) ** -0.5
        exact, ours = rfft(padded)[band] * step * whiten, spectrum.numpy()[band] * whiten
        norms = np.linalg.norm(ours), np.linalg.norm(exact)
        results.append((1 - np.vdot(ours, exact).real / np.prod(norms), norms[0] / norms[1] - 1))
    return results
