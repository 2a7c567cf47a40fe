"""Deviations in the inspiral, against LAL's, and through the merger."""

import astropy.units as u
import lal
import numpy as np
import pytest
from pycbc.waveform import get_waveform_filter_length_in_time
from scripts.references import lal_deviations
from support.data import (
    IMR,
    NAME,
    SOURCE,
    STARS,
    arrays,
    difference,
    every_signal,
    fd,
    sequence,
    td,
)
from support.deviations import GW150914, mismatch_of_the_domains

import factorized_spin_pn as fspn
from factorized_spin_pn.errors import DomainError
from factorized_spin_pn.parameter_table import INSPIRAL_DEVIATIONS

WITH_A_TERM = [name for name in INSPIRAL_DEVIATIONS if name != "dchi5"]
ALL_SMALL = dict.fromkeys(INSPIRAL_DEVIATIONS, 1e-13)  # so that all tests share a few programs
MASSES = ("mass1", "mass2")
TIDES = {"lambda1": 300.0, "lambda2": 700.0}
# Each binary with the band in Mf, whose top is 0.012 or the join, and the size of the deviation.
CASES = {
    "GW150914": (GW150914, (0.0064, 0.012), 0.1),
    "anti-aligned": (GW150914 | {"spin1z": -0.9, "spin2z": -0.9}, (0.0064, 0.0102), 0.1),
    "lighter first": ({"mass1": 5, "mass2": 30, "fspn_model": "pan2011"}, (0.003, 0.012), -0.1),
    "q = 300": ({"mass1": 600, "mass2": 2, "fspn_model": "teukolsky"}, (0.006, 0.012), 1e-3),
    "BNS": ({"mass1": 1.5, "mass2": 1.3, "spin1z": 0, "spin2z": 0} | TIDES, (0.002, 0.012), 0.1),
}


def lal_dephasing(binary, f, name, value):
    """From TaylorF2, or from IMRPhenomXAS for the one term that TaylorF2 lacks."""
    approximant = "IMRPhenomXAS" if name == "dchi_minus2" else "TaylorF2"
    deviated, plain = (lal_deviations.plus(approximant, binary, f, name, x) for x in (value, 0))
    return np.unwrap(np.angle(deviated / plain))


def dephasing(f, deviations, **request):
    deviated, plain = (sequence(f, **request | x)[0].numpy() for x in (ALL_SMALL | deviations, {}))
    return np.unwrap(np.angle(deviated / plain))


def error_apart_from_shifts(f, found, expected):
    error, size = (x - np.polyval(np.polyfit(f, x, 1), f) for x in (found - expected, expected))
    return abs(error).max() / abs(size).max()


@pytest.mark.parametrize("name", WITH_A_TERM)
@pytest.mark.parametrize("case", CASES)
@pytest.mark.parametrize(("approximant", "tolerance"), [(NAME, 1e-4), (IMR, 0.02)])
def test_the_dephasing_is_lals(approximant, tolerance, case, name):
    binary, band, value = CASES[case]
    binary, value = SOURCE | binary, value / (100 if name == "dchi_minus2" else 1)
    f = np.linspace(*band, 500) / ((binary["mass1"] + binary["mass2"]) * lal.MTSUN_SI)
    found = dephasing(f, {name: value}, **binary, approximant=approximant, mode_array="22")
    assert error_apart_from_shifts(f, found, lal_dephasing(binary, f, name, value)) < tolerance


@pytest.mark.parametrize("m", [1, 3, 5])
def test_harmonic_m_has_m_halves_of_the_dephasing_at_its_own_orbit(m):
    f = np.linspace(20, 100, 500)
    found = dephasing(f * m / 2, {"dchi4": 0.5}, mode_array=[(max(m, 2), m)])
    assert error_apart_from_shifts(f, found, m / 2 * lal_dephasing(SOURCE, f, "dchi4", 0.5)) < 1e-4


