"""The duration of a merger's template, and what pycbc does with it."""

from itertools import product

import astropy.units as u
import h5py
import numpy as np
import pytest
from pycbc import waveform
from pycbc.filter import match
from pycbc.waveform import get_waveform_filter_length_in_time as length
from pycbc.waveform.bank import FilterBank, LiveFilterBank
from support.data import IMR

import factorized_spin_pn as fspn

HEAVY = {"mass1": 250.0, "mass2": 200.0, "spin1z": 0.3, "spin2z": 0.0}


@pytest.fixture
def heavy_bank(tmp_path):
    with h5py.File(tmp_path / "bank.hdf", "w") as file:
        file.update({name: [value] for name, value in HEAVY.items()})
    return str(tmp_path / "bank.hdf")


@pytest.mark.parametrize("model", ["calibrated", "teukolsky"])
def test_it_is_within_twice_that_of_imrphenomd(model):
    for total, q, spin, f in product([10, 60, 200, 500], [1, 2, 4], [-0.6, 0, 0.9], [10, 20]):
        binary = {"mass1": total * q / (1 + q), "mass2": total / (1 + q), "f_lower": f}
        binary |= {"spin1z": spin, "spin2z": spin, "fspn_model": model}
        assert 0.5 < length(IMR, **binary) / length("IMRPhenomD", **binary) < 2, binary


def test_the_faint_ringdown_of_unequal_masses_adds_little():
    binary = {"mass1": 270, "mass2": 30, "spin1z": 0, "spin2z": 0, "f_lower": 20}
    assert 1 < length(IMR, **binary) / length("IMRPhenomD", **binary) < 2


def test_it_is_the_time_to_the_merger_with_a_margin_and_the_ringdown():
    binary = HEAVY | {name: HEAVY[name] * u.Msun for name in ("mass1", "mass2")}
    signal = fspn.waveform(**binary, f_lower=4 * u.Hz, delta_t=u.s / 1024, merger=True)
    hole = fspn.remnant(**binary)
    cycles = (hole.frequency[2, 2] * hole.damping_time[2, 2]).to_value(u.one)
    cycles *= np.sqrt(4 * 250 * 200) / 450
    for f_lower in [*np.arange(5, 40, 0.7), 1e3, 1e6]:
        left = max(-np.interp(f_lower, signal.frequency.value, signal.times.value), 0)
        expected = 1.15 * left + cycles / f_lower
        assert length(IMR, **HEAVY, f_lower=f_lower) == pytest.approx(expected, rel=0.05)


@pytest.mark.parametrize("longest", [1, 0.06])
def test_a_bank_finds_the_start_of_a_short_enough_template(heavy_bank, longest):
    options = {"approximant": IMR, "low_frequency_cutoff": 20, "max_template_length": longest}
    template = FilterBank(heavy_bank, 1025, 0.5, np.complex64, **options)[0]
    assert 0.03 < template.chirp_length <= longest
    assert template.numpy().any()


def test_a_live_template_has_room_for_its_ringdown(heavy_bank):
    bank = LiveFilterBank(heavy_bank, 512, 0, IMR, increment=1 / 8, low_frequency_cutoff=20)
    _, cross = waveform.get_td_waveform(approximant=IMR, **HEAVY, f_lower=20, delta_t=1 / 512)
    assert 1 / bank[0].delta_f > bank[0].chirp_length + float(cross.end_time)


@pytest.mark.parametrize("f_lower", [8, 20])
def test_pycbcs_own_transforms_cut_nothing_short(f_lower):
    request = HEAVY | {
        "approximant": IMR,
        "f_lower": f_lower,
        "delta_t": 1 / 512,
        "delta_f": 1 / 16,
    }
    spectrum, _ = waveform.get_fd_waveform(**request)
    from_time, _ = waveform.get_fd_waveform_from_td(**request)
    from_frequency, _ = waveform.get_td_waveform_from_fd(**request)
    from_frequency.resize(16 * 512)
    spectrum.resize(16 * 256 + 1)
    from_time.resize(len(spectrum))
    for other in (from_time, from_frequency):
        assert match(spectrum, other, low_frequency_cutoff=f_lower)[0] > 0.998
