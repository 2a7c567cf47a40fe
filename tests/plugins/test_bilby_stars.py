"""The source model for neutron stars, alone and inside bilby's three likelihoods."""

from functools import partial

import numpy as np
import pytest
from support.data import NAME, sequence

from factorized_spin_pn.plugins.bilby import binary_black_hole, binary_neutron_star
from factorized_spin_pn.plugins.pycbc_entry import IMR

bilby = pytest.importorskip("bilby")
pytestmark = pytest.mark.filterwarnings("ignore:.* is not set, so it is")
both = pytest.mark.parametrize("name", [NAME, IMR])

DURATION, RATE, START, LOW = 16, 4096, 1_200_000_000, 60.0
POINTS = np.geomspace(LOW, 1200, 30)
TRUTH = {
    "mass_1": 1.5,
    "mass_2": 1.3,
    "chi_1": 0.2,
    "chi_2": -0.1,
    "lambda_1": 300.0,
    "lambda_2": 700.0,
    "luminosity_distance": 20.0,
    "theta_jn": 0.5,
    "phase": 0.7,
    "ra": 1.3,
    "dec": -0.6,
    "psi": 0.4,
    "geocent_time": START + DURATION - 2.0,
}


def generator(function=binary_neutron_star, **arguments):
    return bilby.gw.WaveformGenerator(
        DURATION,
        RATE,
        START,
        frequency_domain_source_model=function,
        parameter_conversion=bilby.gw.conversion.convert_to_lal_binary_neutron_star_parameters,
        waveform_arguments={"minimum_frequency": LOW} | arguments,
    )


def plus(parameters, **arguments):
    return generator(frequencies=POINTS, **arguments).frequency_domain_strain(parameters)["plus"]


@pytest.mark.parametrize("options", [{}, {"dquad_mon2": 9.0}])
@both
def test_the_spectrum_is_pycbcs(name, options):
    source = {"mass1": 1.5, "mass2": 1.3, "spin1z": 0.2, "spin2z": -0.1, "distance": 20}
    angles = {"inclination": 0.5, "coa_phase": 0.7}
    source |= {"approximant": name, "lambda1": 300, "lambda2": 700}
    expected, _ = sequence(POINTS, **source, **angles, **options)
    found = plus(TRUTH, waveform_approximant=name, **options)
    np.testing.assert_allclose(found, expected.numpy(), rtol=1e-9)


def test_without_tides_the_stars_are_black_holes():
    holes = plus(TRUTH, function=binary_black_hole)
    np.testing.assert_array_equal(plus(TRUTH | {"lambda_1": 0, "lambda_2": 0}), holes)


def test_bilby_converts_its_combined_deformabilities():
    combined = bilby.gw.conversion.generate_tidal_parameters(TRUTH)
    del combined["lambda_1"], combined["lambda_2"]
    np.testing.assert_allclose(plus(combined), plus(TRUTH), rtol=1e-7)


def test_a_posterior_of_a_hole_and_a_star_can_be_rebuilt():
    conversion, negative = bilby.gw.conversion, 0
    for mass in np.linspace(1.3, 8, 20):
        hole = TRUTH | {"mass_1": mass, "lambda_1": 0.0}
        row = conversion.generate_tidal_parameters(hole)
        negative += conversion.convert_to_lal_binary_neutron_star_parameters(row)[0]["lambda_1"] < 0
        np.testing.assert_allclose(plus(row), plus(hole), rtol=1e-7)
    assert negative


@pytest.mark.parametrize(
    ("size", "tilt", "spin"), [(1 + 2e-16, 0, 1), (0.5, 3.14159, -0.5), (0, np.nan, 0)]
)
def test_a_rounded_spin_is_the_aligned_one(size, tilt, spin):
    polar = {k: x for k, x in TRUTH.items() if k != "chi_1"} | {"a_1": size, "tilt_1": tilt}
    np.testing.assert_array_equal(plus(polar), plus(TRUTH | {"chi_1": spin}))


@both
def test_every_draw_of_an_aligned_prior_has_a_waveform(name):
    bilby.core.utils.random.seed(1)
    priors = bilby.gw.prior.BNSPriorDict(aligned_spin=True)
    for _ in range(20):
        spectrum = plus(priors.sample(), waveform_approximant=name)
        assert np.isfinite(spectrum).all()
        assert spectrum[0] != 0


@pytest.mark.parametrize("value", [-1.0, np.nan, 2e6])
def test_a_wrong_deformability_is_refused_by_bilbys_name(value):
    with pytest.raises(ValueError, match=r"^lambda_2 = "):
        plus(TRUTH | {"lambda_2": value}, catch_waveform_errors=False)


@both
def test_the_three_likelihoods_agree_and_see_the_tides(name):
    made = partial(generator, waveform_approximant=name)
    detectors = bilby.gw.detector.InterferometerList(["H1", "L1"])
    detectors.set_strain_data_from_zero_noise(RATE, DURATION, START)
    for detector in detectors:
        detector.minimum_frequency = LOW
    detectors.inject_signal(parameters=TRUTH, waveform_generator=made())
    classes, fiducial = bilby.gw.likelihood, TRUTH | {"lambda_1": 100.0, "theta_jn": 0.0}
    likelihoods = [
        classes.GravitationalWaveTransient(detectors, made()),
        classes.RelativeBinningGravitationalWaveTransient(
            detectors, made(), fiducial_parameters=fiducial, epsilon=0.05
        ),
        classes.MBGravitationalWaveTransient(
            detectors, made(), reference_chirp_mass=1.2, highest_mode=5
        ),
    ]
    points = [TRUTH | {"lambda_2": value} for value in (690.0, 700.0, 710.0)]
    exact, *others = ([x.log_likelihood_ratio(p) for p in points] for x in likelihoods)
    snr_squared = sum(detector.meta_data["optimal_SNR"] ** 2 for detector in detectors)
    assert exact[1] == pytest.approx(snr_squared / 2)
    assert max(exact[0], exact[2]) < exact[1] - 0.1
    for found in others:
        assert found == pytest.approx(exact, rel=1e-3)
        assert np.argmax(found) == 1