@pytest.mark.parametrize("approximant", [NAME, IMR])
def test_dchi5_is_a_constant_phase_which_f_ref_takes_out(approximant):
    assert difference(fd(approximant=approximant, dchi5=3), fd(approximant=approximant)) == 0
    assert abs(lal_dephasing(SOURCE, np.linspace(20, 100, 50), "dchi5", 3)).max() < 1e-9


@every_signal
@pytest.mark.parametrize("make", [td, fd])
def test_the_signal_is_continuous_at_general_relativity(make, signal):
    plain = make(**signal)
    assert difference(make(**signal, **dict.fromkeys(INSPIRAL_DEVIATIONS, 0.0)), plain) == 0
    assert 0 < difference(make(**signal, **ALL_SMALL), plain) < 1e-7


@every_signal
def test_either_body_may_come_first(signal):
    request = SOURCE | signal | ALL_SMALL | {"dchi0": 0.05, "dchi1": -0.1, "dchi6l": 1}
    exchanged = request | {"coa_phase": request["coa_phase"] + np.pi}
    for stem in ("mass{}", "spin{}z", "lambda{}"):
        one, two = stem.format(1), stem.format(2)
        exchanged[one], exchanged[two] = request.get(two), request.get(one)
    assert difference(fd(**exchanged), fd(**request)) < 1e-7


@pytest.mark.parametrize(
    "changes",
    [
        {"dchi0": -0.6},
        {"dchi0": 20},
        {"dchi3": 0.8, "dchi7": -10},
        {"dchi_minus2": -0.003, "mass2": 9, "spin1z": -0.8},
        {"dchi2": 1, "dchi4": -1, **STARS["torn star"]},
        {"dchi3": -0.5, "mass1": 10, "mass2": 9, "lambda1": 200, "lambda2": 300},
    ],
    ids=str,
)
def test_the_two_domains_agree(changes):
    request = GW150914 | ALL_SMALL | changes
    assert mismatch_of_the_domains(approximant=IMR, **request) < 3e-4


def test_the_two_domains_of_an_inspiral_agree():
    request = ALL_SMALL | {"mass1": 6, "mass2": 3, "dchi3": 0.5, "dchi0": -0.1}
    assert mismatch_of_the_domains(40, **request) < 3 * mismatch_of_the_domains(
        40, mass1=6, mass2=3
    )


def around_the_peak(binary, **deviations):
    """The times, the frequency and the (2, 2) amplitude, for 1 Msun and in steps of M / 2."""
    masses = {name: binary[name] / (binary["mass1"] + binary["mass2"]) * u.Msun for name in MASSES}
    step = lal.MTSUN_SI / 2 * u.s
    request = binary | masses | ALL_SMALL | deviations | {"merger": True, "mode_array": "22"}
    signal = fspn.waveform(**request, delta_t=step, duration=6000 * step)
    series = signal.times / step / 2, signal.frequency, abs(signal.modes[2, 2])
    return [x.value[:6100] for x in series]


MERGERS = {
    "equal": {"mass1": 1, "mass2": 1},
    "spinning": {"mass1": 8, "mass2": 1, "spin1z": 0.9},
    "teukolsky": {"mass1": 50, "mass2": 1, "spin1z": 0.5, "model": "teukolsky"},
    "NSBH": {"mass1": 4, "mass2": 1.3, "lambda2": 800},
    "BNS": {"mass1": 1.5, "mass2": 1.3} | TIDES,
    "large stars": {"mass1": 1.3, "mass2": 1.3, "lambda1": 2000, "lambda2": 2000},
}


@pytest.mark.parametrize("dchi0", [-0.15, 0.3, 5])
@pytest.mark.parametrize("binary", MERGERS.values(), ids=MERGERS)
def test_a_deviation_fades_before_the_peak(binary, dchi0):
    (t, f, amplitude), (_, plain_f, plain_amplitude) = (
        around_the_peak(binary, dchi0=x) for x in (dchi0, 0)
    )
    assert abs(f / plain_f - 1).max() > 0.01
    late = t > -10
    assert f[late] == pytest.approx(plain_f[late], rel=1e-3)
    assert abs(amplitude - plain_amplitude)[late].max() < 1e-3 * amplitude.max()
    assert np.diff(f[t < 0]).min() > 0


