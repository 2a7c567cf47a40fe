"""The source model, alone and inside bilby's three likelihoods."""

import warnings

import astropy.units as u
import numpy as np
import pytest
from pycbc.waveform import NoWaveformError, get_fd_waveform
from support.data import NAME

import factorized_spin_pn as fspn
from factorized_spin_pn.plugins.bilby import binary_black_hole
from factorized_spin_pn.plugins.pycbc_entry import IMR

bilby = pytest.importorskip("bilby")
pytestmark = pytest.mark.filterwarnings("ignore:.* is not set, so it is")

DURATION, RATE, START = 64, 1024, 1_200_000_000
BAND = {"minimum_frequency": 35.0, "maximum_frequency": 135.0}  # to half the ISCO frequency
SOURCE = {
    "mass_1": 12.0,
    "mass_2": 4.0,
    "chi_1": 0.4,
    "chi_2": -0.3,
    "luminosity_distance": 200.0,
    "theta_jn": 0.9,
    "phase": 0.7,
}
TRUTH = SOURCE | {"ra": 1.3, "dec": -0.6, "psi": 0.4, "geocent_time": START + DURATION - 2.0}
# Each step lowers the log likelihood by something near one.
STEPS = {
    "mass_1": 2e-3,
    "mass_2": 5e-4,
    "chi_1": 6e-4,
    "chi_2": 3e-3,
    "luminosity_distance": 5.0,
    "theta_jn": 0.03,
    "phase": 0.02,
    "psi": 0.02,
    "geocent_time": 1e-4,
}


def generator(function=binary_black_hole, /, **arguments):
    return bilby.gw.WaveformGenerator(
        DURATION, RATE, START, frequency_domain_source_model=function, waveform_arguments=arguments
    )


def strain(changes=None, **arguments):
    return generator(**arguments).frequency_domain_strain(SOURCE | (changes or {}))


def tilted(a_1, tilt_1):
    return binary_black_hole(np.arange(200.0), 12, 4, 200, a_1, tilt_1, 0, 0, 0.9, 0.7)


