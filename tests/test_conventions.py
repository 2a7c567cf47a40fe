"""Signs, phases, frequencies and units: each statement of docs/conventions.md."""

import pickle
from functools import partial

import astropy.units as u
import lal
import numpy as np
import pytest
from pycbc.waveform import get_td_waveform
from support.data import (
    ENDINGS,
    IMR,
    MODELS,
    NAME,
    SIGNALS,
    SOURCE_WITH_UNITS,
    STARS,
    arrays,
    difference,
    every_signal,
    fd,
    sequence,
    td,
)

import factorized_spin_pn as fspn
from factorized_spin_pn.inputs import units

EVERY_MODEL = [
    {"approximant": x, "fspn_model": y} for x in (NAME, IMR) for y in [*MODELS, "teukolsky"]
]
every_model_and_ending = pytest.mark.parametrize(
    "signal", [*EVERY_MODEL, *(SIGNALS[name] for name in STARS)], ids=str
)


def with_units(signal):
    """Some keywords of pycbc's, as the astropy calls take them."""
    request = SOURCE_WITH_UNITS | {name.removeprefix("fspn_"): x for name, x in signal.items()}
    request["merger"] = request.pop("approximant") == IMR
    return request | {name: request[name] << u.Msun for name in ("mass1", "mass2")}


def waveform(signal=SIGNALS["inspiral"], **changes):
    sampling = {"f_lower": 30 * u.Hz, "delta_t": u.s / 4096}
    return fspn.waveform(**with_units(signal) | sampling | changes)


@every_model_and_ending
@pytest.mark.parametrize("masses", [(6.0, 1.5), (1.5, 6.0)])
@pytest.mark.parametrize("angles", [(0.7, 0.4, 0.0), (2.1, -1.3, 0.5)])
def test_signed_agreement_with_spin_taylor_t4(signal, masses, angles):
    """Nothing is maximised. Odd m of the wrong sign, or a wrong angle, would miss by over 10%."""
    request = dict(zip(("inclination", "coa_phase", "long_asc_nodes"), angles, strict=True))
    request |= {"mass1": masses[0], "mass2": masses[1], "delta_t": 2**-15}
    request = signal | request
    ours = arrays(td(**request))[:, :3000]
    theirs = arrays(td(**request | {"approximant": "SpinTaylorT4"}, amplitude_order=3))[:, :3000]
    assert difference(ours, theirs) < 0.02
    even = arrays(td(**request, mode_array=[(2, 2), (3, 2), (4, 4)]))
    assert difference(2 * even[:, :3000] - ours, theirs) > 0.1


@every_signal
@pytest.mark.parametrize("mass2", [7, 30] * u.Msun)
def test_the_strain_is_the_plain_sum_of_the_modes(signal, mass2):
    ell_max, count = (None, 14) if signal["approximant"] == IMR else (8, 70)
    w = waveform(signal, mass2=mass2, ell_max=ell_max, taper="start")
    assert len(w.modes) == count
    total = sum(
        lal.SpinWeightedSphericalHarmonic(0.7, np.pi / 2 - 0.4, -2, *key) * mode.value
        for key, mode in w.modes.items()
    )
    assert difference(total, (w.plus - 1j * w.cross).value) < 1e-11
    with pytest.raises(KeyError, match="ell_max"):
        waveform().modes[6, 6]


@pytest.mark.parametrize("f_ref", [None, 30, 55.5])
@every_signal
def test_the_22_mode_is_real_and_positive_at_f_ref(signal, f_ref):
    w = waveform(signal, f_ref=f_ref and f_ref * u.Hz, delta_t=u.s / 65536)
    phase = np.unwrap(np.angle(w.modes[2, 2].value))
    slope = np.gradient(phase, w.frequency.value)
    near = np.argmin(abs(w.frequency.value - (f_ref or 30)))
    at_reference = phase[near] + slope[near] * ((f_ref or 30) - w.frequency.value[near])
    assert np.exp(1j * at_reference) == pytest.approx(1, abs=1e-5)
    rate = -np.gradient(phase, w.times.value) / (2 * np.pi)
    assert rate[1:1000] == pytest.approx(w.frequency.value[1:1000], rel=1e-3)


@every_signal
def test_f_ref_may_lie_below_f_lower(signal):
    short = arrays(td(**signal, f_lower=45.0, f_ref=30.0))
    long = arrays(td(**signal))
    assert difference(short, long[:, -short.shape[1] :]) < 1e-11


@every_signal
def test_time_is_zero_at_the_end_or_the_peak_and_starts_within_a_step_of_f_lower(signal):
    w, (plus, cross) = waveform(signal), td(**signal)
    zero = abs(w.modes[2, 2]).argmax() if signal["approximant"] == IMR else -1
    assert w.times[zero] == plus.sample_times[int(zero)] == cross.sample_times[int(zero)] == 0
    assert np.array_equal(w.times.value, plus.sample_times.numpy())
    first, second = w.frequency.value[:2]
    assert first - (second - first) < 30 <= first
    assert (np.diff(w.frequency[:zero]) > 0).all()


def test_newtonian_amplitude_and_duration_in_si():
    mass, f_lower, distance = 2 * lal.MSUN_SI, 1.0, 1e6 * lal.PC_SI
    chirp = lal.G_SI * mass * 0.25**0.6 / lal.C_SI**3
    w = fspn.waveform(
        mass1=mass / 2 * u.kg, mass2=1 * u.Msun, distance=distance * u.m,
        f_lower=1000 * u.mHz, delta_t=400 * u.ms,
    )  # fmt: skip
    amplitude = 4 * lal.C_SI * chirp * (np.pi * f_lower * chirp) ** (2 / 3) / distance
    assert np.hypot(w.plus[0], w.cross[0]).value == pytest.approx(amplitude, rel=3e-3, abs=0)
    duration = 5 / 256 * chirp * (np.pi * f_lower * chirp) ** (-8 / 3)
    assert -w.times[0].value == pytest.approx(duration, rel=4e-3)  # both to 1PN, with v^2 = 1e-3
    assert (w.times.unit, w.plus.unit, w.frequency.unit) == (u.s, u.one, u.Hz)


