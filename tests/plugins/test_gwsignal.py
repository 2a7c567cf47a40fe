"""The generators, through gwsignal's own calls, against pycbc's route and a model of LAL's."""

import pickle
from importlib.metadata import entry_points
from unittest.mock import patch

import astropy.units as u
import numpy as np
import pytest
from pycbc.waveform import NoWaveformError
from support.data import NAME, SOURCE, arrays, difference, fd, td

from factorized_spin_pn.plugins.bilby import binary_black_hole
from factorized_spin_pn.plugins.pycbc_entry import IMR

pytest.importorskip("gwpy")
gwsignal = pytest.importorskip("lalsimulation.gwsignal")
pytestmark = pytest.mark.filterwarnings("ignore:This code is currently UNREVIEWED")

GENERATORS = {point.name: point.load() for point in entry_points(group="gwsignal_models")}
PARAMETERS = {
    "mass1": (SOURCE["mass1"] * u.Msun).to(u.kg),
    "mass2": SOURCE["mass2"] * u.Msun,
    "spin1z": SOURCE["spin1z"] * u.one,
    "spin2z": SOURCE["spin2z"] * u.one,
    "distance": (SOURCE["distance"] * u.Mpc).to(u.pc),
    "inclination": (SOURCE["inclination"] * u.rad).to(u.deg),
    "phi_ref": SOURCE["coa_phase"] * u.rad,
    "f22_start": 30 * u.Hz,
    "f22_ref": 0 * u.Hz,
    "deltaT": u.s / 4096,
    "deltaF": u.Hz / 8,
    "condition": 0,
    **dict.fromkeys(["spin1x", "eccentricity", "lambda1", "dchi0"], 0 * u.one),
    "meanPerAno": 0 * u.rad,
}
# The same request to gwsignal and to pycbc.
REQUESTS = [
    *[
        (name, *pair)
        for name in (NAME, IMR)
        for pair in [
            ({}, {}),
            ({"f22_ref": 0.04 * u.kHz}, {"f_ref": 40}),
            ({"longAscNodes": 0.3 * u.rad}, {"long_asc_nodes": 0.3}),
            ({"ModeArray": "[(2,+2),(2,-2),(3,+3)]"}, {"mode_array": "22 33"}),
            ({"ModeArray": [(2, 1)]}, {"mode_array": "21"}),
            ({"lmax": 3, "lmax_nyquist": 1}, {"ell_max": 3}),
            ({"model": "pan2011"}, {"fspn_model": "pan2011"}),
            ({"lambda2": 700 * u.one, "dQuadMon1": 2}, {"lambda2": 700, "dquad_mon1": 2}),
        ]
    ],
    (IMR, {"lambda1": -3e-14 * u.one, "spin2z": (1 + 1e-7) * u.one}, {"spin2z": 1}),
]
both = pytest.mark.parametrize("name", [NAME, IMR])


def generator(name):
    return (
        GENERATORS[name]() if name in GENERATORS else gwsignal.gwsignal_get_waveform_generator(name)
    )


def in_time(name, **changes):
    return gwsignal.GenerateTDWaveform(PARAMETERS | changes, generator(name))


def in_frequency(name, **changes):
    return gwsignal.GenerateFDWaveform(PARAMETERS | changes, generator(name))


def modes(name, **changes):
    return gwsignal.GenerateTDModes(PARAMETERS | changes, generator(name))


def spectral_modes(name, **changes):
    return gwsignal.GenerateFDModes(PARAMETERS | {"f_max": 1024 * u.Hz} | changes, generator(name))


def values(pair):
    return np.array([series.value for series in pair])


@pytest.mark.parametrize(("name", "changes", "keywords"), REQUESTS)
def test_both_domains_are_pycbcs(name, changes, keywords):
    found, expected = in_time(name, **changes), td(approximant=name, **keywords)
    assert difference(values(found), expected) < 1e-9
    assert found.hp.t0.value == pytest.approx(float(expected[0].start_time), abs=1e-9)
    assert found.hc.dt == u.s / 4096
    found = in_frequency(name, **changes)
    assert difference(values(found), fd(approximant=name, f_final=2048, **keywords)) < 1e-9
    assert (found.hp.f0, found.hp.df, found.hp.epoch.gps) == (0 * u.Hz, u.Hz / 8, 0)


