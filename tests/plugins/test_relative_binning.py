"""Relative binning with the default modes and the whole band, from awkward fiducial binaries.

It interpolates the ratio of two spectra across a bin. That ratio explodes if a strong harmonic
stops dead where a weak one goes on, as it is for a fiducial that is face-on or of equal masses.
"""

from functools import cache

import numpy as np
import pytest
from pycbc.inference.models import GaussianNoise, Relative
from pycbc.psd import aLIGOZeroDetHighPower
from pycbc.waveform.generator import FDomainCBCGenerator, FDomainDetFrameGenerator

from factorized_spin_pn.plugins.bilby import binary_black_hole

DURATION, RATE, START, LOW = 16, 2048, 1_200_000_000, 30.0
DETECTORS = ("H1", "L1")
EPSILON = 0.1
TRUTH = {
    "mass1": 20.0,
    "mass2": 12.0,
    "spin1z": 0.4,
    "spin2z": -0.3,
    "distance": 900.0,
    "inclination": 2.5,
    "coa_phase": 0.7,
    "ra": 1.3,
    "dec": -0.6,
    "polarization": 0.4,
    "tc": START + DURATION - 2.0,
}
BILBY_NAMES = "mass_1 mass_2 chi_1 chi_2 luminosity_distance theta_jn phase ra dec psi geocent_time"
# These two have the chirp mass of the truth, and about its effective spin.
EQUAL = {"mass1": 15.396, "mass2": 15.396, "spin1z": 0.11, "spin2z": 0.11}
NEARLY_EQUAL = EQUAL | {"mass1": 15.397, "mass2": 15.395}
FIDUCIALS = {
    **{f"inclination {x:.3f}": {"inclination": x} for x in (0, 0.01, np.pi / 2, 3.14, np.pi)},
    "equal": EQUAL,
    "nearly equal": NEARLY_EQUAL,
    "nearly equal and face-off": NEARLY_EQUAL | {"inclination": 3.14},
}
MODELS = [
    ("FactorizedSpinPN", "calibrated"),
    ("FactorizedSpinPN", "pan2011"),
    ("FactorizedSpinIMR", "calibrated"),
]

# Relative divides by the noise spectrum outside the band too, where that is zero.
pytestmark = pytest.mark.filterwarnings(
    "ignore:invalid value encountered in divide:RuntimeWarning:pycbc"
)


@cache
def in_pycbc(approximant, model):
    """The log likelihood ratio of the truth, from a fiducial or else exactly."""
    static = {"approximant": approximant, "fspn_model": model, "f_lower": LOW, "f_ref": LOW}
    size = DURATION * RATE // 2 + 1
    data = FDomainDetFrameGenerator(
        FDomainCBCGenerator, START, DETECTORS, list(TRUTH), delta_f=1 / DURATION, **static
    ).generate(**TRUTH)
    for series in data.values():
        series.resize(size)
    shared = {
        "low_frequency_cutoff": dict.fromkeys(DETECTORS, LOW),
        "psds": dict.fromkeys(DETECTORS, aLIGOZeroDetHighPower(size, 1 / DURATION, 20)),
        "static_params": static,
    }

    def log_ratio(fiducial=None):
        binned = {"fiducial_params": fiducial, "epsilon": EPSILON, "marginalize_phase": False}
        kind, options = (Relative, binned) if fiducial else (GaussianNoise, {})
        copies = {name: series.copy() for name, series in data.items()}
        likelihood = kind(list(TRUTH), copies, **shared, **options)
        likelihood.update(**TRUTH)
        return likelihood.loglr

    return log_ratio


@cache
def in_bilby(approximant, model):
    """The same in bilby."""
    gw = pytest.importorskip("bilby").gw

    def renamed(parameters):
        return dict(zip(BILBY_NAMES.split(), parameters.values(), strict=True))

    def generator():
        options = {"waveform_approximant": approximant, "model": model, "minimum_frequency": LOW}
        return gw.WaveformGenerator(
            DURATION, RATE, START, binary_black_hole, waveform_arguments=options
        )

    detectors = gw.detector.InterferometerList(DETECTORS)
    detectors.set_strain_data_from_zero_noise(RATE, DURATION, START)
    for detector in detectors:
        detector.minimum_frequency = LOW
    detectors.inject_signal(parameters=renamed(TRUTH), waveform_generator=generator())

    def log_ratio(fiducial=None):
        likelihood = gw.likelihood.GravitationalWaveTransient(detectors, generator())
        if fiducial:
            likelihood = gw.likelihood.RelativeBinningGravitationalWaveTransient(
                detectors, generator(), fiducial_parameters=renamed(fiducial), epsilon=EPSILON
            )
        return likelihood.log_likelihood_ratio(renamed(TRUTH))

    return log_ratio


@pytest.mark.parametrize("fiducial", FIDUCIALS)
@pytest.mark.parametrize(("approximant", "model"), MODELS)
@pytest.mark.parametrize("package", [in_pycbc, in_bilby])
def test_the_binned_likelihood_is_the_exact_one(package, approximant, model, fiducial):
    log_ratio = package(approximant, model)
    exact = log_ratio()
    assert exact > 70
    assert log_ratio(TRUTH | FIDUCIALS[fiducial]) == pytest.approx(exact, abs=1.5)