def test_constants_equal_lals():
    assert pytest.approx(lal.MTSUN_SI, rel=1e-15, abs=0) == units.SOLAR_SECONDS
    assert (
        pytest.approx(lal.MRSUN_SI / lal.PC_SI / 1e6, rel=1e-15, abs=0) == units.SOLAR_MEGAPARSECS
    )


@every_model_and_ending
def test_the_astropy_calls_equal_pycbcs(signal):
    w = waveform(signal, inclination=(0.7 * u.rad).to(u.deg), kerr_spin="q0")
    expected = td(**signal, fspn_kerr_spin="q0")
    assert difference(np.array([w.plus, w.cross]), expected) < 1e-12
    points = np.array([[40.0, 0.0], [30.0, 250.0]])
    s = fspn.spectrum(**with_units(signal), frequencies=points / 1000 * u.kHz)
    assert (s.frequencies.unit, s.plus.unit, s.cross.unit) == (u.Hz, u.s, u.s)
    expected = sequence(points.ravel(), **signal)
    assert difference(np.array([s.plus, s.cross]).reshape(2, 4), expected) < 1e-10


@every_signal
def test_a_waveform_pickles_with_its_modes(signal):
    w = waveform(signal)
    assert np.array_equal(pickle.loads(pickle.dumps(w)).modes[3, -3], w.modes[3, -3])


def test_quantities_through_pycbc_are_converted():
    given = {
        "mass1": (12 * u.Msun).to(u.kg),
        "distance": 0.4 * u.Gpc,
        "inclination": (0.7 * u.rad).to(u.deg),
        "spin1z": 30 * u.percent,
        "f_lower": 0.03 * u.kHz,
    }
    assert difference(td(**given, delta_t=1000 / 4096 * u.ms), td()) < 1e-10
    assert difference(fd(**given, delta_f=125 * u.mHz), fd()) < 1e-10


@every_model_and_ending
def test_odd_modes_are_continuous_through_equal_masses_with_opposite_spins(signal):
    def modes(excess):
        w = waveform(signal, mass1=(10 + excess) * u.Msun, mass2=(10 - excess) * u.Msun,
                     spin1z=0.8, spin2z=-0.8)  # fmt: skip
        return np.array([w.modes[key].value[-3000:] for key in [(2, 1), (3, 3), (2, 2)]])

    # The join differentiates the inspiral's series, whose rounding then moves the phase by 5e-10.
    equal, rounding = modes(0), 1e-8 if signal["approximant"] == IMR else 1e-9
    assert abs(equal[0]).max() > 0.02 * abs(equal[2]).max()
    assert abs(equal[1]).max() > 0.001 * abs(equal[2]).max()
    for excess in (1e-12, -1e-12, 1e-7, -1e-7):
        for found, expected in zip(modes(excess), equal, strict=True):
            assert difference(found, expected) < rounding + 100 * abs(excess)


@pytest.mark.parametrize(
    "make",
    [
        td,
        partial(fd, f_final=110.0),  # below the end of the lowest harmonic
        *(partial(td, approximant=IMR, **binary) for binary in ENDINGS.values()),
        partial(fd, approximant=IMR, f_final=1000.0),
        *(partial(fd, approximant=IMR, f_final=700.0, **binary) for binary in STARS.values()),
    ],
)
def test_the_choice_of_modes_never_moves_the_phase(make):
    parts = arrays(make(mode_array=[(2, 2)])) + arrays(make(mode_array=[(2, -1)]))
    assert difference(parts, make(ell_max=2)) < 1e-10
    parts += arrays(make(mode_array="32 33 44"))
    assert difference(parts, make(mode_array="21 22 32 33 44")) < 1e-10


def test_the_default_modes_are_those_through_l_5():
    assert difference(td(ell_max=5), td()) == 0
    assert 1e-5 < difference(td(ell_max=8), td()) < 1e-2


@every_signal
def test_long_asc_nodes_turns_the_polarizations_as_lal_does(signal):
    cos, sin = np.cos(0.6), np.sin(0.6)
    ours = [partial(make, **signal) for make in (td, fd)]
    for make in (*ours, partial(td, approximant="SpinTaylorT4")):
        turned = np.array([[cos, sin], [-sin, cos]]) @ arrays(make())
        assert difference(make(long_asc_nodes=0.3), turned) < 1e-11


def test_every_option_changes_the_waveform():
    default = arrays(td(fspn_model="pan2011"))[:, -2000:]
    for option in [
        {"fspn_resummation": "f"},
        {"fspn_resummation": "rho"},
        {"fspn_kerr_spin": "q0"},
    ]:
        assert difference(arrays(td(fspn_model="pan2011", **option))[:, -2000:], default) > 1e-4


def test_defaults_are_pycbcs():
    ours = get_td_waveform(
        approximant="FactorizedSpinPN", mass1=9, mass2=8, f_lower=40, delta_t=1e-3
    )
    w = fspn.waveform(mass1=9 * u.Msun, mass2=8 * u.Msun, f_lower=40 * u.Hz, delta_t=1 * u.ms)
    assert difference(np.array([w.plus, w.cross]), ours) == 0
