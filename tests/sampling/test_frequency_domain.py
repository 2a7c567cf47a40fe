"""The spectrum against the FFT of the time series, the sequence against the grid, and estimates."""

import numpy as np
import pytest
from pycbc.waveform import (
    NoWaveformError,
    get_waveform_end_frequency,
    get_waveform_filter_length_in_time,
)
from scripts.report.measures.transform import against_fft
from support.data import MODELS, NAME, SOURCE, arrays, difference, fd, sequence, td

from factorized_spin_pn.inputs.units import SOLAR_SECONDS
from factorized_spin_pn.sampling.evolution import LEAST_V


def length(**changes):
    return get_waveform_filter_length_in_time(NAME, **SOURCE | changes)


def end_frequency(**changes):
    return get_waveform_end_frequency(approximant=NAME, **SOURCE | changes)


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize(
    "binary",
    [
        {"mass1": 12.0, "mass2": 7.0},
        {"mass1": 3.0, "mass2": 15.0, "spin1z": -0.5, "spin2z": 0.8, "inclination": 1.3},
        {"mass1": 15.0, "mass2": 3.0, "spin1z": -0.8, "inclination": 2.2, "long_asc_nodes": 0.3},
    ],
)
def test_the_spectrum_is_the_fft_with_nothing_maximised(name, binary):
    for mismatch, norm in against_fft(SOURCE | binary | {"fspn_model": name}, 30.0, 0.5):
        assert mismatch < 1e-3
        assert abs(norm) < 3e-3


def test_a_sequence_in_any_order_equals_the_grid():
    grid = arrays(fd())
    index = np.random.default_rng(1).integers(240, grid.shape[1], 1001)
    index[[5, 500, 501]] = 0, 240, 240
    assert difference(sequence(index / 8), grid[:, index]) < 1e-12
    assert difference(sequence(np.sort(index) / 8), grid[:, np.sort(index)]) < 1e-12
    assert difference(sequence(np.float32(index / 8)), grid[:, index]) < 1e-12
    assert difference(sequence([30, 31]), grid[:, [240, 248]]) < 1e-12


def test_a_value_depends_on_its_frequency_and_f_ref_alone():
    wide = arrays(fd(f_lower=12.0, f_ref=40.0, delta_f=0.1))
    narrow = arrays(fd(f_lower=60.0, f_ref=40.0, delta_f=0.3, f_final=150.0))
    assert narrow.shape == (2, 501)
    assert difference(narrow[:, 200:], wide[:, 600:1501:3]) < 1e-11
    assert difference(sequence([90.0], f_ref=40.0), wide[:, [900]]) < 1e-11


def test_the_spectrum_is_exactly_zero_outside_its_band():
    plus, cross = fd(f_final=2048.0)
    assert (len(plus), plus.delta_f, float(plus.epoch)) == (16385, 1 / 8, -8)
    f = plus.sample_frequencies.numpy()
    inside = (f >= 30) & (f <= end_frequency())
    assert np.array_equal(plus.numpy() != 0, inside)
    assert np.array_equal(cross.numpy() != 0, inside)
    assert len(fd()[0]) == np.flatnonzero(inside)[-1] + 1
    cut = arrays(sequence(f[::8], f_final=100.0, f_ref=30.0))
    assert np.array_equal(cut[0] != 0, (f[::8] > 0) & (f[::8] <= 100))


def test_empty_bands():
    assert arrays(sequence(np.zeros(0))).shape == (2, 0)
    assert not arrays(sequence([0.0, 0.0])).any()
    assert not arrays(fd(delta_f=5000.0)).any()
    with pytest.raises(NoWaveformError, match="f_final = 20 Hz lies below f_lower = 30 Hz"):
        fd(f_final=20.0)


@pytest.mark.parametrize("f_lower", [10.0, 30.0, 150.0])
@pytest.mark.parametrize("inclination", [0.0, np.float32(np.pi)])
def test_the_length_face_on_is_just_above_the_duration(f_lower, inclination):
    duration = td(f_lower=f_lower)[0].duration
    assert duration < length(f_lower=f_lower, inclination=inclination) < 1.3 * duration


def test_the_length_covers_the_highest_harmonic():
    for modes, m in [({}, 5), ({"ell_max": 8}, 8), ({"mode_array": [(2, 2), (3, 3)]}, 3)]:
        duration = td(f_lower=40 * 2 / m)[0].duration
        assert duration < length(f_lower=40.0, **modes) < 1.3 * duration
        assert end_frequency(**modes) == pytest.approx(end_frequency(inclination=0) * m / 2)


