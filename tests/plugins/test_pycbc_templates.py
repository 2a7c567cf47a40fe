"""`get_waveform_filter` fills a search's buffer with the h+ of `get_fd_waveform`."""

import tracemalloc

import h5py
import numpy as np
import pytest
from pycbc import DYN_RANGE_FAC
from pycbc.psd import aLIGOZeroDetHighPower
from pycbc.types import zeros
from pycbc.vetoes import power_chisq_bins
from pycbc.waveform import (
    FilterBank,
    LiveFilterBank,
    NoWaveformError,
    filter_approximants,
    get_fd_waveform,
    get_template_amplitude_norm,
    get_waveform_filter,
    waveform,
    waveform_norm_exists,
)
from support.data import IMR, NAME, SOURCE, every_signal

REQUEST = SOURCE | {"f_lower": 25.0, "delta_f": 1 / 128, "distance": 1 / DYN_RANGE_FAC}
LENGTH = 1024 * 128 + 1

both = pytest.mark.parametrize("name", [NAME, IMR])


def dirty(length=LENGTH, dtype=np.complex64):
    buffer = zeros(length, dtype=dtype)
    buffer.numpy()[:] = np.nan
    return buffer


def plus(length, **request):
    series, _ = get_fd_waveform(**request)
    series.resize(length)
    return series.numpy()


def assert_equal_to_rounding(found, expected, rtol=2e-6):
    """Each sample is right, however weak, and those outside the band are exactly zero."""
    assert np.array_equal(found == 0, expected.astype(found.dtype) == 0)
    np.testing.assert_allclose(found, expected, rtol=rtol, atol=1e-37, equal_nan=False)


@pytest.mark.parametrize("inclination", [0, 0.7, np.pi / 2, np.pi])
@every_signal
def test_a_template_is_h_plus(signal, inclination):
    request = REQUEST | signal | {"inclination": inclination, "long_asc_nodes": 0.3}
    buffer = dirty()
    template = get_waveform_filter(buffer, **request)
    assert_equal_to_rounding(buffer.numpy(), plus(LENGTH, **request))
    assert np.shares_memory(template.numpy(), buffer.numpy())
    assert (len(template), template.delta_f, float(template.epoch)) == (LENGTH, 1 / 128, -128)


@both
def test_random_binaries_on_grids_from_too_coarse_to_very_fine(name):
    random = np.random.default_rng(0)
    for _ in range(40):
        mass2, length = 10 ** random.uniform(0, 1), int(2 ** random.uniform(3, 17))
        request = {"approximant": name, "distance": 1 / DYN_RANGE_FAC, "mass2": mass2}
        request |= {"mass1": mass2 * random.uniform(0.5, 4), "f_lower": random.uniform(10, 30)}
        request |= {"spin1z": random.uniform(-1, 1), "inclination": random.choice([0, 1, 2.5])}
        request |= {"delta_f": random.uniform(100, 2000) / length}
        request |= {"f_final": random.choice([0, 300.0]), "mode_array": random.choice([None, 22])}
        found = get_waveform_filter(dirty(length), **request).numpy()
        assert_equal_to_rounding(found, plus(length, **request))


@pytest.mark.parametrize(
    ("length", "changes"),
    [
        (LENGTH, {"f_final": 100.0}),
        (LENGTH, {"f_final": 5000.0}),
        (LENGTH, {"f_lower": 25.001, "f_final": 25.002}),
        (LENGTH, {"f_lower": 9000.0, "f_ref": 30.0}),
        (LENGTH, {"mode_array": 33, "inclination": 0.0}),
        (25 * 128 + 1, {}),
        (100, {}),
        (1, {}),
    ],
    ids=str,
)
@both
def test_nothing_is_left_of_the_last_template_and_nothing_spills(name, length, changes):
    request, memory = REQUEST | changes | {"approximant": name}, dirty(length + 32)
    get_waveform_filter(memory[16:-16], **request)
    assert_equal_to_rounding(memory.numpy()[16:-16], plus(length, **request))
    assert np.isnan(memory.numpy()[np.r_[:16, -16:0]]).all()


@pytest.mark.parametrize("dtype", [np.complex64, np.complex128])
@both
def test_a_template_takes_no_memory_beyond_its_buffer(name, dtype):
    buffer = dirty(dtype=dtype)
    get_waveform_filter(buffer, approximant=name, **REQUEST)
    tracemalloc.start()
    get_waveform_filter(buffer, approximant=name, **REQUEST)
    _, peak = tracemalloc.get_traced_memory()
    tracemalloc.stop()
    assert peak < buffer.nbytes / 20