@pytest.mark.parametrize("dchi0", [-0.15, 0.3])
@pytest.mark.parametrize("name", ["equal", "spinning", "teukolsky", "NSBH"])
def test_the_chirp_has_neither_a_step_nor_a_corner(name, dchi0):
    t, f, _ = around_the_peak(MERGERS[name], dchi0=dchi0)
    assert abs(np.diff(np.log(np.diff(f[t < -30])), 3)).max() < 3e-5


@pytest.mark.parametrize("approximant", [NAME, IMR])
@pytest.mark.parametrize("make", [td, fd, lambda **x: sequence([30.0, 60.0], **x)])
@pytest.mark.parametrize(
    ("name", "value"), [("dchi0", -1), ("dchi0", 1e3), ("dchi3", 5), ("dchi_minus2", -0.1)]
)
def test_a_frequency_that_would_stop_rising_is_outside_the_domain(name, value, make, approximant):
    with pytest.raises(DomainError, match=f"^{name} = {value:.1f}, .* to keep rising"):
        make(approximant=approximant, **{name: value})


def test_dipole_radiation_limits_only_the_band_that_is_asked_for():
    """dt/df vanishes where v^2 is -7/4 of dchi_minus2. That is at 1.7 Hz."""
    request = {"mass1": 1.4, "mass2": 1.4, "dchi_minus2": -1e-3}
    assert sequence([2.1], **request, mode_array="22")[0].numpy().all()
    assert sequence([5.3], **request)[0].numpy().all()
    for changes in ({"mode_array": "22", "f_ref": 1.6}, {}):
        with pytest.raises(DomainError, match=r"dchi_minus2 = -0\.001"):
            sequence([2.1], **request, **changes)


def test_a_duration_may_reach_back_nearly_to_where_dipole_radiation_ends_the_domain():
    request = {"dchi_minus2": -0.01, "f_ref": 30, "delta_t": 1 / 512}
    whole, _ = td(**request, f_lower=10)  # the domain ends at 9.4 Hz
    assert len(td(**request, f_lower=0, fspn_duration=-whole.start_time)[0]) == len(whole)
    with pytest.raises(DomainError, match="dchi_minus2"):
        td(**request, f_lower=0, fspn_duration=2 * whole.duration)


@pytest.mark.parametrize("model", ["calibrated", "pan2011", "teukolsky"])
@pytest.mark.parametrize("approximant", [NAME, IMR])
def test_any_deviation_gives_a_finite_signal_or_a_domain_error(approximant, model):
    random, made = np.random.default_rng(1), 0
    for _ in range(150):
        values = (
            random.normal(size=11) * 10 ** random.uniform(-7, 3, 11) * (random.random(11) < 0.4)
        )
        request = dict(zip(INSPIRAL_DEVIATIONS, values + 1e-300, strict=True))
        request |= {"mass1": 50, "mass2": 50 / 10 ** random.uniform(0, 3), "fspn_model": model}
        request |= {name: random.uniform(-0.99, 0.99) for name in ("spin1z", "spin2z")}
        try:
            pair = arrays(sequence(np.geomspace(15, 600, 30), approximant=approximant, **request))
        except DomainError:
            continue
        assert np.isfinite(pair).all()
        made += 1
    assert 50 < made < 140


def test_the_length_that_pycbc_is_told_follows_the_deviation():
    request = SOURCE | {"approximant": IMR, "f_lower": 30, "inclination": 0}
    plain, longer = (get_waveform_filter_length_in_time(**request, dchi0=x) for x in (0, 0.5))
    assert longer / plain == pytest.approx(1.5, rel=0.1)
