"""pycbc's likelihoods, which use our spectrum, on an injection of our time series."""

import numpy as np
import pytest
from pycbc.detector import Detector
from pycbc.filter import sigmasq
from pycbc.inference.models import GaussianNoise, MarginalizedHMPolPhase, Relative
from pycbc.psd import aLIGOZeroDetHighPower
from pycbc.types import TimeSeries
from pycbc.waveform import get_td_waveform
from support.data import NAME

from factorized_spin_pn.plugins.pycbc_entry import IMR

DURATION, RATE, START = 64, 4096, 1_200_000_000
LOW = 35.0
# Stationary phase knows nothing of the cut at the end of an inspiral's time series, so that
# comparison stops at half the ISCO frequency.
HIGH = {NAME: 135.0, IMR: None}
DETECTORS = ("H1", "V1")
STATIC = {"f_lower": LOW, "f_ref": 50.0, "ra": 1.3, "dec": -0.6}
TRUTH = {
    "mass1": 4.0,
    "mass2": 12.0,
    "spin1z": -0.3,
    "spin2z": 0.4,
    "distance": 200.0,
    "inclination": 0.9,
    "coa_phase": 0.7,
    "polarization": 0.4,
    "tc": START + DURATION - 2.0,
}
# Each step lowers the log likelihood by something near one.
STEPS = {
    "mass1": 5e-4,
    "mass2": 2e-3,
    "spin1z": 3e-3,
    "spin2z": 6e-4,
    "distance": 5.0,
    "inclination": 0.03,
    "coa_phase": 0.02,
    "polarization": 0.02,
    "tc": 1e-4,
}
PSD = aLIGOZeroDetHighPower(DURATION * RATE // 2 + 1, 1 / DURATION, 20)

# Relative divides by the noise spectrum outside the band too, where that is zero.
pytestmark = pytest.mark.filterwarnings(
    "ignore:invalid value encountered in divide:RuntimeWarning:pycbc"
)


@pytest.fixture(scope="module", params=[NAME, IMR])
def approximant(request):
    return request.param


@pytest.fixture(scope="module")
def data(approximant):
    """No noise, and a signal that starts early enough for m = 5 to fill the band."""
    source = STATIC | TRUTH | {"f_lower": 12, "fspn_taper": "start"}
    plus, cross = get_td_waveform(approximant=approximant, delta_t=1 / RATE, **source)
    plus.start_time = cross.start_time = plus.start_time + TRUTH["tc"]
    sky = STATIC["ra"], STATIC["dec"], TRUTH["polarization"]
    at_rest = {"method": "constant", "reference_time": TRUTH["tc"]}  # as both models take the Earth
    silence = TimeSeries(np.zeros(DURATION * RATE), delta_t=1 / RATE, epoch=START)
    signals = {
        name: Detector(name).project_wave(plus, cross, *sky, **at_rest) for name in DETECTORS
    }
    return {name: silence.inject(signal).to_frequencyseries() for name, signal in signals.items()}


def make_model(kind, free, approximant, data, **options):
    return kind(
        list(free),
        {name: series.copy() for name, series in data.items()},
        low_frequency_cutoff=dict.fromkeys(DETECTORS, LOW),
        high_frequency_cutoff=dict.fromkeys(DETECTORS, HIGH[approximant]),
        psds=dict.fromkeys(DETECTORS, PSD),
        static_params=STATIC | {"approximant": approximant},
        **options,
    )


@pytest.fixture(scope="module", params=[GaussianNoise, Relative])
def log_likelihood(request, approximant, data):
    """The log likelihood ratio, as a function of what differs from the injection."""
    options = {}
    if request.param is Relative:
        nearby = TRUTH | {"mass2": 12.001, "distance": 300.0}
        options = {"fiducial_params": nearby, "epsilon": 0.05, "marginalize_phase": False}
    model = make_model(request.param, TRUTH, approximant, data, **options)

    def evaluate(**changes):
        model.update(**TRUTH | changes)
        return model.loglr

    return evaluate


def test_likelihood_at_the_injection_is_half_its_squared_snr(log_likelihood, approximant, data):
    snr_squared = sum(sigmasq(series, PSD, LOW, HIGH[approximant]) for series in data.values())
    assert log_likelihood() == pytest.approx(snr_squared / 2, rel=1e-3)


@pytest.mark.parametrize("name", STEPS)
def test_likelihood_peaks_at_the_injection(log_likelihood, name):
    below, at, above = (
        log_likelihood(**{name: TRUTH[name] + side * STEPS[name]}) for side in (-1, 0, 1)
    )
    curvature = 2 * at - below - above
    assert curvature > 0.1
    assert abs(above - below) / 2 / np.sqrt(curvature) < 0.1  # in standard deviations


def test_odd_harmonics_tell_half_a_turn_apart(log_likelihood):
    assert log_likelihood(coa_phase=TRUTH["coa_phase"] + np.pi) < log_likelihood() - 10


def test_a_binary_that_ends_below_the_band_has_zero_likelihood(log_likelihood):
    assert log_likelihood(mass2=3000.0) == -np.inf


def test_the_likelihood_that_sums_modes_finds_the_phase_and_the_whole_snr(approximant, data):
    """It reads `get_fd_waveform_modes`, and takes the azimuth of the harmonics for its phase."""
    free = {name: x for name, x in TRUTH.items() if name not in ("coa_phase", "polarization")}
    samples = {"polarization_samples": 300, "coa_phase_samples": 300}
    model = make_model(MarginalizedHMPolPhase, free, approximant, data, **samples)
    model.update(**free)
    _, azimuth, log_ratios, _, _ = model._loglr(return_unmarginalized=True)
    snr_squared = sum(sigmasq(series, PSD, LOW, HIGH[approximant]) for series in data.values())
    assert log_ratios.max() == pytest.approx(snr_squared / 2, rel=1e-3)
    assert azimuth[log_ratios.argmax()] == pytest.approx(np.pi / 2 - TRUTH["coa_phase"], abs=0.05)
