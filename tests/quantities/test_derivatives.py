"""`fspn.derivatives`, against a method that shares no step with it."""

import inspect

import astropy.units as u
import numpy as np
import pytest
from pycbc.waveform import get_waveform_end_frequency
from support.fisher import changed, converged, errors, pair, with_units

import factorized_spin_pn as fspn
from factorized_spin_pn._kernels import loops
from factorized_spin_pn.inputs.parameters import checked_binary
from factorized_spin_pn.sampling.evolution import Evolution
from factorized_spin_pn.theory.universal import resolved_quadrupole

VIEW = {"inclination": 0.8, "coa_phase": 0.4}
HOLES = VIEW | {"mass1": 36.0, "mass2": 22.0, "spin1z": 0.4, "spin2z": -0.3}
MERGER = HOLES | {"merger": True}
STARS = VIEW | {"mass1": 1.5, "mass2": 1.3, "spin1z": 0.04, "spin2z": -0.02}
STARS |= {"lambda1": 300.0, "lambda2": 650.0}
TORN = MERGER | {"mass1": 5.0, "mass2": 1.3, "spin1z": 0.8, "lambda2": 800.0}
EXTREME = HOLES | {"mass1": 1e6, "mass2": 10.0, "spin1z": 0.9, "model": "teukolsky"}
BODIES = ["chirp_mass", "mass_ratio", "spin1z", "spin2z"]
TIDES = ["lambda1", "lambda2"]
ANGLES = ["inclination", "coa_phase", "long_asc_nodes"]
ALL = [*BODIES, "mass1", "mass2", *TIDES, "dquad_mon1", "dquad_mon2", "distance", *ANGLES]
BAND = np.geomspace(10, 1000, 50)


def ours(binary, f, by):
    found = fspn.derivatives(by=by, **with_units(binary, f))
    return [pair(found[name]) for name in by]


def width(binary, name):
    """For `converged`: hundreds to millions of times the package's step, where rounding counts."""
    mass1, mass2 = binary["mass1"], binary["mass2"]
    if name.startswith("lambda"):
        return 1e-3 * (50 + binary.get(name, 0))
    if "mass" in name:
        return 1e-5 * (mass2 / mass1 if name == "mass_ratio" else binary.get(name, mass2))
    if mass1 > 1e4 * mass2:
        return 3e-5 if name == "spin1z" else 0.03
    return 5e-4


def ends(binary):
    signal = Evolution(checked_binary(binary, merger=binary.get("merger", False))).signal
    return np.array([loops.top(signal, m) for m in range(1, 6)])


def clear_of_ends(binary, f):
    """`converged` would straddle them."""
    return f[(abs(f[:, None] / ends(binary) - 1) > 5e-3).all(axis=1)]


def difference(found, expected):
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


def last_year(binary):
    evolution = Evolution(checked_binary(binary))
    f = np.linspace(0.1, 1, 1000) * evolution.f_end
    first = f[np.argmin([abs(evolution.time_before(x) - u.yr.to(u.s)) for x in f])]
    return np.linspace(first, 2.5 * evolution.f_end, 500)


FORECASTS = {
    "a merger": (MERGER, np.geomspace(5, 1024, 300)),
    "a light merger": (MERGER | {"mass1": 6.0, "mass2": 5.9}, np.geomspace(3, 2048, 300)),
    "equal masses": (MERGER | {"mass2": 36.0}, np.geomspace(5, 1024, 300)),
    "an inspiral": (HOLES | {"model": "pan2011"}, np.geomspace(5, 300, 300)),
    "two stars": (STARS, np.geomspace(3, 4096, 300)),
    "a hole and a star": (
        HOLES | {"mass1": 7.0, "mass2": 1.4, "lambda2": 500.0},
        np.geomspace(3, 4096, 300),
    ),
    "two stars that merge": (STARS | {"merger": True}, np.geomspace(3, 4096, 300)),
    "a torn star": (TORN, np.geomspace(3, 4096, 300)),
    "a small hole that merges": (
        MERGER | {"mass1": 600.0, "mass2": 2.0, "model": "teukolsky"},
        np.geomspace(3, 200, 300),
    ),
    "an extreme ratio": (EXTREME, last_year(EXTREME)),
    "a retrograde one": (EXTREME | {"spin1z": -0.5}, last_year(EXTREME | {"spin1z": -0.5})),
    "its (2, 2) alone": (EXTREME | {"mode_array": 22}, last_year(EXTREME)),
}


