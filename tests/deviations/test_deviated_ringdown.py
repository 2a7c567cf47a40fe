"""Deviations in the ringdown, as they are measured in the modes of a time series."""

import astropy.units as u
import lal
import numpy as np
import pytest
from support.data import ENDINGS, IMR, SOURCE, difference, fd, td
from support.deviations import GW150914, mismatch_of_the_domains

import factorized_spin_pn as fspn
from factorized_spin_pn.errors import DomainError
from factorized_spin_pn.merger.ringdown import MODES
from factorized_spin_pn.parameter_table import RINGDOWN_DEVIATIONS

ALL_SMALL = dict.fromkeys(RINGDOWN_DEVIATIONS, 1e-13)  # so that all tests share a few programs
STEP = 0.25  # in M
BINARIES = {
    "q = 3": {"mass1": 0.75 * u.Msun, "mass2": 0.25 * u.Msun, "spin1z": -0.4},
    "fast spin": {"mass1": 0.2 * u.Msun, "mass2": 0.8 * u.Msun, "spin2z": 0.95},
}
every_binary = pytest.mark.parametrize("binary", BINARIES.values(), ids=BINARIES)


def signal(binary, **deviations):
    step = STEP * lal.MTSUN_SI * u.s
    request = binary | ALL_SMALL | deviations
    return fspn.waveform(
        **request, merger=True, delta_t=step, duration=2000 * step, f_ref=1 * u.kHz
    )


def rings(waveform, mode, start, count):
    """Some sinusoids' frequencies in hertz and damping times in seconds, by Prony's method."""
    samples = waveform.modes[mode].value[waveform.times >= start][:160:4]
    rows = np.lib.stride_tricks.sliding_window_view(samples, count + 1)
    recurrence = np.linalg.lstsq(rows[:, :-1], -rows[:, -1], rcond=None)[0]
    rates = np.log(np.roots([1, *recurrence[::-1]])) / (4 * STEP * lal.MTSUN_SI)
    return -rates.imag / (2 * np.pi), -1 / rates.real


def every_mode(domega, dtau):
    return {name: domega if "omega" in name else dtau for name in RINGDOWN_DEVIATIONS}


def test_each_mode_of_a_merger_has_its_pair():
    names = [f"{stem}{ell}{m}0" for ell, m in MODES for stem in ("domega", "dtau")]
    assert list(RINGDOWN_DEVIATIONS) == names


@every_binary
@pytest.mark.parametrize(("domega", "dtau"), [(0.5, -0.5), (-0.5, 0.5), (0.05, 0)])
@pytest.mark.parametrize("mode", MODES, ids=str)
def test_a_mode_rings_as_it_was_asked_to(mode, domega, dtau, binary):
    """A mode may also ring at another's frequency, so more sinusoids are fitted."""
    kerr, label = fspn.remnant(**binary), "{}{}0".format(*mode)
    waveform = signal(binary, **{f"domega{label}": domega, f"dtau{label}": dtau})
    frequencies, times = rings(
        waveform, mode, 6 * kerr.damping_time[2, 2], 1 if mode[0] == 2 else 3
    )
    wanted = kerr.frequency[mode].value * (1 + domega)
    nearest = abs(frequencies - wanted).argmin()
    assert frequencies[nearest] == pytest.approx(wanted, rel=2e-3)
    assert times[nearest] == pytest.approx(kerr.damping_time[mode].value * (1 + dtau), rel=5e-3)


@every_binary
def test_the_share_of_22_in_32_takes_the_deviation_of_22(binary):
    kerr = fspn.remnant(**binary)
    frequencies, _ = rings(signal(binary, domega220=-0.3), (3, 2), 5 * kerr.damping_time[2, 2], 2)
    expected = [0.7 * kerr.frequency[2, 2].value, kerr.frequency[3, 2].value]
    assert sorted(frequencies) == pytest.approx(expected, rel=5e-3)


@every_binary
@pytest.mark.parametrize(("domega", "dtau"), [(0.5, 0.5), (-0.5, -0.5)])
def test_nothing_changes_before_the_peak_which_stays_the_peak(domega, dtau, binary):
    deviated, plain = signal(binary, **every_mode(domega, dtau)), signal(binary)
    count = np.count_nonzero(plain.times.value <= 0)
    assert difference(deviated.plus.value[:count], plain.plus.value[:count]) < 1e-9
    assert abs(deviated.modes[2, 2].value).argmax() == abs(plain.modes[2, 2].value).argmax()
    assert deviated.frequency.value[-1] == pytest.approx(plain.frequency.value[-1] * (1 + domega))


@every_binary
@pytest.mark.parametrize("mode", [(2, 2), (2, 1), (5, 5)], ids=str)
def test_a_long_ringdown_is_not_cut_short(mode, binary):
    amplitude = abs(signal(binary, **{"dtau{}{}0".format(*mode): 4}).modes[mode])
    assert amplitude[-1] < 1e-5 * amplitude.max()


@pytest.mark.parametrize("ending", ENDINGS.values(), ids=ENDINGS)
@pytest.mark.parametrize("make", [td, fd])
def test_the_signal_is_continuous_at_general_relativity(make, ending):
    plain, deviated = (make(approximant=IMR, **ending, **x) for x in ({}, ALL_SMALL))
    assert difference(deviated, plain) < 1e-9


def test_either_body_may_come_first():
    request = ALL_SMALL | {"approximant": IMR, "domega220": 0.2, "dtau210": -0.3, "dchi2": 0.1}
    exchanged = {"mass1": 7, "mass2": 12, "spin1z": -0.2, "spin2z": 0.3}
    exchanged["coa_phase"] = SOURCE["coa_phase"] + np.pi
    assert difference(fd(**request, **exchanged), fd(**request)) < 1e-7


@pytest.mark.parametrize(
    "deviations",
    [
        every_mode(0.5, -0.5),
        every_mode(-0.5, 0.5),
        every_mode(-0.5, -0.5),
        every_mode(2, 4),
        {"domega220": 2},
        {"domega550": 2, "dtau330": -0.8},
    ],
    ids=range(6),
)
@pytest.mark.parametrize("binary", [{}, {"mass1": 200, "mass2": 40, "spin1z": -0.8}], ids=str)
def test_the_two_domains_agree(binary, deviations):
    request = GW150914 | {"inclination": 1.2} | binary | ALL_SMALL | deviations
    assert mismatch_of_the_domains(approximant=IMR, rate=16384, **request) < 2e-4


@pytest.mark.parametrize(("name", "value"), [("domega220", -0.9), ("dtau550", 5), ("dtau210", -1)])
def test_a_deviation_beyond_its_range_is_outside_the_domain(name, value):
    with pytest.raises(DomainError, match=f"^{name} = {value:.1f}, but it must be from -0.8 to"):
        td(approximant=IMR, **{name: value})
