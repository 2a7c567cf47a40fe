"""Mismatches of the (2, 2) mode against stored spectra of SEOBNRv5HM and TEOBResumS."""

from pathlib import Path

import numpy as np
from pycbc.psd.analytical import aLIGOZeroDetHighPower
from pycbc.waveform import get_fd_waveform_sequence, get_waveform_end_frequency
from scipy.interpolate import CubicSpline

from factorized_spin_pn.comparison.alignment import align

DATA = Path(__file__).parents[2] / "tests" / "data"
UNSEEN = {"q 1-10": "seobnrv5hm_22_unseen.npz", "q 10-40": "seobnrv5hm_22_wide_unseen.npz"}
UNSEEN_LATE = {
    "q 1-10": "seobnrv5hm_22_late_unseen.npz",
    "q 10-40": "seobnrv5hm_22_wide_late_unseen.npz",
}
PARAMETERS = ("mass1", "mass2", "spin1z", "spin2z")
TIDES = ("lambda1", "lambda2")
UNSEEN_STARS = {"±0.05": "teobresums_22_unseen.npz", "±0.4": "teobresums_22_spin_unseen.npz"}

_PSD = np.arange(2**16) / 16, aLIGOZeroDetHighPower(2**16, 1 / 16, 10.0).numpy()


def load(name: str) -> dict[str, np.ndarray]:
    return dict(np.load(DATA / name))


def resample(reference: dict[str, np.ndarray], row: int, frequencies: np.ndarray) -> np.ndarray:
    """The amplitude and the phase of one binary, at other frequencies."""
    polar = [reference[name][row] for name in ("amplitude", "phase")]
    return CubicSpline(np.log(reference["frequency"][row]), polar, axis=1)(np.log(frequencies))


def noise(frequencies: np.ndarray) -> np.ndarray:
    """The design PSD of Advanced LIGO."""
    return np.interp(frequencies, *_PSD)


def binary_of(reference: dict[str, np.ndarray], row: int) -> dict[str, float]:
    """The parameters of one binary."""
    return {name: reference[name][row] for name in PARAMETERS + TIDES if name in reference}


def spectrum(approximant: str, binary: dict, grid: np.ndarray) -> np.ndarray:
    """Face-on h+, with only the (2, 2) mode."""
    modes = {"mode_array": [(2, 2)]} if approximant.startswith("FactorizedSpin") else {}
    plus, _ = get_fd_waveform_sequence(
        approximant=approximant, sample_points=grid, **binary, **modes
    )
    return plus.numpy()


def mismatches(
    reference: dict[str, np.ndarray], approximant: str, to_our_end: bool = False, **options: str
) -> np.ndarray:
    """For each binary, with time and phase maximised, for Advanced LIGO.

    The band is the reference's, or with ``to_our_end`` the whole inspiral of the default model,
    or of the chosen one if that ends first.
    """
    result = []
    for row, nodes in enumerate(reference["frequency"]):
        binary = binary_of(reference, row)
        top = nodes[-1]
        if to_our_end:
            request = binary | {"approximant": "FactorizedSpinPN"}
            top = min(get_waveform_end_frequency(**request, **x) for x in ({}, options))
        grid = np.linspace(nodes[0], top, 4096)
        amplitude, phase = resample(reference, row, grid)
        plus = spectrum(approximant, binary | options, grid)
        target = amplitude * np.exp(1j * phase)
        result.append(align(grid, 1 / noise(grid), {2: plus}, target)[0])
    return np.array(result)