@pytest.mark.parametrize(
    ("arguments", "keywords"),
    [
        ({}, {}),
        (BAND | {"reference_frequency": 25}, {"f_lower": 35, "f_final": 135, "f_ref": 25}),
        ({"mode_array": [[2, 2], [3, -3]]}, {"mode_array": [(2, 2), (3, 3)]}),
        ({"ell_max": 3}, {"ell_max": 3}),
        ({"resummation": "rho"}, {"fspn_resummation": "rho"}),
        ({"waveform_approximant": IMR}, {"approximant": IMR}),
    ],
)
def test_grid_is_pycbcs_spectrum(arguments, keywords):
    source = {"mass1": 12, "mass2": 4, "spin1z": 0.4, "spin2z": -0.3, "distance": 200}
    band = {"f_lower": 20, "f_final": RATE / 2, "f_ref": 20}
    expected = get_fd_waveform(
        delta_f=1 / DURATION,
        inclination=0.9,
        coa_phase=0.7,
        **source | band | {"approximant": NAME} | keywords,
    )
    for ours, theirs in zip(strain(**arguments).values(), expected, strict=True):
        theirs.resize(DURATION * RATE // 2 + 1)
        np.testing.assert_allclose(ours, theirs.numpy(), rtol=1e-8)


@pytest.mark.parametrize(
    ("arguments", "named"),
    [
        ({}, ["reference_frequency", "waveform_approximant"]),
        ({"waveform_approximant": IMR}, ["reference_frequency"]),
        ({"minimum_frequency": 50}, ["waveform_approximant"]),
        ({"waveform_approximant": NAME, "reference_frequency": 20}, []),
    ],
)
def test_a_key_that_bilby_would_record_wrongly_gets_a_warning(arguments, named):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        used = strain(**arguments)["plus"]
    assert [str(x.message).split()[0] for x in caught if x.category is UserWarning] == named

    defaults = bilby.gw.conversion.generate_all_bbh_parameters(SOURCE)
    assert defaults["waveform_approximant"] not in (NAME, IMR)
    rebuilt = strain(**{"reference_frequency": defaults["reference_frequency"]} | arguments)
    assert np.array_equal(rebuilt["plus"], used) == ("reference_frequency" not in named)


@pytest.mark.parametrize(("theta_jn", "phase"), [(0.8, 0.4), (2.5, 2.0)])
def test_signs_are_those_of_bilbys_own_model(theta_jn, phase):
    """The intercept of the tangent to a spectrum's phase is the phase in time at that frequency.

    No shift in time moves it. SpinTaylorT4 at leading order in amplitude lacks our tail phase,
    which tilts the tangent by 0.06 rad, and our 1PN amplitude, which is 4% lower.
    """
    source = SOURCE | {"mass_1": 6, "mass_2": 2, "theta_jn": theta_jn, "phase": phase}
    shared = {"reference_frequency": 40, "minimum_frequency": 25}
    lal_model = bilby.gw.source.lal_binary_black_hole
    reference = generator(lal_model, waveform_approximant="SpinTaylorT4", **shared)
    theirs = reference.frequency_domain_strain(source)
    ours = strain(source, mode_array=[(2, 2)], **shared)
    near = abs(reference.frequency_array - 40) < 5
    for name in ("plus", "cross"):
        ratio = ours[name][near] / theirs[name][near]
        offsets = reference.frequency_array[near] - 40
        *_, slope, value = np.polyfit(offsets, np.unwrap(np.angle(ratio)), 4)
        assert abs(np.angle(np.exp(1j * (value - 40 * slope)))) < 0.1
        assert abs(ratio).mean() == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize("name", ["frequencies", "frequency_bin_edges"])
def test_a_value_does_not_depend_on_which_frequencies_are_asked_for(name):
    points = np.array([64.0, 90.5, 300.0])
    whole, some = strain(), strain(**{name: points})
    for polarization in ("plus", "cross"):
        expected = whole[polarization][(points * DURATION).astype(int)]
        np.testing.assert_allclose(some[polarization], expected, rtol=1e-7)


def test_fiducial_waveform_is_on_the_grid():
    fiducial = strain(frequency_bin_edges=np.array([30.0, 60.0]), fiducial=1)
    np.testing.assert_array_equal(fiducial["plus"], strain()["plus"])


def test_only_a_band_that_is_given_cuts_a_likelihoods_frequencies():
    points = np.array([10.0, 50.0, 200.0])
    assert strain(frequencies=points)["plus"].all()
    assert list(strain(frequencies=points, **BAND)["plus"] != 0) == [False, True, False]


def test_neutral_values_of_lals_options_change_nothing():
    orders = dict.fromkeys(["pn_spin_order", "pn_tidal_order", "pn_phase_order"], -1)
    given = strain(
        waveform_approximant="FactorizedSpinPN", pn_amplitude_order=0, mode_array=None, **orders
    )
    np.testing.assert_array_equal(given["plus"], strain()["plus"])


@pytest.mark.parametrize(
    ("spin", "same"),
    [((1, np.pi), (-1, 0)), ((1, np.float32(np.pi)), (-1, 0)), ((0, np.pi / 2), (0, 0))],
)
def test_rounding_and_the_tilt_of_no_spin_pass(spin, same):
    np.testing.assert_allclose(tilted(*spin)["plus"], tilted(*same)["plus"], rtol=1e-8)


@pytest.mark.parametrize("tilt", [1e-3, np.pi / 2, 3.14])
def test_spin_in_the_plane_is_refused(tilt):
    with pytest.raises(ValueError, match=f"tilt_1 = {tilt}, but it must be 0 or pi"):
        tilted(0.5, tilt)


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("lambda_1", 400),
        ("waveform_approximant", "IMRPhenomXPHM"),
        ("pn_phase_order", 7),
        ("pn_amplitude_order", 2),
        ("eccentricity", 0.1),
        ("dquad_mon1", 3),
        ("f_ref", 20),
        ("reference_frequency", -1),
        ("dchi_kappaS", 0.1),
        ("minimum_frequency", -1),
        ("maximum_frequency", 15),
        ("model", "other"),
        ("mode_array", [(2, 3)]),
    ],
)
def test_a_wrong_option_is_refused_by_name(name, value):
    with pytest.raises(ValueError, match=f"^{name} = "):
        strain(**{name: value})


@pytest.mark.parametrize(
    ("changes", "name"),
    [
        ({"mass_2": -1}, "mass_2"),
        ({"chi_2": 1.5}, "a_2"),
        ({"luminosity_distance": 0}, "luminosity_distance"),
        ({"theta_jn": np.nan}, "theta_jn"),
    ],
)
def test_a_wrong_parameter_is_refused_by_bilbys_name(changes, name):
    with pytest.raises(ValueError, match=f"^{name} = "):
        strain(changes)


def test_a_reference_frequency_of_zero_is_the_minimum_frequency():
    found, expected = (strain(minimum_frequency=25, reference_frequency=f) for f in (0, 25))
    assert found["plus"].any()
    np.testing.assert_array_equal(found["plus"], expected["plus"])


@pytest.mark.parametrize("name", ["frequency_nodes", "frequency_nodes_linear", "linear_indices"])
def test_the_roq_likelihood_is_told_that_it_is_unsupported(name):
    with pytest.raises(ValueError, match="ROQ likelihood is not supported"):
        strain(**{name: np.arange(20, 200)})


