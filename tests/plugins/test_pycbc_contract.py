"""How pycbc loads the plugin, what it passes, and what it expects back."""

import multiprocessing
import os
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest
from pycbc.io import FieldArray
from pycbc.waveform import get_fd_waveform, get_td_waveform
from support.data import NAME, SOURCE, arrays, difference, fd, sequence, td

from factorized_spin_pn.inspiral import programs

ENTRY_MODULES = ["", ".plugins", ".plugins.pycbc_entry", ".plugins.pycbc_last"]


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
        f"print(cpu_td['{NAME}'].__module__)\n"
        "print(*sorted(name for name in sys.modules if name.startswith('factorized_spin_pn')))"
    )
    generator, *loaded = printed.split()
    assert generator == "factorized_spin_pn.plugins.pycbc_entry"
    assert loaded == ["factorized_spin_pn" + name for name in ENTRY_MODULES]


def test_nothing_is_written_and_no_home_is_needed(tmp_path):
    code = f"""
import os, sys
import pycbc.waveform as w
def watch(event, arguments):
    writes = event == "open" and arguments[2] & (os.O_WRONLY | os.O_RDWR | os.O_CREAT)
    if writes or event in ("os.mkdir", "subprocess.Popen"):
        print(event, arguments)
sys.addaudithook(watch)
request = dict(approximant="{NAME}", mass1=9, mass2=8, f_lower=40, delta_t=1e-3, delta_f=1)
print(len(w.get_td_waveform(**request)), len(w.get_fd_waveform(**request)))
"""
    home = {"HOME": str(tmp_path / "none" / "such")}
    assert python(code, cwd=tmp_path, env=os.environ | home) == "2 2\n"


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
def test_spellings_of_two_modes(spelling):
    assert difference(fd(mode_array=spelling), fd(mode_array=[(2, 2), (3, 3)])) == 0


@pytest.mark.parametrize(
    "spelling", [22, 22.0, "22", (2, 2), (2, -2), np.int64(22), np.float32(22)]
)
def test_spellings_of_one_mode(spelling):
    assert difference(fd(mode_array=spelling), fd(mode_array=[(2, 2)])) == 0


def test_what_configuration_files_leave():
    words = {"fspn_taper": "False", "fspn_model": "None", "lambda1": "None", "f_ref": "None"}
    numbers = {"phase_order": -1.0, "ell_max": 5.0, "lambda2": 0.0, "mass1": "12", "spin1x": "0"}
    assert difference(td(**words, **numbers, fspn_resummation=b"rho_f"), td()) == 0


def test_a_row_of_a_bank_in_single_precision():
    columns = {name: np.float32([value]) for name, value in SOURCE.items()}
    columns |= {name: np.float32([0.25]) for name in ("alpha", "chi", "eta", "model", "source")}
    columns |= {name: np.float32([0]) for name in ("spin1x", "lambda1", "f_final")}
    row = FieldArray.from_kwargs(**columns)[0]
    request = {
        "f_lower": np.float32(30),
        "delta_f": 1 / 8,
        "delta_t": 1 / 4096,
        "distance": 1.7e-21,
    }
    doubles = {name: float(np.float32(value)) for name, value in SOURCE.items()}
    for generate in (get_td_waveform, get_fd_waveform):
        found = generate(row, approximant=NAME, **request)
        assert difference(found, generate(approximant=NAME, **doubles | request)) == 0
        assert found[0].precision == "double"


@pytest.mark.parametrize("generate", [td, fd, lambda **k: sequence([30.0, 40.0], **k)])
def test_outputs_are_fresh_and_independent(generate):
    plus, cross = generate(return_hc=False)
    expected = arrays((plus, cross))
    plus *= 0
    plus.resize(5)
    assert np.array_equal(cross.numpy(), expected[1])
    assert np.array_equal(arrays(generate()), expected)


def signal(mass):
    return np.r_[arrays(td(mass1=mass)).ravel(), arrays(fd(mass1=mass)).ravel()]


@pytest.mark.filterwarnings("ignore:.*fork")
def test_results_are_identical_in_a_forked_pool_and_in_threads():
    masses = np.linspace(5, 20, 24).tolist()
    expected = list(map(signal, masses))
    with multiprocessing.get_context("fork").Pool(2) as pool:
        forked = pool.map(signal, masses)
    programs.node_program.cache_clear()  # so that the threads race to record, too
    with ThreadPoolExecutor(6) as pool:
        threaded = list(pool.map(signal, masses))
    assert all(map(np.array_equal, forked, expected))
    assert all(map(np.array_equal, threaded, expected))