@pytest.mark.parametrize("condition", [0, 1])
@both
def test_modes_sum_to_the_polarizations_as_lals_do(name, condition):
    angles = PARAMETERS["inclination"].to(u.rad), np.pi / 2 * u.rad - PARAMETERS["phi_ref"]
    for model, conditioned in [(name, condition), ("IMRPhenomTHM", 0)]:  # LAL refuses a 1
        summed = modes(model, condition=conditioned, f22_ref=30 * u.Hz)(*angles)
        expected = in_time(model, f22_ref=30 * u.Hz)
        assert difference(values(summed), values(expected)) < 1e-9
        assert summed.hp.t0.value == pytest.approx(expected.hp.t0.value, abs=1e-8)


@both
def test_modes_and_polarizations_start_as_lals_do(name):
    """Nothing is maximised. Over the first cycles, only the higher PN terms differ."""
    changes = {"f22_start": 20 * u.Hz, "f22_ref": 20 * u.Hz, "longAscNodes": 0.3 * u.rad}
    ours, theirs = modes(name, **changes), modes("IMRPhenomTHM", **changes)
    for key in [(2, 2), (2, -2), (2, 1), (3, 3), (3, -3), (4, 4), (5, 5)]:
        assert ours[key].value[0] / theirs[key].value[0] == pytest.approx(1, abs=0.2), key
    first = [values(in_time(model, **changes))[:, :1000] for model in (name, "IMRPhenomTHM")]
    assert difference(*first) < 0.05


@both
def test_a_conditioned_series_is_whole_from_its_start_and_fades_at_both_ends(name):
    found = in_time(name, condition=1)
    expected = td(approximant=name, fspn_taper="end")
    count = len(expected[0])
    assert 1.1 < len(found.hp) / count < 1.3
    assert difference(values(found)[:, -count:], expected) < 1e-7
    assert found.hp.times[-count].value == pytest.approx(float(expected[0].start_time), abs=1e-9)
    assert not values(found)[:, [0, -1]].any()


@both
def test_the_transform_of_a_conditioned_series_is_the_spectrum(name):
    """The step at either end of a plain series rings throughout its transform."""

    def error(condition):
        request = {"condition": condition, "ModeArray": [(2, 2)]}
        series, spectrum = in_time(name, **request).hp, in_frequency(name, **request).hp
        f = spectrum.frequencies.value
        shift = np.exp(-2j * np.pi * f * series.t0.value)
        transform = np.fft.rfft(series.value, 8 * 4096) * shift / 4096
        band = (f > 35) & (f < 70)
        return abs(transform[band] / spectrum.value[band] - 1).max()

    assert error(1) < 5e-3
    assert error(0) > 5e-2


def test_a_heavy_merger_is_conditioned_before_it_starts():
    heavy = {"mass1": 300 * u.Msun, "mass2": 200 * u.Msun}
    plain, found = values(in_time(IMR, **heavy)), values(in_time(IMR, condition=1, **heavy))
    extra, peak = found.shape[1] - plain.shape[1], abs(plain[0]).argmax()
    assert extra > 0.1 * peak
    assert difference(found[:, extra : extra + peak], plain[:, :peak]) < 1e-7


@both
def test_a_conditioned_spectrum_only_gains_a_smooth_start(name):
    plain, found = values(in_frequency(name)), values(in_frequency(name, condition=1))
    assert difference(found[:, 30 * 8 :], plain[:, 30 * 8 :]) < 1e-9
    assert not found[:, : 27 * 8 + 1].any()
    whole = arrays(fd(approximant=name, f_lower=27, f_ref=30))
    window = found[0, 27 * 8 : 30 * 8 + 1] / whole[0, 27 * 8 : 30 * 8 + 1]
    np.testing.assert_allclose(window, np.hanning(49)[:25], atol=1e-9)