def test_the_length_is_positive_and_falls_even_beyond_the_end():
    lengths = [length(f_lower=f, delta_t=None) for f in np.geomspace(5, 1e5, 300)]
    assert lengths[-1] > 0
    assert (np.diff(lengths) < 0).all()
    assert end_frequency(f_lower=None) > 0


@pytest.mark.parametrize("name", MODELS)
def test_a_harmonic_has_a_tail_until_the_highest_ends(name):
    f_end = end_frequency(inclination=0, fspn_model=name)
    request = {"inclination": 0, "f_ref": 30.0, "fspn_model": name}
    x = np.array([1 - 1e-9, 1 + 1e-9, 1.05, 1.3, 2.4999, 2.5001])
    last, first, *tail, beyond = sequence(f_end * x, **request)[0].numpy()
    assert tail == pytest.approx(first / np.cosh((x[2:5] - 1) / 0.05), rel=1e-9, abs=0)
    assert beyond == 0
    if name == "calibrated":
        assert first == pytest.approx(last, rel=1e-6, abs=0)
    else:  # its spectrum has fallen to zero
        assert abs(first) > 0.3 * abs(sequence([0.95 * f_end], **request)[0][0]) > 100 * abs(last)
    assert sequence(f_end * x, **request, mode_array="22")[0].numpy()[1:].tolist() == [0] * 5


@pytest.mark.parametrize("name", [*MODELS, "teukolsky"])
@pytest.mark.parametrize(
    ("mass2", "spin", "start"), [(10, 0, 0.904), (10, -0.9, 0.97), (1e3, 0.9, 0.9)]
)
def test_an_emris_tail_adds_no_energy(name, mass2, spin, start):
    """The first is the last year of 1e7 + 10 solar masses."""
    emri = {"mass1": 1e7, "mass2": mass2, "spin1z": spin, "inclination": 0, "fspn_model": name}
    f_end = end_frequency(**emri)
    series, _ = td(**emri, f_lower=start * f_end, delta_t=0.1 / f_end)
    spectrum, _ = fd(**emri, f_lower=start * f_end, delta_f=2e-5 * f_end)
    energy = 2 * np.sum(abs(spectrum.numpy()) ** 2) * spectrum.delta_f
    assert energy / (np.sum(series.numpy() ** 2) * series.delta_t) == pytest.approx(1, abs=0.02)

    # It is no louder than the spread of the time series, which stops as suddenly.
    beyond = f_end * np.array([1.01, 1.03, 1.1])
    tail = sequence(beyond, **emri, f_ref=start * f_end)[0].numpy()
    spread = abs(series.numpy()[-10:]).max() / 2 / (2 * np.pi * (beyond - f_end))
    assert (abs(tail) < 1.5 * spread).all()


def test_the_tail_narrows_gradually_beyond_a_mass_ratio_of_100():
    def tail(ratio):
        binary = {"mass1": ratio, "mass2": 1, "inclination": 0, "fspn_model": "teukolsky"}
        points = end_frequency(**binary) * np.array([1 + 1e-9, 1.1])
        first, later = sequence(points, **binary, f_ref=10)[0].numpy()
        return abs(later / first) * np.cosh(2)

    assert tail(100) == pytest.approx(1)
    assert 0.995 < tail(100.1) < 1


def test_a_band_beyond_the_end_is_part_of_a_longer_spectrum():
    heavy = {"mass1": 40.0, "mass2": 35.0, "f_ref": 30.0, "f_final": 1024.0}
    whole = arrays(fd(**heavy))
    for f_lower in (99, 500):
        upper = arrays(fd(**heavy, f_lower=f_lower))
        assert abs(upper - whole)[:, f_lower * 8 :].max() < 1e-12 * abs(whole).max()
        assert not upper[:, : f_lower * 8].any()
    assert whole[:, 99 * 8].all()


def test_higher_harmonics_of_a_sequence_outlast_the_end():
    late = 1.2 * end_frequency(inclination=0)
    expected = arrays(sequence([30, late]))[:, 1:]
    assert difference(sequence([late], f_ref=30.0), expected) < 1e-12
    with pytest.raises(NoWaveformError, match="the lowest frequency"):
        sequence([late])


@pytest.mark.parametrize("masses", [(12.0, 7.0), (9.5, 9.5), (18.999, 0.001)])
def test_the_lowest_allowed_frequency_works(masses):
    lowest = 1.001 * LEAST_V**3 / (np.pi * 19 * SOLAR_SECONDS)
    for spin in np.linspace(-1, 1, 9):
        found = arrays(sequence([lowest], mass1=masses[0], mass2=masses[1], spin1z=spin, ell_max=8))
        assert np.isfinite(found).all()
