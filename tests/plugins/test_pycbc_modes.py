"""`get_td_waveform_modes` and `get_fd_waveform_modes` give what pycbc's docstrings promise."""

import astropy.units as u
import numpy as np
import pytest
from pycbc.waveform import NoWaveformError, get_fd_waveform_modes, get_td_waveform_modes
from pycbc.waveform.waveform_modes import sum_modes
from support.data import IMR, NAME, SOURCE, SOURCE_WITH_UNITS, difference, every_signal, fd, td

import factorized_spin_pn as fspn
from factorized_spin_pn.errors import DomainError

ANGLES = SOURCE["inclination"], np.pi / 2 - SOURCE["coa_phase"]

both = pytest.mark.parametrize("name", [NAME, IMR])


def td_modes(**changes):
    return get_td_waveform_modes(**SOURCE | {"f_lower": 30.0, "delta_t": 1 / 4096} | changes)


def fd_modes(**changes):
    return get_fd_waveform_modes(**SOURCE | {"f_lower": 30.0, "delta_f": 1 / 8} | changes)


def summed(pairs, sign=1):
    """The sum of Y (u + i v) over LAL's harmonics, or for a sign of -1 of conj(Y) (u - i v)."""
    modes = {mode: re.numpy() + sign * 1j * im.numpy() for mode, (re, im) in pairs.items()}
    return sum_modes(modes, ANGLES[0], sign * ANGLES[1])


@pytest.mark.parametrize("window", [{}, {"f_lower": 0, "f_ref": 30, "fspn_duration": 2}], ids=str)
@every_signal
def test_the_time_domain_modes_sum_to_the_polarizations(signal, window):
    pairs, expected = td_modes(**signal, **window), td(**signal, **window)
    strain = summed(pairs)
    assert difference(np.array([strain.real, -strain.imag]), expected) < 1e-6
    grids = {(x.start_time, x.delta_t) for pair in (expected, *pairs.values()) for x in pair}
    assert len(grids) == 1


@pytest.mark.parametrize("band", [{}, {"f_lower": 30.01, "f_final": 400}, {"f_ref": 50}], ids=str)
@every_signal
def test_the_frequency_domain_modes_sum_to_the_polarizations(signal, band):
    pairs, expected = fd_modes(**signal, **band), fd(**signal, **band)
    strain, conjugate = summed(pairs), summed(pairs, -1)  # the transforms of h+ - i hx, h+ + i hx
    found = np.array([strain + conjugate, 1j * (strain - conjugate)]) / 2
    assert difference(found, expected) < 1e-6
    grids = {(x.epoch, x.delta_f) for pair in (expected, *pairs.values()) for x in pair}
    assert len(grids) == 1


@both
def test_the_time_domain_modes_are_those_of_a_waveform(name):
    pairs = td_modes(approximant=name, fspn_taper="start", fspn_duration=1.0)
    sampling = {"f_lower": 30 * u.Hz, "delta_t": u.s / 4096, "taper": "start", "duration": 1 * u.s}
    modes = fspn.waveform(**SOURCE_WITH_UNITS, **sampling, merger=name == IMR).modes
    assert list(pairs) == list(modes)
    for mode, (re, im) in pairs.items():
        assert np.array_equal(re.numpy() + 1j * im.numpy(), modes[mode].value)


def test_each_frequency_series_is_the_fft_of_its_time_series():
    common = {"approximant": IMR, "f_ref": 30}
    in_time = td_modes(**common, f_lower=12, delta_t=1 / 16384, fspn_taper="start")
    in_frequency = fd_modes(**common, f_lower=60, f_final=700, delta_f=1 / 32)
    assert list(in_frequency) == list(in_time)
    f = np.arange(60 * 32, 700 * 32) / 32
    for mode, pair in in_time.items():
        for series, spectrum in zip(pair, in_frequency[mode], strict=True):
            band = slice(60 * 32, 700 * 32)
            transform = np.fft.rfft(series.numpy(), 32 * 16384)[band] * series.delta_t
            transform *= np.exp(-2j * np.pi * f * float(series.start_time))
            assert difference(spectrum.numpy()[band], transform) < 0.02, mode


def test_imrphenomxhm_has_the_opposite_sign_in_its_second_series():
    """The manual says so. If this fails, pycbc has changed, and that sentence should go."""
    ours, theirs = (fd_modes(approximant=name) for name in (IMR, "IMRPhenomXHM"))
    for mode in theirs:
        ratios = [x[mode][1][400] / x[mode][0][400] for x in (ours, theirs)]
        assert ratios[0] == pytest.approx(-ratios[1])


@pytest.mark.parametrize("generate", [td_modes, fd_modes])
@both
def test_chosen_modes_are_fresh_and_ignore_the_observer(name, generate):
    pairs = generate(approximant=name, mode_array=[(3, -3), (4, 4)])
    assert set(pairs) == {(3, 3), (3, -3), (4, 4), (4, -4)}
    others = generate(approximant=name, mode_array="33 44", inclination=0, coa_phase=2)
    for mode, pair in pairs.items():
        for series, expected in zip(pair, others[mode], strict=True):
            assert series.numpy().any()
            assert np.array_equal(series.numpy(), expected.numpy())
            series *= 0  # as a likelihood whitens it in place


def test_a_band_without_a_sample_is_zero():
    pairs = fd_modes(approximant=IMR, f_lower=30.01, f_final=30.02)
    assert {(len(x), x.numpy().any()) for pair in pairs.values() for x in pair} == {(241, False)}


@pytest.mark.parametrize("generate", [td_modes, fd_modes])
def test_refusals(generate):
    with pytest.raises(ValueError, match="spin1x"):
        generate(approximant=NAME, spin1x=0.1)
    with pytest.raises(NoWaveformError):
        generate(approximant=NAME, mass1=900)
    with pytest.raises(DomainError, match=r"28 modes \(choose fewer with mode_array\)"):
        generate(approximant=NAME, delta_t=1e-8, delta_f=1e-5)


def test_the_default_grid_of_a_bns_ends_where_it_has_faded():
    bns = {"mass1": 1.5, "mass2": 1.3, "spin1z": 0, "spin2z": 0, "lambda1": 300, "lambda2": 700}
    pairs = fd_modes(approximant=IMR, **bns, f_lower=100, delta_f=4)
    f = pairs[2, 2][0].sample_frequencies.numpy()
    assert f[-1] <= 12e3
    strains = np.array([f * abs(real.numpy()) for real, _ in pairs.values()])
    assert strains[:, -1].max() < 1e-3 * strains.max()