@pytest.mark.parametrize("duration", [10, 30, 50])
def test_a_conditioned_spectrum_starts_from_nothing_however_its_grid_rounds(duration):
    for f_start in range(15, 40):
        request = {"f22_start": f_start * u.Hz, "deltaF": u.Hz / duration, "f_max": 50 * u.Hz}
        size = abs(in_frequency(IMR, condition=1, **request).hp.value)
        assert size[np.flatnonzero(size)[0]] < 0.02 * size.max()


@both
def test_the_modes_come_with_their_times_as_lals_do(name):
    for found in (modes(name), modes("IMRPhenomTHM", f22_ref=30 * u.Hz)):
        assert type(found["time_array"]) is np.ndarray
        np.testing.assert_allclose(found["time_array"], found[2, 2].times.value, atol=1e-9)


@pytest.mark.parametrize("f22_start", [30, 21.3] * u.Hz)
@both
def test_spectral_modes_sum_to_the_spectra_by_lals_own_sum(name, f22_start):
    angles = PARAMETERS["inclination"].to(u.rad), np.pi / 2 * u.rad - PARAMETERS["phi_ref"]
    summed = spectral_modes(name, f22_start=f22_start, condition=1)(*angles)
    expected = values(in_frequency(name, f22_start=f22_start, f_max=1024 * u.Hz))
    assert difference(values(summed)[:, -expected.shape[1] :], expected) < 1e-9


@both
def test_spectral_modes_have_the_axis_sizes_and_phases_of_lals(name):
    request = {"mass2": 3 * u.Msun, "phi_ref": 0 * u.rad, "f22_ref": 30 * u.Hz}
    ours, theirs = spectral_modes(name, **request), spectral_modes("IMRPhenomXHM", **request)
    f = theirs["frequency_array"]
    assert type(ours["frequency_array"]) is np.ndarray
    assert np.array_equal(ours["frequency_array"], f)
    assert np.array_equal(ours[2, 2].frequencies, theirs[2, 2].frequencies)

    def ratio(ell, m):
        """Where the orbit is at 32 Hz."""
        index = np.searchsorted(f, -32 * m)
        return ours[ell, m].value[index] / theirs[ell, m].value[index]

    # IMRPhenomXHM has its own origins of time and phase, which turn each mode by m times one angle.
    half = np.angle(ratio(2, 2)) / 2
    turn = min(np.exp(1j * half) * np.array([1, -1]), key=lambda x: abs(ratio(3, 3) - x**3))
    for ell, m in [key for key in theirs if key != "frequency_array"]:
        assert abs(ratio(ell, m)) == pytest.approx(1, abs=0.01)
        assert abs(np.angle(ratio(ell, m) / turn**m)) < (0.25 if abs(m) == 1 else 0.1)
        assert not ours[ell, m].value[m * f > -30 * abs(m)].any()


def test_spectral_modes_may_choose_a_step_that_holds_them_all():
    period = 1 / spectral_modes(IMR, deltaF=0 * u.Hz, inclination=0 * u.rad)[5, 5].df
    assert 1 < period / in_time(IMR, f22_start=12 * u.Hz).hp.duration < 2.5


def test_the_grid_ends_at_f_max_and_may_choose_its_step():
    assert in_frequency(NAME, f_max=300 * u.Hz).hp.frequencies[-1] == 300 * u.Hz
    face_on = {"inclination": 0 * u.rad, "condition": 1}
    period = 1 / in_frequency(NAME, deltaF=0 * u.Hz, **face_on).hp.df
    assert 1 < period / in_time(NAME, **face_on).hp.duration < 2.5


