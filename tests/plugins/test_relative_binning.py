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

from factorized_spin_pn.plugins.bilby import binary_black_hole, binary_neutron_star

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
# At these masses the endings lie where the detectors are best.
TIDES = {
    "BBH": {},
    "BNS": {"lambda1": 100.0, "lambda2": 1500.0, "distance": 850.0},
    "disruption": {"lambda1": 1000.0, "lambda2": 0.0, "distance": 780.0},
    "plunge": {"lambda1": 0.0, "lambda2": 10.0},
}
# These have narrow tails.
UNEQUAL = {
    "q = 300": {"mass1": 135.0, "mass2": 0.45, "distance": 120.0},
    "q = 1000": {"mass1": 160.0, "mass2": 0.16, "distance": 55.0},
}
BODIES = TIDES | UNEQUAL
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
    ("FactorizedSpinPN", "calibrated", "BBH"),
    ("FactorizedSpinPN", "pan2011", "BBH"),
    ("FactorizedSpinIMR", "teukolsky", "BBH"),
    *(("FactorizedSpinIMR", "calibrated", bodies) for bodies in TIDES),
]

# Relative divides by the noise spectrum outside the band too, where that is zero.
pytestmark = pytest.mark.filterwarnings(
    "ignore:invalid value encountered in divide:RuntimeWarning:pycbc"
)


@cache
def in_pycbc(approximant, model, bodies):
    """The log likelihood ratio of the truth, from a fiducial or else exactly."""
    truth = TRUTH | BODIES[bodies]
    static = {"approximant": approximant, "fspn_model": model, "f_lower": LOW, "f_ref": LOW}
    size = DURATION * RATE // 2 + 1
    data = FDomainDetFrameGenerator(
        FDomainCBCGenerator, START, DETECTORS, list(truth), delta_f=1 / DURATION, **static
    ).generate(**truth)
    for series in data.values():
        series.resize(size)
    shared = {
        "low_frequency_cutoff": dict.fromkeys(DETECTORS, LOW),
        "psds": dict.fromkeys(DETECTORS, aLIGOZeroDetHighPower(size, 1 / DURATION, 20)),
        "static_params": static,
    }

    def log_ratio(fiducial=None, epsilon=EPSILON):
        binned = {"fiducial_params": fiducial, "epsilon": epsilon, "marginalize_phase": False}
        kind, options = (Relative, binned) if fiducial else (GaussianNoise, {})
        copies = {name: series.copy() for name, series in data.items()}
        likelihood = kind(list(truth), copies, **shared, **options)
        likelihood.update(**truth)
        return likelihood.loglr

    return log_ratio


@cache
def in_bilby(approximant, model, bodies):
    """The same in bilby."""
    gw = pytest.importorskip("bilby").gw
    truth = TRUTH | BODIES[bodies]
    source = binary_neutron_star if "lambda1" in truth else binary_black_hole

    def renamed(parameters):
        names = [*BILBY_NAMES.split(), "lambda_1", "lambda_2"]
        return dict(zip(names, parameters.values(), strict=False))

    def generator():
        options = {"waveform_approximant": approximant, "model": model, "minimum_frequency": LOW}
        return gw.WaveformGenerator(DURATION, RATE, START, source, waveform_arguments=options)

    detectors = gw.detector.InterferometerList(DETECTORS)
    detectors.set_strain_data_from_zero_noise(RATE, DURATION, START)
    for detector in detectors:
        detector.minimum_frequency = LOW
    detectors.inject_signal(parameters=renamed(truth), waveform_generator=generator())

    def log_ratio(fiducial=None, epsilon=EPSILON):
        likelihood = gw.likelihood.GravitationalWaveTransient(detectors, generator())
        if fiducial:
            likelihood = gw.likelihood.RelativeBinningGravitationalWaveTransient(
                detectors, generator(), fiducial_parameters=renamed(fiducial), epsilon=epsilon
            )
        return likelihood.log_likelihood_ratio(renamed(truth))

    return log_ratio


@pytest.mark.parametrize("fiducial", FIDUCIALS)
@pytest.mark.parametrize(("approximant", "model", "bodies"), MODELS)
@pytest.mark.parametrize("package", [in_pycbc, in_bilby])
def test_the_binned_likelihood_is_the_exact_one(package, approximant, model, bodies, fiducial):
    log_ratio = package(approximant, model, bodies)
    exact = log_ratio()
    assert exact > 70
    assert log_ratio(TRUTH | TIDES[bodies] | FIDUCIALS[fiducial]) == pytest.approx(exact, abs=1.5)


@pytest.mark.parametrize("bodies", UNEQUAL)
@pytest.mark.parametrize(
    ("package", "inclination"),
    [*((in_pycbc, x) for x in (0, 0.01, np.pi / 2, 3.14)), (in_bilby, 2.45)],
)
def test_a_narrow_tail_serves_as_well(package, bodies, inclination):
    """Whatever their tails, harmonics that beat so often need fine bins or a close fiducial."""
    log_ratio = package("FactorizedSpinPN", "teukolsky", bodies)
    exact = log_ratio()
    assert exact > 70
    fiducial = TRUTH | BODIES[bodies] | {"inclination": inclination}
    assert log_ratio(fiducial, EPSILON / 10) == pytest.approx(exact, abs=0.4)


@pytest.mark.parametrize("factor", [0, 0.5, 2])
@pytest.mark.parametrize("bodies", list(TIDES)[1:])
@pytest.mark.parametrize("package", [in_pycbc, in_bilby])
def test_the_fiducial_may_end_sooner_or_later(package, bodies, factor):
    log_ratio = package("FactorizedSpinIMR", "calibrated", bodies)
    truth = TRUTH | TIDES[bodies]
    fiducial = truth | {name: factor * truth[name] for name in ("lambda1", "lambda2")}
    # So distant a fiducial needs finer bins. Their error falls as the square of epsilon.
    assert log_ratio(fiducial, EPSILON / 2) == pytest.approx(log_ratio(), abs=0.6)
