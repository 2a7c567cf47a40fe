"""FactorizedSpinIMR as users meet it: its inspiral, its bands, its estimates and its refusals."""

import re
from functools import partial

import astropy.units as u
import numpy as np
import pykerr
import pytest
from pycbc import waveform
from scripts.report.measures.transform import merger_against_fft
from support import data
from support.data import IMR, SOURCE, SOURCE_WITH_UNITS, arrays, difference

import factorized_spin_pn as fspn
from factorized_spin_pn.inputs.options import OPTIONS
from factorized_spin_pn.inputs.units import SOLAR_SECONDS

td, fd, sequence = (partial(make, approximant=IMR) for make in (data.td, data.fd, data.sequence))
HEAVY = {"mass1": 200.0, "mass2": 150.0}


def length(**changes):
    return waveform.get_waveform_filter_length_in_time(IMR, **SOURCE | changes)


def end_frequency(**changes):
    return waveform.get_waveform_end_frequency(approximant=IMR, **SOURCE | changes)


@pytest.mark.parametrize(
    ("binary", "limit"),
    [
        ((36, 29, 0.3, -0.2), 1e-5),
        ((7, 12, 0.9, 0.9), 1e-5),
        ((150, 150, 0.99, 0.99), 1e-5),
        ((80, 10, -0.9, 0.5), 1e-5),
        ((150, 5, 0.8, 0), 1e-5),
        ((266, 7.8, 1, -0.3), 1e-5),
        ((300, 3, 1, 1), 1e-5),
        ((100, 0.1, -1, 0), 1e-4),
        ((36, 29, 0.3, -0.2, "teukolsky"), 1e-5),
        ((3, 300, 1, 0.99, "teukolsky"), 1e-5),
        ((100, 0.1, 0.5, 0, "teukolsky"), 1e-4),
    ],
    ids=str,
)
def test_the_spectrum_is_the_fft_with_nothing_maximised(binary, limit):
    names = ("mass1", "mass2", "spin1z", "spin2z", "fspn_model")
    source = SOURCE | dict(zip(names, binary, strict=False)) | {"inclination": 1.2}
    for mismatch, norm in merger_against_fft(source):
        assert mismatch < limit
        assert abs(norm) < 2e-3


@pytest.mark.parametrize("model", OPTIONS["model"])
def test_the_inspiral_is_that_of_its_model_but_for_a_shift_in_time(model):
    modes = {"mode_array": "22 21 33 32 44 43 55"}
    points = np.linspace(20, 35, 500)  # where every harmonic has 500 M or more to go
    ratio = arrays(sequence(points, fspn_model=model))
    ratio /= arrays(data.sequence(points, fspn_model=model, **modes))
    turn = np.unwrap(np.angle(ratio[0]))
    delay = -(turn[-1] - turn[0]) / (2 * np.pi * 15)
    # The two have different pieces, on each of which an amplitude is good to 1e-7.
    assert abs(ratio - np.exp(-2j * np.pi * points * delay)).max() < 2e-7
    assert 20 < -delay / (19 * SOLAR_SECONDS) < 150


def test_a_mass_ratio_of_1000_keeps_the_phase_of_the_teukolsky_inspiral():
    request = {"mass1": 100, "mass2": 0.1, "spin1z": 0, "mode_array": "22"}
    points = np.linspace(4, 30, 2000)  # from r = 30 M to 8 M
    merger = sequence(points, **request, fspn_model="teukolsky")[0].numpy()

    def bend(model):
        ratio = merger / data.sequence(points, **request, fspn_model=model)[0].numpy()
        return abs(np.angle(ratio[2:] * ratio[:-2] / ratio[1:-1] ** 2).cumsum().cumsum()).max()

    assert bend("teukolsky") < 1e-3
    assert bend("calibrated") > 10


def test_a_value_depends_on_its_frequency_and_f_ref_alone():
    grid = arrays(fd(f_ref=30.0))
    index = np.random.default_rng(1).integers(240, grid.shape[1], 1001)
    for some in (index, np.sort(index), index[index > 4000], index[:1]):
        found = arrays(sequence(some / 8, f_ref=30.0))
        np.testing.assert_allclose(found, grid[:, some], rtol=1e-8)
    narrow = arrays(fd(f_lower=300.0, f_final=700.0, f_ref=30.0))
    np.testing.assert_allclose(narrow[:, 2400:], grid[:, 2400:5601], rtol=1e-8)


def test_the_spectrum_has_no_step_and_dies_away_before_it_ends():
    plus = fd(delta_f=1 / 64, inclination=0)[0].numpy()[100 * 64 :]
    assert (abs(np.diff(plus, 2)) < 2e-3 * abs(plus[1:-1])).all()
    assert len(plus) + 100 * 64 - 1 == int(end_frequency() * 64)
    top = int((end_frequency(inclination=0) - 100) * 64)
    assert abs(plus[top]) < 1e-3 * abs(plus[0])


