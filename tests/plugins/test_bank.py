"""A search's template bank, read as `pycbc_inspiral` reads it."""

import h5py
import numpy as np
import pytest
from pycbc import DYN_RANGE_FAC
from pycbc.waveform import FilterBank, NoWaveformError, get_fd_waveform

from factorized_spin_pn.plugins.pycbc_entry import IMR

F_LOWER, DELTA_F, LENGTH = 35.0, 1.0, 1025


def filter_bank(path, approximant="FactorizedSpinPN"):
    options = {"approximant": approximant, "low_frequency_cutoff": F_LOWER}
    return FilterBank(str(path), LENGTH, DELTA_F, np.complex64, **options)


@pytest.fixture
def light_and_heavy(tmp_path):
    columns = {"mass1": [9.1, 300], "mass2": [3.2, 200], "spin1z": [0.3, 0], "spin2z": [-0.6, 0]}
    with h5py.File(tmp_path / "bank.hdf", "w") as file:
        file.attrs["parameters"] = list(columns)
        file.update({name: np.float32(values) for name, values in columns.items()})
    return tmp_path / "bank.hdf"


def test_every_row_of_a_real_bank_has_a_template_or_ends_below_the_band(external):
    bank = filter_bank(external / "banks" / "H1L1-BIG_TEST_BANK-1129383017-1371600.hdf")
    assert len(bank) == 12_454
    empty = []
    for row in range(len(bank)):
        try:
            template = bank[row]
        except NoWaveformError:
            empty.append(row)
            continue
        assert np.isfinite(template.numpy()).all(), row
        assert template[int(F_LOWER / DELTA_F)] != 0, row
        assert 0 < template.chirp_length < np.inf, row
    assert 0 < len(empty) < 10
    assert all(bank.end_frequency(row) < F_LOWER for row in empty)


def test_with_the_merger_every_row_of_every_real_bank_has_a_template(external):
    paths = [path for path in (external / "banks").iterdir() if "BANK" in path.name]
    assert len(paths) == 4
    for path in paths:
        bank = filter_bank(path, IMR)
        assert 0 < bank[0].chirp_length < np.inf
        for row in np.asarray(bank.table).view(np.recarray):  # far faster than indexing the bank
            plus = get_fd_waveform(row, approximant=IMR, f_lower=F_LOWER, delta_f=5)[0].numpy()
            assert np.isfinite(plus).all(), row
            assert plus[int(F_LOWER / 5)] != 0, row


def test_a_single_precision_row_is_evolved_in_double_precision(light_and_heavy):
    bank = filter_bank(light_and_heavy)
    row = {name: float(bank.table[name][0]) for name in ("mass1", "mass2", "spin1z", "spin2z")}
    plus, _ = get_fd_waveform(
        approximant="FactorizedSpinPN", f_lower=F_LOWER, delta_f=DELTA_F, **row
    )
    band = slice(int(bank.end_frequency(0) / DELTA_F))
    expected = plus.numpy() * DYN_RANGE_FAC
    np.testing.assert_allclose(bank[0].numpy()[band], expected[band], rtol=1e-6, atol=1e-12)


def test_a_heavy_row_has_no_waveform_unless_another_model_takes_it(light_and_heavy):
    with pytest.raises(NoWaveformError, match="beyond the end of the inspiral"):
        filter_bank(light_and_heavy)[1]
    mixed = filter_bank(light_and_heavy, ["FactorizedSpinPN:mtotal<30", "IMRPhenomD:else"])
    assert [mixed[row].approximant for row in (0, 1)] == ["FactorizedSpinPN", "IMRPhenomD"]
