"""Arrays of binaries in `spectrum`: equal to the loop, whatever the model and the threads."""

import itertools
import re
import signal
import threading
import tracemalloc

import astropy.units as u
import numpy as np
import pytest

import factorized_spin_pn as fspn
from factorized_spin_pn._kernels import loops

FREQUENCIES = np.r_[0, np.geomspace(2000, 20, 40)] * u.Hz
OBSERVER = ["distance", "inclination", "coa_phase", "long_asc_nodes"]


def population(count, seed=0):
    uniform = np.random.default_rng(seed).uniform
    return {
        "mass1": uniform(1, 20, count) * u.Msun,
        "mass2": (uniform(1, 20, count) * u.Msun).to(u.kg),
        "spin1z": uniform(-0.95, 0.95, count),
        "spin2z": uniform(-0.95, 0.95, count).astype(np.float32),
        "distance": uniform(0.1, 2, count) * u.Gpc,
        "inclination": uniform(0, 180, count) * u.deg,
        "coa_phase": uniform(-7, 7, count),
        "long_asc_nodes": uniform(0, 1, count).tolist(),
        "f_ref": uniform(0, 2, count).astype(int) * 25 * u.Hz,
    }


def assert_equals_the_loop(arrays, frequencies=FREQUENCIES, **options):
    found = fspn.spectrum(**arrays, frequencies=frequencies, **options)
    shape = np.broadcast_shapes(*map(np.shape, arrays.values()))
    assert found.plus.shape == found.cross.shape == shape + frequencies.shape
    assert (found.empty.shape, found.plus.unit) == (shape, u.s)
    for index in np.ndindex(shape):
        one = {name: np.broadcast_to(x, shape, subok=True)[index] for name, x in arrays.items()}
        pair = np.array([found.plus[index], found.cross[index]])
        assert found.empty[index] == (not pair.any())
        try:
            single = fspn.spectrum(**one, frequencies=frequencies, **options)
        except fspn.NoWaveformError:
            assert found.empty[index]
        else:
            assert single.empty == found.empty[index]
            np.testing.assert_allclose(pair, [single.plus.value, single.cross.value], rtol=1e-9)
    return found


@pytest.mark.parametrize(
    "options",
    [
        {},
        {"model": "pan2011", "ell_max": 8},
        {"model": "teukolsky"},
        {"merger": True},
        {"merger": True, "model": "teukolsky"},
        {"merger": True, "mode_array": "33", "workers": 2},
    ],
    ids=str,
)
def test_the_result_equals_the_loop(options):
    assert not assert_equals_the_loop(population(12), **options).empty.any()


@pytest.mark.parametrize("merger", [False, True])
def test_stars_and_black_holes_mix(merger):
    matter = {"lambda1": [0, 300, 0, 0.5, 0], "lambda2": [0, 0, 700, 9, 0]}
    matter |= {"dquad_mon1": [0, 0, 0, 2, 3]}
    assert_equals_the_loop(population(5) | matter, workers=-1, merger=merger)


def test_shapes_broadcast():
    arrays = {"mass1": [[9], [12]] * u.Msun, "mass2": 7 * u.Msun, "spin2z": [-0.5, 0, 0.5]}
    assert_equals_the_loop(arrays, FREQUENCIES[1:].reshape(5, 8).T)
    assert_equals_the_loop(arrays, 30 * u.Hz)
    assert_equals_the_loop(arrays, [] * u.Hz)
    assert_equals_the_loop(arrays | {"spin2z": []}, workers=2)


@pytest.mark.parametrize("merger", [False, True])
def test_a_binary_with_nothing_in_band_keeps_its_row(merger):
    arrays = {
        "mass1": [10, 9000, 10, 10, 10] * u.Msun,
        "mass2": 10 * u.Msun,
        "f_lower": [0, 20, 30, 50, 3000] * u.Hz,
        "f_final": [0, 0, 100, 40, 0] * u.Hz,
    }
    found = assert_equals_the_loop(arrays, merger=merger)
    assert found.empty.tolist() == [False, True, False, True, True]


@pytest.mark.parametrize(
    "options",
    [{"ell_max": 8}, {"lambda1": 200}, {"merger": True}, {"merger": True, "mode_array": "33"}],
    ids=str,
)
def test_a_binary_seen_by_several_observers_equals_the_loop(options):
    binaries = {"mass1": [9, 4000, 3] * u.Msun, "mass2": 5 * u.Msun, "spin1z": [0.1, 0.2, 0.3]}
    observers = {name: np.expand_dims(population(3)[name], 1) for name in OBSERVER}
    observers["inclination"][0] = 0  # from where (3, 3) cannot be seen
    found = assert_equals_the_loop(
        binaries | observers, np.linspace(20, 900, 300) * u.Hz, **options
    )
    assert not found.empty[1:, ::2].any()


