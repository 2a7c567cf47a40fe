"""How pycbc loads the plugin, what it passes, and what it expects back."""

import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pycbc.io import FieldArray
from pycbc.waveform import (
    get_fd_waveform,
    get_td_waveform,
    get_waveform_end_frequency,
    get_waveform_filter_length_in_time,
)
from support.data import NAME, SIGNALS, SOURCE, arrays, difference, every_signal, fd, sequence, td

from factorized_spin_pn.plugins.pycbc_entry import IMR
from factorized_spin_pn.sampling import programs

ENTRY_MODULES = ["", ".plugins", ".plugins.pycbc_entry", ".plugins.pycbc_last"]

both = pytest.mark.parametrize("name", [NAME, IMR])


def python(code, **options):
    return subprocess.run(
        [sys.executable, "-B", "-c", code], check=True, capture_output=True, text=True, **options
    ).stdout


@pytest.mark.parametrize(
    "first", ["pycbc.waveform", *("factorized_spin_pn" + x for x in ENTRY_MODULES[2:])]
)
def test_any_import_order_keeps_our_time_domain_and_loads_only_the_entry_modules(first):
    printed = python(
        f"import sys, {first}\n"
        "from pycbc.waveform.waveform import cpu_td\n"
        f"print(cpu_td['{NAME}'].__name__, cpu_td['{IMR}'].__name__)\n"
        "print(*sorted(name for name in sys.modules if name.startswith('factorized_spin_pn')))"
    )
    inspiral, merger, *loaded = printed.split()
    assert (inspiral, merger) == ("td", "imr_td")
    assert loaded == ["factorized_spin_pn" + name for name in ENTRY_MODULES]


@pytest.mark.parametrize("first", ["pycbc.waveform", "factorized_spin_pn" + ENTRY_MODULES[3]])
def test_either_import_order_gives_modes_and_templates(first):
    code = f"""
import {first}, numpy, pycbc.waveform as w
for name in "{NAME}", "{IMR}":
    request = dict(approximant=name, mass1=9, mass2=8, f_lower=40, delta_t=1e-3, delta_f=1)
    buffer = numpy.zeros(100, "complex64")
    print(len(w.get_td_waveform_modes(**request)), len(w.get_fd_waveform_modes(**request)))
    print(numpy.shares_memory(w.get_waveform_filter(buffer, **request).numpy(), buffer))
"""
    assert python(code).split() == ["28", "28", "True", "14", "14", "True"]


def test_nothing_is_written_and_no_home_is_needed(tmp_path):
    code = f"""
import os, sys
import pycbc.waveform as w
def watch(event, arguments):
    writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR | os.O_CREAT)
    if writes or event in ("os.mkdir", "subprocess.Popen"):
        print(event, arguments)
sys.addaudithook(watch)
for name in "{NAME}", "{IMR}":
    request = dict(approximant=name, mass1=9, mass2=8, f_lower=40, delta_t=1e-3, delta_f=1)
    print(len(w.get_td_waveform(**request)), len(w.get_fd_waveform(**request)))
"""
    home = {"HOME": str(tmp_path / "none" / "such")}
    assert python(code, cwd=tmp_path, env=os.environ | home) == "2 2\n" * 2


def test_older_constants_in_astropy_change_nothing():
    code = f"""
import astropy
astropy.physical_constants.set("codata2010")
astropy.astronomical_constants.set("iau2012")
from pycbc.waveform import get_td_waveform
print(get_td_waveform(approximant="{NAME}", f_lower=30, delta_t=1 / 4096, **{SOURCE})[0][0])
"""
    assert float(python(code)) == td()[0][0]


@pytest.mark.parametrize(
    "spelling",
    [
        "22 33", "2-2 3+3", [22, 33], [22.0, 33.0], ["22", "33"], (22, 33), ("22", "33"),
        ((2, 2), (3, 3)), [[2, 2], [3, -3]], [(3, 3), (2, 2), (2, -2)], {(2, 2), (3, 3)},
        np.array([22, 33]), np.array([[2, 2], [3, 3]]), np.array([[2.0, 2.0], [3.0, 3.0]]),
        [np.int64(22), np.int32(33)], [(np.int64(2), np.int64(2)), np.array([3, 3])],
        [["2", "2"], ["3", "-3"]], np.array([[b"2", b"2"], [b"3", b"3"]]),
    ],
    ids=repr,
)  # fmt: skip
@both
def test_spellings_of_two_modes(name, spelling):
    expected = fd(approximant=name, mode_array=[(2, 2), (3, 3)])
    assert difference(fd(approximant=name, mode_array=spelling), expected) == 0