@pytest.mark.parametrize("mass", [80, 400], ids=["below the reference", "below the band"])
def test_an_inspiral_that_ends_too_early_gives_none(mass):
    heavy = {"mass_1": mass, "mass_2": mass}
    assert strain(heavy, reference_frequency=50) is None
    with pytest.raises(NoWaveformError):
        strain(heavy, reference_frequency=50, catch_waveform_errors=False)


def test_with_the_merger_only_a_band_above_the_ringdown_gives_none():
    def plus(mass):
        heavy = {"mass_1": mass, "mass_2": mass}
        return strain(heavy, waveform_approximant=IMR, reference_frequency=50)

    assert plus(400)["plus"].any()
    assert plus(4000) is None


def test_every_draw_of_an_aligned_prior_has_a_waveform():
    bilby.core.utils.random.seed(1)
    priors = bilby.gw.prior.BBHPriorDict(aligned_spin=True)
    priors["chirp_mass"] = bilby.core.prior.Uniform(5, 12)
    model = generator(frequencies=np.geomspace(20, 60, 8))
    for _ in range(30):
        plus = model.frequency_domain_strain(priors.sample())["plus"]
        assert np.isfinite(plus).all()
        assert plus.all()


@pytest.fixture(scope="module", params=[NAME, IMR])
def approximant(request):
    return request.param


@pytest.fixture(scope="module")
def detectors(approximant):
    """No noise, and the Fourier transform of our time series."""
    signal = fspn.waveform(
        mass1=12 * u.Msun,
        mass2=4 * u.Msun,
        spin1z=0.4,
        spin2z=-0.3,
        distance=200 * u.Mpc,
        inclination=0.9,
        coa_phase=0.7,
        f_lower=12 * u.Hz,  # so that m = 5 is there throughout the band
        f_ref=20 * u.Hz,
        delta_t=u.s / (4 * RATE),
        taper="start",
        merger=approximant == IMR,
    )
    network = bilby.gw.detector.InterferometerList(["H1", "V1"])
    network.set_strain_data_from_zero_noise(RATE, DURATION, START)
    frequencies = network.frequency_array
    shift = np.exp(-2j * np.pi * frequencies * signal.times[0].value) / (4 * RATE)
    spectra = {
        name: np.fft.rfft(getattr(signal, name).value, 4 * RATE * DURATION)[: len(shift)] * shift
        for name in ("plus", "cross")
    }
    for detector in network:
        detector.minimum_frequency = BAND["minimum_frequency"]
        if approximant == NAME:  # whose time series is cut, unlike its stationary-phase spectrum
            detector.maximum_frequency = BAND["maximum_frequency"]
        detector.inject_signal_from_waveform_polarizations(TRUTH, spectra)
    return network


@pytest.fixture(scope="module", params=["plain", "relative binning", "multibanded"])
def likelihood(request, approximant, detectors):
    classes, model = bilby.gw.likelihood, generator(waveform_approximant=approximant)
    if request.param == "relative binning":
        nearby = TRUTH | {"mass_1": 12.001, "luminosity_distance": 300.0}
        return classes.RelativeBinningGravitationalWaveTransient(
            detectors, model, fiducial_parameters=nearby, epsilon=0.05
        )
    if request.param == "multibanded":
        return classes.MBGravitationalWaveTransient(
            detectors, model, reference_chirp_mass=5.5, highest_mode=5
        )
    return classes.GravitationalWaveTransient(detectors, model)


def test_likelihood_at_the_injection_is_half_its_squared_snr(likelihood, detectors):
    snr_squared = sum(detector.meta_data["optimal_SNR"] ** 2 for detector in detectors)
    assert likelihood.log_likelihood_ratio(TRUTH) == pytest.approx(snr_squared / 2, rel=1e-3)


@pytest.mark.parametrize("name", STEPS)
def test_likelihood_peaks_at_the_injection(likelihood, name):
    below, at, above = (
        likelihood.log_likelihood_ratio(TRUTH | {name: TRUTH[name] + side * STEPS[name]})
        for side in (-1, 0, 1)
    )
    curvature = 2 * at - below - above
    assert curvature > 0.1
    assert abs(above - below) / 2 / np.sqrt(curvature) < 0.1  # in standard deviations


def test_odd_harmonics_tell_half_a_turn_apart(likelihood):
    turned = likelihood.log_likelihood_ratio(TRUTH | {"phase": TRUTH["phase"] + np.pi})
    assert turned < likelihood.log_likelihood_ratio(TRUTH) - 10


def test_likelihood_is_zero_where_there_is_no_waveform(likelihood):
    assert np.exp(likelihood.log_likelihood_ratio(TRUTH | {"mass_1": 3000.0})) == 0
