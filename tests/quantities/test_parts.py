"""A spectrum's modes and harmonics: their sums, their signs, their times, and their laziness."""

import dataclasses
import pickle

import astropy.units as u
import lal
import numpy as np
import pykerr
import pytest
from scipy.signal.windows import tukey

import factorized_spin_pn as fspn
from factorized_spin_pn._kernels import loops
from factorized_spin_pn.quantities import parts

SOURCE = {"mass1": 7 * u.Msun, "mass2": 16 * u.Msun, "spin1z": -0.3, "spin2z": 0.5}
SOURCE |= {"distance": 300 * u.Mpc, "inclination": 1.1, "coa_phase": 0.4, "f_ref": 25 * u.Hz}
FREQUENCIES = np.r_[0, np.geomspace(20, 4000, 300)] * u.Hz
KINDS = [
    {},
    {"model": "pan2011", "ell_max": 8},
    {"model": "teukolsky"},
    {"lambda1": 40},
    {"merger": True},
    {"merger": True, "model": "teukolsky"},
    {"merger": True, "lambda1": 3000, "lambda2": 200},
    {"merger": True, "mode_array": "32 55"},
]


def spectrum(frequencies=FREQUENCIES, **changes):
    return fspn.spectrum(**SOURCE | changes, frequencies=frequencies)


def everything(found):
    harmonics = found.harmonics.values()
    return [*found.modes.values(), *(x for h in harmonics for x in (h.plus, h.cross, h.times))]


def assert_close(found, expected):
    assert (found.shape, found.unit) == (expected.shape, expected.unit)
    assert (abs(found - expected) <= 1e-11 * abs(expected).max(initial=0)).all()


@pytest.mark.parametrize("options", KINDS, ids=str)
def test_modes_and_harmonics_sum_to_the_strain(options):
    found, turned = spectrum(**options), spectrum(**options, long_asc_nodes=0.3)
    angles = SOURCE["inclination"], np.pi / 2 - SOURCE["coa_phase"]
    for m, harmonic in found.harmonics.items():
        modes = {ell: mode for (ell, other), mode in found.modes.items() if other == -m}
        for sign in (1, -1):  # by the symmetry of the orbit's plane, the second gives h+ + i hx
            weights = {
                x: lal.SpinWeightedSphericalHarmonic(*angles, -2, x, -sign * m) for x in modes
            }
            if sign < 0:
                weights = {ell: (-1) ** ell * np.conj(y) for ell, y in weights.items()}
            summed = sum(weights[ell] * modes[ell] for ell in modes)
            assert_close(summed, harmonic.plus - sign * 1j * harmonic.cross)
    assert_close(sum(x.plus for x in turned.harmonics.values()), turned.plus)
    assert_close(sum(x.cross for x in turned.harmonics.values()), turned.cross)