@pytest.mark.parametrize("layout", ["last", "first", "middle", "repeated", "tiled"])
def test_each_binary_is_evolved_once_wherever_its_observers_lie(layout, monkeypatch):
    masses, angles = np.linspace(5, 9, 6), np.linspace(0, 3, 50)
    masses, angles = {
        "last": (masses[:, None], angles),
        "first": (masses, angles[:, None]),
        "middle": (masses.reshape(2, 1, 3), angles[:, None]),
        "repeated": (masses.repeat(50), np.tile(angles, 6)),
        "tiled": (np.tile(masses, 50), angles.repeat(6)),
    }[layout]
    runs = []  # of equal binaries in a table, each of which the loops evolve once

    def count_runs(_, table, *others):
        runs.extend(len(list(run)) for _, run in itertools.groupby(table[:, 4:].tolist()))

    monkeypatch.setattr(loops, "fill_rows", count_runs)
    request = {"mass1": masses * u.Msun, "mass2": 4 * u.Msun, "inclination": angles}
    fspn.spectrum(**request, frequencies=FREQUENCIES, workers=2)
    assert runs == [50] * 6


def test_threads_change_nothing():
    request = population(1500) | {"frequencies": FREQUENCIES[::8], "mode_array": "22"}
    one, three = (fspn.spectrum(**request, workers=n) for n in (1, 3))
    assert np.array_equal(one.plus, three.plus)
    assert np.array_equal(one.cross, three.cross)


@pytest.mark.parametrize(
    ("name", "value", "options", "message"),
    [
        ("mass1", -1 * u.Msun, {}, "mass1 = -1.0, but it must be positive"),
        ("mass1", 1e8 * u.Msun, {}, "mass1 / mass2"),
        ("mass1", 1e5 * u.Msun, {"merger": True}, "a mass ratio from 0.001 to 1000"),
        ("spin1z", 1.5, {}, "spin1z = 1.5"),
        ("spin1z", 0.999, {"model": "teukolsky", "mass1": 1e4 * u.Msun}, "spin1z = 0.999"),
        ("coa_phase", np.nan, {}, "coa_phase = nan, but it must be finite"),
        ("f_ref", 1e-30 * u.Hz, {}, "f_ref = 1e-30"),
        ("lambda1", -3, {}, "lambda1 = -3.0"),
        ("lambda2", 5, {"model": "pan2011"}, "lambda2 = 5.0"),
    ],
)
def test_a_bad_value_is_named_with_its_index(name, value, options, message):
    arrays = population(5000) | {"lambda1": np.zeros(5000), "lambda2": np.zeros(5000)}
    arrays[name][[4500, 4999]] = value
    with pytest.raises(ValueError, match=re.escape(message) + ".*at index 4500"):
        fspn.spectrum(**arrays | options, frequencies=FREQUENCIES)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"spin1z": [[0], [0], [2]]}, "at index (2, 0)"),
        ({"spin1z": [0, 0, 0]}, "mass1 (2,), spin1z (3,)"),
        ({"spin1z": [1j, 0]}, "spin1z = [1j, 0], but it must be an array of real numbers"),
        ({"spin1z": [[0], [0, 0]]}, "spin1z"),
        ({"spin1z": np.ma.masked_equal([0, 1], 1)}, "nothing is masked"),
        ({"mass2": [3, 4]}, "astropy Quantity"),
        ({"mass2": None}, "mass2 = None"),
        ({"workers": 0}, "workers = 0"),
        ({"workers": 1.5}, "workers = 1.5"),
        ({"workers": -999}, "workers = -999"),
        ({"merger": "no"}, "merger = 'no', but it must be True or False"),
        ({"spin1z": np.broadcast_to(0.0, (2**24, 1))}, "33554432 binaries at 41 frequencies"),
    ],
)
def test_other_refusals(changes, message):
    request = {"mass1": [9, 12] * u.Msun, "mass2": 7 * u.Msun, "frequencies": FREQUENCIES}
    with pytest.raises(ValueError, match=re.escape(message)):
        fspn.spectrum(**request | changes)


def test_too_many_binaries_are_refused_before_anything_is_allocated():
    masses = u.Quantity(np.broadcast_to(10.0, (10**6, 10**6)), u.Msun, copy=False)
    with pytest.raises(ValueError, match=r"the limit is 2\^29"):
        fspn.spectrum(mass1=masses, mass2=7 * u.Msun, frequencies=FREQUENCIES)


def test_memory_is_the_outputs_and_a_constant(monkeypatch):
    monkeypatch.setattr(loops, "fill_rows", lambda *_: None)
    masses = np.linspace(5, 9, 500) * u.Msun
    tracemalloc.start()
    found = fspn.spectrum(mass1=masses, mass2=masses[:, None], frequencies=[30] * u.Hz)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * found.plus.nbytes + found.empty.nbytes + 2e6


@pytest.mark.parametrize("workers", [1, 2])
def test_ctrl_c_stops_every_thread(workers, monkeypatch):
    fill, calls = loops.fill_rows, itertools.count()

    def fill_and_interrupt(*arguments):
        if next(calls) == 30:  # by when every thread has started
            signal.pthread_kill(threading.main_thread().ident, signal.SIGINT)
        fill(*arguments)

    monkeypatch.setattr(loops, "fill_rows", fill_and_interrupt)
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    threads = threading.active_count()
    try:
        with pytest.raises(KeyboardInterrupt):
            fspn.spectrum(**population(50000), frequencies=FREQUENCIES[:2], workers=workers)
    finally:
        signal.signal(signal.SIGINT, previous)
    assert next(calls) < 300  # of 3125
    assert threading.active_count() == threads
