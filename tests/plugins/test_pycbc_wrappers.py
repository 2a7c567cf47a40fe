"""What pycbc builds on top of an approximant."""

import h5py
import numpy as np
import pytest
from pycbc.filter import overlap, sigma
from pycbc.tmpltbank.bank_output_utils import output_bank_to_hdf
from pycbc.waveform import get_fd_waveform_from_td
from support.data import NAME, SOURCE, difference, fd, td

from factorized_spin_pn.plugins.pycbc_entry import IMR

both = pytest.mark.parametrize("name", [NAME, IMR])


@both
def test_interp_is_the_plain_spectrum_in_single_precision(name):
    """The highest harmonic lasts longer than 1 / delta_f, which pycbc's interpolation crops."""
    light = {"mass1": 1.4, "mass2": 1.3, "delta_f": 1 / 256, "f_final": 512}
    interpolated = fd(approximant=f"{name}_INTERP", **light)
    assert [series.dtype for series in interpolated] == [np.complex64] * 2
    assert difference(interpolated, fd(approximant=name, **light)) < 1e-7
    assert difference(fd(approximant=f"{name}_INTERP", dtype=complex), fd(approximant=name)) == 0


@pytest.mark.parametrize("changes", [{"inclination": 0}, {"mode_array": "22"}])
def test_pycbcs_transform_of_the_time_series_is_the_spectrum_if_only_m_2_radiates(changes):
    changes = changes | {"mass1": 20, "mass2": 4, "f_lower": 20, "delta_f": 1 / 32}
    transformed, _ = get_fd_waveform_from_td(approximant=NAME, **SOURCE | changes)
    plus, _ = fd(**changes)
    plus.resize(len(transformed))
    band = {"low_frequency_cutoff": 22, "high_frequency_cutoff": 120}
    assert overlap(transformed, plus, **band) > 0.999
    assert sigma(transformed, **band) == pytest.approx(sigma(plus, **band), rel=0.01, abs=0)


@pytest.mark.parametrize("edge", [100, 400], ids=["in the tail", "beyond every harmonic"])
def test_multiband_may_start_a_band_beyond_the_end(edge):
    heavy = {"mass1": 40, "mass2": 35, "f_ref": 30, "f_final": 1024, "delta_f": 1 / 16}
    bands = {"bands": str(edge), "lengths": "8", "overlap": 2, "distance": 1e-20}
    found, _ = fd(approximant="multiband", base_approximant=NAME, **heavy, **bands)
    plus, _ = fd(distance=1e-20, **heavy)
    assert overlap(found.astype(complex), plus) > 0.999


@both
def test_a_bank_is_written_with_its_durations(name, tmp_path):
    rows, options = [(12.0, 7.0, 0, 0), (3.0, 1.4, 0, 0)], {"f_low": 30, "output_f_final": False}
    path = str(tmp_path / "bank.hdf")
    output_bank_to_hdf(path, rows, options, approximant=name, output_duration=True)
    with h5py.File(path) as bank:
        for (mass1, mass2, *_), duration in zip(rows, bank["template_duration"], strict=True):
            plus, _ = td(approximant=name, mass1=mass1, mass2=mass2, spin1z=0, spin2z=0)
            assert 1 < duration / plus.duration < 1.2