@pytest.mark.parametrize("masses", [BODIES[:2], ["mass1", "mass2"]], ids=" ".join)
@pytest.mark.parametrize("case", FORECASTS)
def test_fisher_errors_are_converged(case, masses):
    binary, f = FORECASTS[case]
    f = clear_of_ends(binary, f)
    by = [*masses, "spin1z", "spin2z", *(binary.keys() & TIDES), "coa_phase", "inclination"]
    expected = errors(binary, f, [converged(binary, f, name, width(binary, name)) for name in by])
    assert errors(binary, f, ours(binary, f, by)) == pytest.approx(expected, rel=0.01, abs=0)


@pytest.mark.parametrize("name", ALL)
@pytest.mark.parametrize("together", [False, True])
def test_each_parameter_in_its_unit(name, together):
    binary = STARS | {"spin1z": 0.3, "dquad_mon1": 2.0, "dquad_mon2": 4.0, "distance": 40.0}
    binary |= {"long_asc_nodes": 0.3, "f_ref": 300.0}
    f = clear_of_ends(binary, 4 * BAND)
    found = fspn.derivatives(by=ALL if together else name, **with_units(binary, f))[name]
    assert difference(pair(found), converged(binary, f, name, width(binary, name))) < 2e-4
    per = u.rad if name in ANGLES else u.Mpc if name == "distance" else u.one
    per = u.Msun if name in ("mass1", "mass2", "chirp_mass") else per
    assert found.plus.unit == found.cross.unit == u.s / per
    assert np.array_equal(found.frequencies, f * u.Hz)


@pytest.mark.parametrize("merger", [False, True])
@pytest.mark.parametrize(
    ("changes", "name", "side"),
    [
        ({"spin1z": 1.0, "spin2z": 1.0}, "spin1z", -1),
        ({"spin1z": 1 - 1e-9}, "spin1z", -1),
        ({"spin1z": -1.0, "spin2z": -1.0}, "spin2z", 1),
        ({"mass2": 36.0}, "mass_ratio", 0),
        ({"mass2": 36.0, "spin2z": 0.4}, "mass1", 0),
        ({"mass2": 0.036}, "mass_ratio", 1),
        ({"mass1": 0.022}, "mass_ratio", -1),
        ({"inclination": 0.0}, "inclination", 0),
        ({"inclination": np.pi}, "spin1z", 0),
        ({"f_ref": 60.0}, "chirp_mass", 0),
    ],
    ids=str,
)
def test_at_an_edge(changes, name, side, merger):
    binary = HOLES | changes | {"merger": merger}
    f = clear_of_ends(binary, BAND)
    expected = converged(binary, f, name, width(binary, name) / 10, side)
    assert difference(ours(binary, f, [name])[0], expected) < 1e-5


@pytest.mark.parametrize(
    ("changes", "name", "side"),
    [
        ({"spin1z": 0.99}, "spin1z", -1),
        ({"spin1z": -0.99}, "spin1z", 1),
        ({"mass2": 1.0}, "mass_ratio", 1),
    ],
    ids=str,
)
def test_at_an_edge_of_the_extreme_ratios(changes, name, side):
    binary = EXTREME | changes
    f = clear_of_ends(binary, last_year(binary))
    expected = converged(binary, f, name, width(binary, name), side)
    assert difference(ours(binary, f, [name])[0], expected) < 1e-3