@pytest.mark.parametrize("mode", [(2, 2), (2, 1), (3, 3), (3, 2), (4, 4), (4, 3), (5, 5)], ids=str)
def test_each_mode_fades_by_its_own_frequency(mode):
    def ringdown(rate):
        request = {"mass1": 16 * u.Msun, "mass2": 4 * u.Msun, "f_lower": 60 * u.Hz}
        w = fspn.waveform(**request, delta_t=u.s / rate, merger=True)
        return w.modes[mode].value[w.times.value > 40 * 20 * SOLAR_SECONDS]

    # Simulations give this remnant. (2, 1) rings nearly as fast as (2, 2), and not half as fast.
    frequency = pykerr.qnmfreq(20 * 0.978, 0.472, *mode, 0)
    assert not ringdown(1.96 * frequency).any()
    assert abs(ringdown(2.28 * frequency)).max() > 0.3 * abs(ringdown(2**16)).max()


def test_the_ringdown_dies_away():
    plus = td()[0].numpy()
    assert abs(plus[-3:]).max() < 1e-4 * abs(plus).max()


@pytest.mark.parametrize("f_lower", [15.0, 25.0, 40.0, 70.0, 150.0])
def test_a_heavy_binary_holds_its_merger_wherever_it_starts(f_lower):
    long, short = (td(**HEAVY, f_lower=f, f_ref=5.0) for f in (5.0, f_lower))
    assert float(short[0].start_time) < -150 * 350 * SOLAR_SECONDS
    assert difference(short, arrays(long)[:, -len(short[0]) :]) < 1e-10
    assert fd(**HEAVY, f_lower=f_lower)[0].numpy().any()
    tapered = arrays(td(**HEAVY, f_lower=f_lower, f_ref=5.0, fspn_taper="startend"))
    assert abs(tapered).max() == abs(arrays(short)).max()
    assert not tapered[:, [0, -1]].any()


@pytest.mark.parametrize("f_ref", [12.0, 20.0, 28.0, 100.0, 1e9])
@pytest.mark.parametrize("masses", [(200, 150), (50, 300)])
def test_f_ref_may_lie_in_the_merger_and_beyond_the_peak_means_the_peak(f_ref, masses):
    request = {"mass1": masses[0] * u.Msun, "mass2": masses[1] * u.Msun, "f_ref": f_ref * u.Hz}
    w = fspn.waveform(
        **SOURCE_WITH_UNITS | request, f_lower=8 * u.Hz, delta_t=u.s / 16384, merger=True
    )
    rising = w.times <= 0
    phase = np.unwrap(np.angle(w.modes[2, 2].value[rising]))
    at_reference = np.interp(f_ref, w.frequency.value[rising], phase)
    assert np.exp(1j * at_reference) == pytest.approx(1, abs=1e-4)


def test_the_odd_modes_move_continuously_with_f_ref():
    references = np.geomspace(7, 40, 400)
    values = [sequence([30.0], **HEAVY, f_ref=f, mode_array="33")[0][0] for f in references]
    assert abs(np.angle(np.divide(values[1:], values[:-1]))).max() < 1.5


@pytest.mark.parametrize("make", [td, fd, lambda f_lower, **k: sequence([f_lower], **k)])
def test_only_a_band_above_the_ringdown_has_no_waveform(make):
    top = end_frequency(**HEAVY)
    assert arrays(make(**HEAVY, f_lower=0.99 * top)).any()
    with pytest.raises(waveform.NoWaveformError, match=f"above the ringdown.* {top:.6g} Hz"):
        make(**HEAVY, f_lower=1.01 * top)


def test_a_high_ell_max_gives_the_modes_that_there_are():
    assert difference(fd(ell_max=8), fd()) == difference(td(ell_max=6), td()) == 0


def test_the_length_covers_the_signal_and_falls():
    duration = td(f_lower=20.0)[0].duration
    assert duration < length(f_lower=20.0, inclination=0) < 1.3 * duration
    assert length(f_lower=50.0) == pytest.approx(length(f_lower=20.0, inclination=0))
    lengths = [length(f_lower=f) for f in np.geomspace(5, 1e5, 200)]
    assert (np.diff(lengths) < 0).all()
    assert lengths[-1] > 0


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"mode_array": [(2, 2), (3, 1)]}, "among the modes of a merger: 22 21 33 32 44 43 55"),
        ({"lambda2": 300.0, "fspn_model": "pan2011"}, "lambda2 = 300.0, but it must be 0"),
        ({"spin1z": 0.995, "fspn_model": "teukolsky"}, "from -0.99 to 0.99 for the heavier body"),
        ({"mass1": 7010.0}, "a mass ratio from 0.001 to 1000; FactorizedSpinPN"),
    ],
)
def test_refusals(changes, message):
    for make in (td, fd, partial(length, f_lower=30.0)):
        with pytest.raises(ValueError, match=re.escape(message)):
            make(**changes)