def test_one_generator_serves_both_domains_in_turn_and_keeps_its_metadata():
    shared = generator(NAME)
    for call, domain in [("GenerateFDWaveform", "frequency"), ("GenerateTDWaveform", "time")] * 2:
        assert getattr(gwsignal, call)(PARAMETERS, shared).domain() == domain
        assert shared.metadata == generator(NAME).metadata


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("mass1", 12.0),
        ("f22_start", 30 * u.s),
        ("f22_start", -30 * u.Hz),
        ("phi_ref", np.nan * u.rad),
        ("spin2y", 0.1 * u.one),
        ("spin1_tilt", 0.1 * u.rad),
        ("eccentricity", 0.1 * u.one),
        ("chirp_mass", 8 * u.Msun),
        ("domega220", 0.1 * u.one),
        ("TidalOctupolarLambda1", 300 * u.one),
        ("ModeArray", "[(2,2"),
        ("approximant", "IMRPhenomD"),
        ("condition", 2),
        ("lmax_nyquist", 2.5),
        ("f_lower", 20 * u.Hz),
    ],
)
def test_a_wrong_parameter_is_refused_by_name(name, value):
    for generate in (in_time, in_frequency, modes):
        with pytest.raises(ValueError, match=f"^{name} = "):
            generate(NAME, **{name: value})


@pytest.fixture
def registered():
    from factorized_spin_pn.plugins.gwsignal import register

    if not hasattr(gwsignal.models, "GWSIGNAL_APPROXIMANTS"):
        pytest.skip("gwsignal has a table of models by name only from lalsuite 8.0")
    with pytest.raises(ValueError, match="not implemented"):  # importing is not enough
        gwsignal.gwsignal_get_waveform_generator(IMR)
    with patch.dict(gwsignal.models.GWSIGNAL_APPROXIMANTS):
        register()
        register()
        yield


@both
def test_a_registered_model_is_found_by_its_name(name, registered):
    assert type(gwsignal.gwsignal_get_waveform_generator(name)) is GENERATORS[name]
    assert generator("IMRPhenomD").metadata["implementation"] == "LALSimulation"


def test_pesummarys_calls_get_lals_series():
    made = generator(IMR)._generate_waveform_class(**PARAMETERS)
    series, spectra = made.generate_td_polarizations(), made.generate_fd_polarizations()
    for found, expected in [(series, in_time(IMR)), (spectra, in_frequency(IMR))]:
        np.testing.assert_array_equal([x.data.data for x in found], values(expected))
    assert (series[1].deltaT, spectra[1].deltaF) == (1 / 4096, 1 / 8)
    assert float(series[1].epoch) == pytest.approx(in_time(IMR).hp.t0.value, abs=1e-9)


def test_bilbys_generator_gets_our_source_models_spectrum(registered):
    gw = pytest.importorskip("bilby").gw
    arguments = {"waveform_approximant": IMR, "reference_frequency": 25.0}
    shared = {"duration": 4, "sampling_frequency": 2048}
    shared["waveform_arguments"] = arguments | {"catch_waveform_errors": True}
    source = {"mass_1": 30.0, "mass_2": 10.0, "chi_1": 0.3, "chi_2": -0.2, "phase": 0.4}
    source |= {"luminosity_distance": 400.0, "theta_jn": 0.7}
    direct = gw.WaveformGenerator(frequency_domain_source_model=binary_black_hole, **shared)
    named = pickle.loads(pickle.dumps(gw.waveform_generator.GWSignalWaveformGenerator(**shared)))
    assert named.time_domain_strain(source)["plus"].any()  # which must not move the spectrum
    found, expected = (x.frequency_domain_strain(source) for x in (named, direct))
    assert difference(np.array([*found.values()]), np.array([*expected.values()])) < 1e-7
    assert named.frequency_domain_strain(source | {"mass_1": 9000.0}) is None
    assert named.frequency_domain_strain(source | {"mass_2": 30 / 1800}) is None
    with pytest.raises(ValueError, match=r"^spin1z = 1.5"):
        named.frequency_domain_strain(source | {"chi_1": 1.5})


@pytest.mark.parametrize("condition", [0, 1])
@pytest.mark.parametrize("generate", [in_time, in_frequency, modes])
def test_an_empty_band_has_the_words_that_bilby_survives(generate, condition):
    with pytest.raises(NoWaveformError, match=r"^Input domain error: "):
        generate(NAME, f22_start=900 * u.Hz, condition=condition)