@pytest.mark.parametrize("merger", [False, True])
@pytest.mark.parametrize("other", [0.0, 650.0])
@pytest.mark.parametrize("spin", [0.0, 0.3])
@pytest.mark.parametrize("tide", [0.0, 1e-3, 1.0])
def test_a_faint_tide_moves_its_quadrupole(tide, spin, other, merger):
    """The quadrupole's curve is pieced together at 1."""
    binary = STARS | {"lambda1": tide, "lambda2": other, "spin1z": spin, "merger": merger}
    f = clear_of_ends(binary, 4 * BAND)
    expected = converged(binary, f, "lambda1", 0.01, 1)
    assert difference(ours(binary, f, ["lambda1"])[0], expected) < 1e-3


def test_the_tide_of_a_light_body_is_not_lost_in_rounding():
    binary = HOLES | {"mass1": 130.0, "mass2": 1.3, "spin2z": 0.0}
    f = clear_of_ends(binary, BAND)
    expected = converged(binary, f, "lambda2", 300, 1)
    assert difference(ours(binary, f, ["lambda2"])[0], expected) < 1e-3


@pytest.mark.parametrize("unset", [None, 0.0])
@pytest.mark.parametrize("tides", [{}, {"lambda1": 0.0, "lambda2": 0.0}])
def test_an_unset_quadrupole_is_moved_from_the_value_that_it_has(unset, tides):
    binary = STARS | {"spin1z": 0.3} | tides
    f, value = clear_of_ends(binary, 4 * BAND), resolved_quadrupole(binary["lambda1"])
    expected = converged(binary | {"dquad_mon1": value}, f, "dquad_mon1", 0.01)
    assert difference(ours(binary | {"dquad_mon1": unset}, f, ["dquad_mon1"])[0], expected) < 1e-4


def test_what_does_not_change_has_no_derivative():
    binary = STARS | {"spin1z": 0.0, "inclination": 0.0, "mode_array": 22}
    by_quadrupole, by_angle, by_phase = ours(binary, BAND, ["dquad_mon1", *ANGLES[:2]])
    assert not by_quadrupole.any()
    assert abs(by_angle).max() < 1e-10 * abs(by_phase).max()


@pytest.mark.parametrize(
    ("binary", "name"),
    [
        *((HOLES | {"model": "pan2011"}, name) for name in BODIES),  # its amplitude ends as a root
        (HOLES | {"spin1z": 1.0}, "spin1z"),
        (HOLES | {"spin1z": -1.0}, "spin1z"),
        (HOLES | {"mass1": 22.0, "mass2": 8.0}, "mass2"),
        (MERGER, "chirp_mass"),
        (MERGER, "spin1z"),
        (STARS | {"f_ref": 500.0}, "lambda2"),
    ],
)
@pytest.mark.parametrize("gap", [1e-3, 1e-4, 1e-5, 1e-6])
def test_beside_the_end_of_each_harmonic(binary, name, gap):
    f = np.outer([1 - gap, 1 + gap], ends(binary)).ravel()
    binary = {"f_ref": 20.0} | binary
    side = -np.sign(binary[name]) if abs(binary.get(name, 0)) == 1 else 0
    scale = binary[name] if name in (*TIDES, "mass2") else 1
    expected = converged(binary, f, name, gap * scale / 20, side)
    assert (abs(ours(binary, f, [name])[0] - expected) <= 3e-3 * abs(expected).max(axis=0)).all()


@pytest.mark.parametrize("spin", [-1.0, 0.4, 1.0])
@pytest.mark.parametrize("modes", [None, 22])
def test_on_an_end_it_is_near_that_of_one_side(spin, modes):
    """There it has no one value. A difference across the end would be a million times larger."""
    binary = HOLES | {"spin1z": spin, "mode_array": modes, "f_ref": 20.0}
    end = get_waveform_end_frequency(approximant="FactorizedSpinPN", **binary)
    below, on, above = (
        np.array(ours(binary, np.array([end * x]), BODIES)) for x in (1 - 1e-7, 1, 1 + 1e-7)
    )
    nearest = np.minimum(abs(on - below), abs(on - above))
    assert (nearest <= 0.1 * abs(below)).all()