@pytest.mark.parametrize(("merger", "top"), [(False, 20), (True, 300)])
def test_a_mode_is_the_fourier_transform_of_that_of_the_time_series(merger, top):
    step = 1 / 8192 * u.s
    series = fspn.waveform(**SOURCE, f_lower=14 * u.Hz, delta_t=step, merger=merger)
    window = tukey(len(series.times), 0.3 if merger else 0.04)
    window[len(window) // 2 :] **= not merger
    for ell, m in spectrum(merger=merger).modes:
        f = np.geomspace(11, top, 6) * -m * u.Hz
        kernel = np.exp(-2j * np.pi * np.outer(f, series.times).value) * window * step
        found = spectrum(f, merger=merger).modes[ell, m]
        assert abs(kernel @ series.modes[ell, m] / found - 1).max() < 1e-2
        assert abs(kernel @ series.modes[ell, -m] / found).max() < 1e-2


def test_only_the_chosen_modes_of_negative_m_are_keys():
    found = spectrum(mode_array="21 33", merger=True, inclination=0)
    assert (list(found.modes), list(found.harmonics)) == ([(2, -1), (3, -3)], [1, 3])
    assert found.empty  # nothing reaches the axis, but the modes do not depend on that
    assert_close(found.modes[3, -3], spectrum(mode_array="33", merger=True).modes[3, -3])
    for key in [(3, 3), (2, -2), 2]:
        with pytest.raises(KeyError, match="m < 0"):
            found.modes[key]
    with pytest.raises(KeyError, match="no harmonic -3: only 1, 3"):
        found.harmonics[-3]


@pytest.mark.parametrize("options", [*KINDS[:-1], {"merger": True, "mass2": 700 * u.Msun}], ids=str)
def test_times_are_those_of_the_time_series(options):
    total = (SOURCE | options)["mass2"] / (16 * u.Msun)
    band = {"f_lower": 25 * u.Hz / total, "delta_t": total / 8192 * u.s, "f_ref": None}
    series = fspn.waveform(**SOURCE | options | band)
    chosen = series.times < 0
    for m in (1, 2, 5):
        f = series.frequency[chosen] * m / 2
        times = spectrum(f, **options | {"f_ref": None}).harmonics[m].times
        # Near the peak, the error is 1e-5 of some 20 M.
        limits = {"rtol": 1e-5, "atol": 2e-8 * total * u.s}
        assert u.allclose(times, series.times[chosen], **limits)


@pytest.mark.parametrize("lambda2", [0, 2000])
@pytest.mark.parametrize("merger", [False, True])
def test_times_are_finite_and_never_fall(merger, lambda2):
    uniform = np.random.default_rng(0).uniform
    binaries = {
        "mass1": 10 ** uniform(0.5, 3, 60) * u.Msun,
        "mass2": 3 * u.Msun,
        "lambda2": lambda2,
    }
    binaries |= {name: uniform(-1.2, 1.2, 60).clip(-1, 1) for name in ("spin1z", "spin2z")}
    f = np.r_[0, np.geomspace(1, 3e4, 3000), 1e300] * u.Hz
    found = spectrum(f, **binaries, merger=merger, f_lower=5 * u.Hz, f_final=900 * u.Hz)
    for harmonic in found.harmonics.values():
        times = harmonic.times.to_value(u.s)
        assert np.isfinite(times).all()
        assert (np.diff(times) >= 0).all()
        assert (times[:, f <= 5 * u.Hz] == times[:, :1]).all()
        assert ((times[:, -1] > 0) if merger else (times[:, -1] == 0)).all()


def test_times_stop_one_damping_time_after_the_peak():
    hole = fspn.remnant(**{name: SOURCE[name] for name in ("mass1", "mass2", "spin1z", "spin2z")})
    expected = pykerr.qnmtau(hole.mass.to_value(u.Msun), float(hole.spin), 2, 2, 0) * u.s
    assert u.isclose(spectrum(merger=True).harmonics[2].times[-1], expected, rtol=1e-3)


@pytest.mark.parametrize("frequencies", [[], [0], 30, [[30, 0], [900, 21]]], ids=str)
@pytest.mark.parametrize("mass1", [7, [7, 8]], ids=str)
def test_parts_have_the_shape_of_the_spectrum(frequencies, mass1):
    found = spectrum(frequencies * u.Hz, mass1=mass1 * u.Msun, merger=True)
    assert {(x.shape, x.unit) for x in everything(found)} == {(found.plus.shape, u.s)}
    assert all(np.isfinite(x).all() for x in everything(found))


@pytest.mark.parametrize("options", [{"ell_max": 4}, {"merger": True, "workers": 2}], ids=str)
def test_the_parts_of_arrays_equal_the_loop(options):
    masses, distances, angles = [7, 9, 5000] * u.Msun, [[1], [40]] * u.Mpc, [[0], [2]]
    found = everything(spectrum(**options, mass1=masses, distance=distances, inclination=angles))
    for view, k in np.ndindex(2, 2):
        one = {"mass1": masses[k], "distance": distances[view, 0], "inclination": angles[view][0]}
        for whole, expected in zip(found, everything(spectrum(**options, **one)), strict=True):
            assert_close(whole[view, k], expected)
    assert not any(
        x[:, 2].value.any() for x in found if x.dtype == complex
    )  # it ends below the band


@pytest.mark.parametrize("merger", [False, True])
def test_a_long_part_is_computed_alone(merger, monkeypatch):
    expected = everything(spectrum(merger=merger))
    monkeypatch.setattr(parts, "_MAX_BATCH_FREQUENCIES", 10)
    for found, value in zip(everything(spectrum(merger=merger)), expected, strict=True):
        assert_close(found, value)


def test_parts_cost_nothing_until_read_and_are_computed_once(monkeypatch):
    fill, calls = loops.fill_rows, []
    monkeypatch.setattr(loops, "fill_rows", lambda *given: calls.append(fill(*given)))
    found = spectrum(merger=True)
    assert (len(found.modes), len(found.harmonics), (2, -2) in found.modes) == (7, 5, True)
    assert not calls
    everything(found), everything(found)
    assert len(calls) == 3


def test_later_changes_to_the_inputs_do_not_reach_the_parts():
    arrays = {"mass1": [7.0, 8] * u.Msun, "spin1z": np.array([0.1, 0.2]), "coa_phase": [0, 1]}
    arrays |= {"frequencies": FREQUENCIES.copy()}
    modes = [(2, 2), (3, 3)]
    expected, found = (
        everything(spectrum(**arrays, mode_array=modes)),
        spectrum(**arrays, mode_array=modes),
    )
    for array in arrays.values():
        array[1] *= 2
    modes.pop()
    assert all(map(np.array_equal, everything(found), expected))


@pytest.mark.parametrize("mass1", [7, [7, 8]], ids=str)
def test_a_spectrum_pickles_with_its_parts(mass1):
    found = spectrum(mass1=mass1 * u.Msun, merger=True, mode_array=iter([(2, 2), (3, 3)]))
    copy = pickle.loads(pickle.dumps(found))
    assert all(map(np.array_equal, everything(copy), everything(found)))


def test_a_spectrum_made_of_four_fields_has_no_parts():
    found = spectrum()
    for other in fspn.Spectrum(*dataclasses.astuple(found)), dataclasses.replace(found, empty=True):
        copy = pickle.loads(pickle.dumps(other))
        assert np.array_equal(copy.plus, found.plus)
        with pytest.raises(AttributeError, match="only a Spectrum that `spectrum` returned"):
            _ = copy.modes


def spoil(array):
    array <<= u.mHz if array.unit == u.Hz else u.ms
    array[...] = 0


@pytest.mark.parametrize("small", [0, 2**16], ids=["given away", "copied"])
@pytest.mark.parametrize("mass1", [7, [7, 8]], ids=str)
def test_changing_a_returned_array_changes_no_other_and_no_later_read(mass1, small, monkeypatch):
    monkeypatch.setattr(parts, "_SMALL_ARRAY", small)
    expected = everything(spectrum(mass1=mass1 * u.Msun, merger=True))
    found = spectrum(mass1=mass1 * u.Msun, merger=True)
    for array in found.frequencies, found.plus, found.cross:
        spoil(array)
    for _ in range(3):
        for array, value in zip(everything(found), expected, strict=True):
            assert_close(array, value)
            spoil(array)


def test_changing_a_time_series_changes_none_of_its_other_parts():
    def series():
        return fspn.waveform(**SOURCE, f_lower=60 * u.Hz, delta_t=u.s / 2048)

    expected, found = series(), series()
    found.plus = found.plus[:10]
    found.modes[2, 2][:] = 0
    assert_close(found.times, expected.times)
    spoil(found.times)
    assert_close(found.frequency, expected.frequency)
    assert_close(found.modes[2, 2], expected.modes[2, 2])


def test_a_missing_mode_says_how_to_get_it():
    with pytest.raises(KeyError, match=r"m < 0, so use modes\[3, -3\]"):
        spectrum().modes[3, 3]
    with pytest.raises(KeyError, match="with mode_array or ell_max"):
        spectrum().modes[6, -6]
    merger = fspn.waveform(**SOURCE, f_lower=60 * u.Hz, delta_t=u.s / 2048, merger=True)
    for modes in merger.modes, spectrum(merger=True).modes:
        with pytest.raises(KeyError, match=r"A merger has only the modes 22 .* merger=False"):
            modes[3, 1]


@pytest.mark.parametrize("merger", [False, True])
def test_the_derivative_of_a_harmonic_is_that_of_its_modes(merger):
    """The manual's recipe, against a plain difference of the harmonic."""
    f, step = np.geomspace(25, 200, 40) * u.Hz, 1e-6
    modes = [key for key in spectrum(f, merger=merger).modes if key[1] == -3]
    request = SOURCE | {"frequencies": f, "merger": merger, "mode_array": modes}
    found = fspn.derivatives(by="spin2z", **request)["spin2z"].plus
    above, below = (
        spectrum(f, merger=merger, spin2z=0.5 + x).harmonics[3].plus for x in (step, -step)
    )
    assert abs(found - (above - below) / (2 * step)).max() < 1e-5 * abs(found).max()
