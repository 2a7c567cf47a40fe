"""A duration keeps the first samples of a time series, through every front end."""

import tracemalloc

import astropy.units as u
import numpy as np
import pytest
from pycbc.detector import Detector
from pycbc.waveform import (
    get_fd_waveform_from_td,
    get_td_waveform_from_fd,
    get_waveform_end_frequency,
    get_waveform_filter_length_in_time,
)
from support.data import IMR, NAME, SOURCE, SOURCE_WITH_UNITS, arrays, difference, fd, sequence, td

import factorized_spin_pn as fspn

STEP = u.s / 2048
REQUEST = SOURCE_WITH_UNITS | {"f_lower": 40 * u.Hz, "delta_t": STEP}
LISA = {"mass1": 36 * u.Msun, "mass2": 29 * u.Msun, "f_lower": 6 * u.mHz, "delta_t": 10 * u.s}
DWARFS = LISA | {"mass1": 0.6 * u.Msun, "mass2": 0.5 * u.Msun, "f_lower": 3 * u.mHz}


def series(signal):
    parts = signal.plus, signal.cross, signal.times, signal.frequency
    return np.array([x.value for x in (*parts, signal.modes[2, 2], signal.modes[3, -3])])


@pytest.mark.parametrize("taper", [None, "startend"])
@pytest.mark.parametrize(
    "kind",
    [
        {},
        {"merger": True},
        {"model": "pan2011"},
        {"model": "teukolsky"},
        {"lambda2": 500, "merger": True},
    ],
    ids=str,
)
def test_the_samples_are_those_of_the_whole(kind, taper):
    request = REQUEST | kind | {"taper": taper}
    whole = series(fspn.waveform(**request))
    size = whole.shape[1]
    for count in (1, 7, 100, 257, size // 2, *range(size - 60, size + 2, 5), size, 10**15):
        window = series(fspn.waveform(**request, duration=count * STEP))
        assert window.shape == whole[:, :count].shape
        assert (abs(window - whole[:, :count]).max(1) <= 1e-13 * abs(whole).max(1)).all()


@pytest.mark.parametrize(
    ("duration", "step", "count"),
    [(0.3, 1e-4, 3000), (0.07, 0.01, 7), (0.071, 0.01, 8), (1e-320, 1e-3, 1)],
)
def test_a_sample_is_kept_if_it_lies_before_the_duration_is_over(duration, step, count):
    assert len(td(fspn_duration=duration, delta_t=step)[0]) == count


@pytest.mark.parametrize("merger", [False, True])
def test_a_month_of_a_trillion_samples_costs_a_month_and_follows_newton(merger):
    request = DWARFS | {"merger": merger, "taper": "end", "duration": 30 * u.day}
    fspn.waveform(**request)
    tracemalloc.start()
    signal = fspn.waveform(**request)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * signal.plus.nbytes + 1e6
    assert len(signal.plus) == 30 * 8640
    chirp_time = 0.3**0.6 / 1.1**0.2 * 4.925490947641267e-6
    left = 5 / 256 * chirp_time ** (-5 / 3) * (np.pi * 3e-3) ** (-8 / 3)
    assert left > 1e13
    assert signal.times[0].value == pytest.approx(-left, rel=1e-3)
    t = np.arange(len(signal.plus)) * 10.0
    phase = 2 * np.pi * 3e-3 * t * (1 + 3 / 16 * t / left)
    mode = signal.modes[2, 2].value
    assert abs(np.angle(mode / mode[0] * np.exp(1j * phase))).max() < 2e-3


@pytest.mark.parametrize("name", [NAME, IMR])
@pytest.mark.parametrize("duration", [0.25, "0.25", np.float32(0.25), 250 * u.ms])
def test_through_pycbc(name, duration):
    window, whole = td(approximant=name, fspn_duration=duration), td(approximant=name)
    assert (window[0].duration, window[0].start_time) == (0.25, whole[0].start_time)
    assert difference(window, arrays(whole)[:, :1024]) < 1e-13


def test_unset_and_a_column_of_that_name_give_the_whole():
    assert td(fspn_duration="None", duration=0.1) == td()
    assert fd(fspn_duration=None) == fd()


def test_a_start_before_any_gps_time_is_right_and_says_what_lal_needs():
    request = LISA | {"f_lower": 4 * u.mHz}
    with pytest.warns(UserWarning, match=r"starts at -6.*e\+09 s, .* set its start_time"):
        plus, cross = td(**request, fspn_duration=1e4)
    times = fspn.waveform(**SOURCE_WITH_UNITS | request, duration=1e4 * u.s).times
    assert np.array_equal(plus.sample_times, times.value)
    plus.start_time = cross.start_time = 1.4e9
    assert abs(Detector("H1").project_wave(plus, cross, 1, 1, 1, method="constant")).max() > 0
    with pytest.warns(UserWarning, match="earliest GPS time"):
        plus, _ = td(mass1=1e9, mass2=1e9, f_lower=1e-7, delta_t=1e6)
    assert plus.start_time == (1 - len(plus)) * 1e6 < -(2**31)


@pytest.mark.parametrize(
    "estimate", [get_waveform_filter_length_in_time, get_waveform_end_frequency]
)
def test_the_estimates_are_those_of_the_whole(estimate):
    request = {"approximant": NAME, **SOURCE, "f_lower": 30}
    assert estimate(**request, fspn_duration=0.1) == estimate(**request)
    with pytest.raises(ValueError, match="fspn_duration = -1"):
        estimate(**request, fspn_duration=-1)


@pytest.mark.parametrize("name", [NAME, IMR])
def test_every_spectrum_refuses_it(name):
    request = {"approximant": name, "fspn_duration": 0.5}
    whole = SOURCE | request | {"f_lower": 30}
    for call in (
        lambda: fd(**request),
        lambda: fd(**request | {"approximant": f"{name}_INTERP"}),
        lambda: sequence(np.array([30.0, 40.0]), **request),
        lambda: get_fd_waveform_from_td(**whole, delta_f=1 / 16),
        lambda: get_td_waveform_from_fd(**whole, delta_t=1 / 4096, rwrap=1),
    ):
        with pytest.raises(ValueError, match=r"fspn_duration = 0.5, .* unset for a spectrum"):
            call()


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"duration": 5}, "duration = 5, but it must be an astropy Quantity"),
        ({"duration": 5 * u.Hz}, "duration = 5.0 Hz, but it must be in a unit of time"),
        ({"duration": 0 * u.s}, "duration = 0.0, but it must be a positive time"),
        ({"duration": -1 * u.s}, "duration = -1.0, but it must be a positive time"),
        ({"duration": np.inf * u.s}, "duration = inf, but it must be finite"),
        ({"duration": [1, 2] * u.s}, "duration = .* a single real number"),
        ({"duration": 1e10 * u.s}, r"duration = 10000000000.0 s .* 1e\+09 samples"),
        ({"duration": 1e20 * u.s}, r"f_lower = 0.003 Hz .* samples, but the limit is 2\^29"),
        ({"duration": 1 * u.day, "f_lower": 0.1 * u.mHz}, r"f_lower = 0.0001 Hz .* limit is 2\^48"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(ValueError, match=message):
        fspn.waveform(**DWARFS | changes)


MASSIVE = {"mass1": 2e6 * u.Msun, "mass2": 5e5 * u.Msun, "spin1z": 0.6, "inclination": 1.0}
EMRI = {"mass1": 1e6 * u.Msun, "mass2": 10 * u.Msun, "spin1z": 0.9, "model": "teukolsky"}


@pytest.mark.parametrize(
    "source", [MASSIVE, MASSIVE | {"merger": True, "taper": "startend"}, EMRI], ids=str
)
@pytest.mark.parametrize("days", [30, 0.7071])
def test_without_f_lower_a_duration_is_the_last_part(source, days):
    request = source | {"delta_t": 20 * u.s, "mode_array": "22 33", "f_ref": 1 * u.mHz}
    last = fspn.waveform(**request, duration=days * u.day)
    assert last.times[0] == -(days * 86400 // 20) * 20 * u.s
    longer = fspn.waveform(**request | {"taper": None}, f_lower=0.99 * last.frequency[0])
    found, expected = series(last), series(longer)[:, -len(last.plus) :]
    kept = slice(*((len(last.plus) // 3, -200) if "taper" in source else (None,)))
    assert all(
        difference(*pair) < 1e-8 for pair in zip(found[:, kept], expected[:, kept], strict=True)
    )
    assert last.times[-1] == longer.times[-1]
    assert (last.plus[0] == 0) == ("taper" in source)


@pytest.mark.parametrize("seconds", [86400, 400], ids=["inspiral", "inside the merger"])
def test_the_last_part_has_its_reference_phase_at_its_start(seconds):
    last = fspn.waveform(**MASSIVE, merger=True, delta_t=5 * u.s, duration=seconds * u.s)
    assert last.times[0] == -seconds * u.s
    assert abs(np.angle(last.modes[2, 2][0].value)) < 1e-4


def test_a_start_must_be_given_and_within_reach():
    with pytest.raises(ValueError, match=r"f_lower = None, .* unless a duration"):
        fspn.waveform(**MASSIVE, delta_t=5 * u.s)
    with pytest.raises(ValueError, match=r"^duration = .* 2\^29"):
        fspn.waveform(**MASSIVE, delta_t=u.ms, duration=1 * u.yr)
    with pytest.raises(ValueError, match=r"^duration = .* at most .* s for these masses"):
        fspn.waveform(**MASSIVE, delta_t=1e39 * u.s, duration=1e40 * u.s)