@pytest.mark.parametrize("gap", [1e-5, 1e-9, 0])
def test_f_ref_may_be_at_the_end(gap):
    binary = HOLES | {"f_ref": ends(HOLES)[1] * (1 - gap)}
    f = clear_of_ends(binary, BAND)
    for name, side in (("chirp_mass", -1), ("spin1z", 1)):
        expected = converged(binary | {"f_ref": binary["f_ref"] * (1 - 1e-14)}, f, name, 1e-4, side)
        assert difference(ours(binary, f, [name])[0], expected) < 1e-4


def test_f_ref_may_be_at_an_end_that_does_not_move():
    binary = HOLES | {"spin1z": 0.0, "dquad_mon1": 2.0}
    binary["f_ref"] = ends(binary)[1]
    assert not ours(binary, BAND, ["dquad_mon1"])[0].any()


@pytest.mark.parametrize("workers", [None, 2])
def test_arrays_broadcast_to_the_loop(workers):
    columns = {
        "mass1": np.array([[1.5], [9.0], [900.0]]),
        "lambda2": np.array([0, 400, 400, 0]),
        "dquad_mon2": np.array([0, 0, 3, 0]),
        "inclination": np.array([0.3, 2.0, 1.0, 0.0]),
        "f_lower": np.array([0, 30, 50, 0]),
    }
    binary, f = STARS | {"lambda1": 0.0, "spin2z": 0.3}, np.array([[300, 0], [40, 25], [2000, 90]])
    found = fspn.derivatives(by=ALL, workers=workers, **with_units(binary | columns, f))
    assert list(found) == ALL
    assert np.array_equal(
        found["mass1"].empty, fspn.spectrum(**with_units(binary | columns, f)).empty
    )
    assert found["mass1"].empty.tolist() == [[False] * 4] * 2 + [[True] * 4]
    for i, j in np.ndindex(2, 4):
        one = {name: np.broadcast_to(x, (3, 4))[i, j] for name, x in columns.items()}
        for name, expected in zip(ALL, ours(binary | one, f, ALL), strict=True):
            error = np.linalg.norm(pair(found[name])[:, i, j] - expected)
            assert error <= 1e-4 * np.linalg.norm(expected), (name, i, j)  # so a zero is exact
            assert not pair(found[name])[:, 2].any()
            assert not expected[:, f < max(one["f_lower"], 1)].any()


@pytest.mark.parametrize("merger", [False, True])
@pytest.mark.parametrize("modes", [None, 22])
def test_binaries_that_need_different_stencils_share_a_call(modes, merger):
    """Long and short signals, spins at a limit, and a frequency beside one binary's end."""
    columns = {
        "mass1": np.array([36.0, 0.3, 36.0, 0.3, 40.0, 36.0]),
        "mass2": np.array([22.0, 0.2, 22.0, 0.2, 22.0, 22.0]),
        "spin1z": np.array([1.0, 0.4, -1.0, 1.0, 0.4, 0.4]),
    }
    common, by = {"merger": merger, "mode_array": modes}, ["mass1", "mass2", "spin1z", *ANGLES]
    f = np.append(BAND / 5, ends(HOLES | common)[1] * (1 - 1e-6))
    together = np.array(ours(HOLES | common | columns, f, by))
    for k in range(6):
        one = HOLES | common | {name: x[k] for name, x in columns.items()}
        for found, expected in zip(together[:, :, k], ours(one, f, by), strict=True):
            assert (abs(found - expected) <= 1e-3 * abs(expected).max(axis=0)).all()


def test_a_mode_that_vanishes_for_equal_bodies_still_has_a_derivative():
    binary = MERGER | {"mass2": 36.0, "spin2z": 0.4, "mode_array": 33}
    f = clear_of_ends(binary, BAND)
    after, before = (
        pair(fspn.spectrum(**with_units(changed(binary, "mass_ratio", x), f)))
        for x in (1e-4, -1e-4)
    )
    assert difference(ours(binary, f, ["mass_ratio"])[0], (after - before) / 2e-4) < 1e-3