@pytest.mark.parametrize(
    "spelling", [22, 22.0, "22", (2, 2), (2, -2), np.int64(22), np.float32(22)]
)
def test_spellings_of_one_mode(spelling):
    assert difference(fd(mode_array=spelling), fd(mode_array=[(2, 2)])) == 0


@both
def test_what_configuration_files_leave(name):
    words = {"fspn_taper": "False", "fspn_model": "None", "lambda1": "None", "f_ref": "None"}
    numbers = {"phase_order": -1.0, "ell_max": 5.0, "lambda2": 0.0, "mass1": "12", "spin1x": "0"}
    found = td(approximant=name, **words, **numbers, fspn_resummation=b"rho_f")
    assert difference(found, td(approximant=name)) == 0


@every_signal
def test_a_row_of_a_bank_in_single_precision(signal):
    words = {name: x for name, x in signal.items() if isinstance(x, str)}
    source = {name: x for name, x in (SOURCE | signal).items() if name not in words}
    columns = {name: np.float32([0]) for name in ("spin1x", "lambda1", "f_final")}
    columns |= {name: np.float32([0.25]) for name in ("alpha", "chi", "eta", "model", "source")}
    columns |= {name: np.float32([value]) for name, value in source.items()}
    row = FieldArray.from_kwargs(**columns)[0]
    request = {
        "f_lower": np.float32(30),
        "delta_f": 1 / 8,
        "delta_t": 1 / 4096,
        "distance": 1.7e-21,
    }
    doubles = {name: float(np.float32(value)) for name, value in source.items()}
    for generate in (get_td_waveform, get_fd_waveform):
        found = generate(row, **words, **request)
        assert difference(found, generate(**words, **doubles | request)) == 0
        assert found[0].precision == "double"


@pytest.mark.parametrize("generate", [td, fd, lambda **k: sequence([30.0, 40.0], **k)])
@every_signal
def test_outputs_are_fresh_and_independent(signal, generate):
    plus, cross = generate(**signal, return_hc=False)
    expected = arrays((plus, cross))
    plus *= 0
    plus.resize(5)
    assert np.array_equal(cross.numpy(), expected[1])
    assert np.array_equal(arrays(generate(**signal)), expected)


@every_signal
def test_a_grid_starts_at_zero_is_zero_outside_its_band_and_agrees_with_a_sequence(signal):
    plus, _ = fd(**signal, f_ref=35)
    top = get_waveform_end_frequency(**SOURCE | signal)
    f = plus.sample_frequencies.numpy()
    assert (f[0], float(plus.epoch)) == (0, -8)
    assert f[-1] == pytest.approx(top, abs=1 / 8)
    assert np.array_equal(plus.numpy() != 0, f >= 30)
    longer, _ = fd(**signal, f_ref=35, f_final=2 * top)
    assert not longer.numpy()[len(plus) :].any()
    some, _ = sequence(f[240::97].copy(), **signal, f_ref=35)
    np.testing.assert_allclose(some.numpy(), plus.numpy()[240::97], rtol=1e-6, atol=1e-31)


@pytest.mark.parametrize("masses", [(12, 7), (60, 5), (90, 90)])
@every_signal
def test_the_length_is_positive_falls_for_ever_and_covers_the_series(signal, masses):
    """pycbc lowers f_lower until the length has grown by half, so it must never be flat."""
    binary = {"spin1z": 0.3, "spin2z": -0.2, **signal, "mass1": masses[0], "mass2": masses[1]}
    starts = np.geomspace(5, 5000, 40)
    lengths = [get_waveform_filter_length_in_time(f_lower=f, **binary) for f in starts]
    assert lengths[-1] > 0
    assert (np.diff(lengths) < 0).all()
    plus, _ = td(f_lower=5, delta_t=1 / 64, **binary)
    assert 1 < lengths[0] / plus.duration < 1.2


def signals(mass):
    pairs = [generate(**x | {"mass1": mass}) for generate in (td, fd) for x in SIGNALS.values()]
    return np.concatenate([arrays(pair).ravel() for pair in pairs])


@pytest.mark.filterwarnings("ignore:.*fork")
def test_results_are_identical_in_a_forked_pool_and_in_threads():
    masses = np.linspace(5, 20, 12).tolist()
    expected = list(map(signals, masses))
    with multiprocessing.get_context("fork").Pool(2) as pool:
        forked = pool.map(signals, masses)
    programs.node_program.cache_clear()  # so that the threads race to record, too
    with ThreadPoolExecutor(6) as pool:
        threaded = list(pool.map(signals, masses))
    assert all(map(np.array_equal, forked, expected))
    assert all(map(np.array_equal, threaded, expected))