@both
def test_other_kinds_of_buffer(name):
    request = REQUEST | {"approximant": name}
    expected = plus(LENGTH, **request)
    for buffer in (dirty(dtype=complex).numpy(), dirty(2 * LENGTH, complex).numpy()[::2]):
        template = get_waveform_filter(buffer, **request)
        assert_equal_to_rounding(buffer, expected, rtol=1e-12)
        assert np.array_equal(template.numpy(), buffer)
    with pytest.raises(ValueError, match=r"out\.dtype = float64, but it must be complex64 or"):
        get_waveform_filter(zeros(LENGTH), **request)


def test_a_refusal_is_that_of_the_spectrum():
    request = REQUEST | {"approximant": NAME}
    with pytest.raises(NoWaveformError, match="beyond the end of the inspiral"):
        get_waveform_filter(dirty(), **request | {"mass1": 900})
    for name, value in {"spin1x": 0.1, "fspn_taper": "start", "fspn_duration": 3}.items():
        with pytest.raises(ValueError, match=name):
            get_waveform_filter(dirty(), **request | {name: value})


@both
def test_a_template_has_its_physical_amplitude_and_no_stored_norm(name):
    """SPAtmplt's norm, amplitude and precondition are in other tables, which must not list us."""
    assert {name, f"{name}_INTERP"} <= set(filter_approximants())
    assert not waveform_norm_exists(name)
    assert get_template_amplitude_norm(approximant=name, **SOURCE) is None
    assert waveform.get_waveform_filter_precondition(name, LENGTH, 1 / 128) is None


@pytest.fixture
def bank_file(tmp_path):
    columns = {"mass1": [1.6, 30, 7], "mass2": [1.4, 9, 1.5], "spin1z": [0, 0.6, -0.4]}
    columns |= {"spin2z": [0.02, 0, 0], "lambda2": [400, 0, 900], "f_lower": [35, 20, 25]}
    with h5py.File(tmp_path / "bank.hdf", "w") as file:
        file.attrs["parameters"] = list(columns)
        file.update({name: np.float32(values) for name, values in columns.items()})
    return str(tmp_path / "bank.hdf")


BANKS = {
    "pycbc_inspiral": lambda path, name: FilterBank(
        path, LENGTH, 1 / 128, np.complex64, out=zeros(2 * LENGTH, np.complex64), approximant=name
    ),
    "pycbc_compress_bank": lambda path, name: FilterBank(
        path, LENGTH, 1 / 128, np.complex128, approximant=name
    ),
    "pycbc_live": lambda path, name: LiveFilterBank(path, 2048, 8, approximant=name),
}


@pytest.mark.parametrize("program", BANKS)
@pytest.mark.parametrize("name", [NAME, IMR, f"{IMR}_INTERP"])
def test_a_bank_gives_what_it_gives_through_get_fd_waveform(name, program, bank_file, monkeypatch):
    def read():
        bank = BANKS[program](bank_file, name)
        for template in (bank[row] for row in range(3)):
            psd = aLIGOZeroDetHighPower(len(template), template.delta_f, 10) * DYN_RANGE_FAC**2
            psd.numpy()[psd.numpy() == 0] = np.inf
            psd = psd.astype(template.numpy().real.dtype)
            exact = [template.dtype, template.delta_f, template.epoch, template.end_idx]
            exact += [template.chirp_length, template.length_in_time, template.end_frequency]
            bins = power_chisq_bins(template, 16, psd, template.f_lower)
            yield template.numpy().copy(), exact, template.sigmasq(psd), bins

    direct = list(read())
    monkeypatch.delitem(waveform._inspiral_fd_filters, name)
    for found, expected in zip(direct, read(), strict=True):
        assert_equal_to_rounding(found[0], expected[0])
        assert found[1] == expected[1]
        assert found[2] == pytest.approx(expected[2], rel=1e-6)
        assert abs(found[3] - expected[3]).max() <= 1


@pytest.mark.parametrize("distance", [1e-60, 1e30])
def test_a_template_that_its_buffer_cannot_hold_is_refused(distance):
    request = {"approximant": NAME, **SOURCE, "distance": distance, "f_lower": 30, "delta_f": 0.25}
    with pytest.raises(ValueError, match=r"^distance = .* Mpc for this template in complex64"):
        get_waveform_filter(zeros(1025, np.complex64), **request)
    wide = get_waveform_filter(zeros(1025, np.complex128), **request).numpy()
    assert 0 < abs(wide).max() < np.inf
    assert get_waveform_filter(zeros(1025, np.complex64), **request | {"distance": 1e-40})[200]