@pytest.mark.parametrize("modes", [None, 22])
@pytest.mark.parametrize("by", [["mass2", "chirp_mass"], ["mass1", "mass2"], ALL], ids=len)
def test_the_order_of_the_names_changes_nothing(by, modes):
    binary = STARS | {"mode_array": modes}
    assert np.array_equal(ours(binary, BAND, by), ours(binary, BAND, by[::-1])[::-1])


def test_the_results_share_no_array():
    found = fspn.derivatives(by=BODIES[:2], **with_units(HOLES | {"spin1z": [0, 0.5]}, BAND))
    for field in ("frequencies", "plus", "cross", "empty"):
        assert not np.shares_memory(*(getattr(x, field) for x in found.values()))


@pytest.mark.parametrize("workers", [None, 2])
def test_the_binary_with_too_much_phase_is_named(workers):
    masses = np.array([[1e6, 1e9, 1e6], [1e6, 1.0, 1e6]])
    request = with_units(HOLES | {"mass1": masses, "mass2": masses}, np.array([1e-6, 1e-3]))
    with pytest.raises(ValueError, match=r"rounding swamps .* at index \(1, 1\)"):
        fspn.derivatives(by="mass1", workers=workers, **request)


def test_no_binaries_or_no_frequencies():
    assert ours(HOLES | {"spin1z": []}, BAND, ["spin1z"])[0].shape == (2, 0, 50)
    assert ours(HOLES, BAND[:0], ["spin1z"])[0].shape == (2, 0)
    assert ours(HOLES, 30, ["spin1z"])[0].shape == (2,)


@pytest.mark.parametrize("case", ["a merger", "two stars", "an extreme ratio"])
def test_a_parameter_takes_at_most_three_spectra(case, monkeypatch):
    binary, f = FORECASTS[case]
    f, fill, sizes = clear_of_ends(binary, f), loops.fill_rows, []
    monkeypatch.setattr(loops, "fill_rows", lambda *a: sizes.append(a[5][0].size) or fill(*a))
    for by in (["mass1"], ["spin2z"], ["mass2", "mass_ratio"], BODIES + ANGLES):
        sizes.clear()
        ours(binary, f, by)
        assert 0 < sum(sizes) <= 3 * len(by) * len(f)


def test_it_takes_the_keywords_of_a_spectrum():
    by, *others = inspect.signature(fspn.derivatives).parameters.values()
    assert (by.name, others) == ("by", [*inspect.signature(fspn.spectrum).parameters.values()])


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"by": ["eta"]}, "by = 'eta', but it must be one or more of mass1, mass2, chirp_mass"),
        ({"by": []}, r"by = \[\], but"),
        ({"by": None}, "by = None, but"),
        ({"by": [["mass1"]]}, r"by = \['mass1'\], but"),
        ({"by": ["lambda1"], "model": "pan2011"}, "by = 'lambda1', .* no terms for matter"),
        ({"mass1": 36}, "mass1 = 36, but it must be an astropy Quantity"),
        ({"spin1z": [0, 2]}, r"spin1z = 2.0, .* \(the binary at index 1\)"),
        ({"frequencies": [-1, 20] * u.Hz}, "a frequency = -1.0"),
        ({"frequencies": [1e-12] * u.Hz}, "the lowest frequency = 1e-12, but it must be at least"),
        ({"frequencies": [1e-7] * u.Hz}, "the lowest frequency = 1e-07, .* rounding swamps"),
        ({"f_ref": 1e-7 * u.Hz}, "f_ref = 1e-07, .* rounding swamps"),
        ({"spin1z": np.zeros(2**24)}, r"1 derivatives of 16777216 binaries .* limit is 2\^29"),
        ({"workers": 0}, "workers = 0"),
    ],
    ids=lambda x: x[:20] if isinstance(x, str) else "",
)
def test_bad_input(changes, message):
    with pytest.raises(ValueError, match=message):
        fspn.derivatives(**{"by": "spin1z"} | with_units(HOLES, BAND) | changes)


def test_a_band_beyond_the_end_is_refused_as_a_spectrum_is():
    with pytest.raises(fspn.NoWaveformError, match="beyond the end of the inspiral"):
        ours(changed(HOLES, "mass1", 1000), BAND, ["mass1"])
