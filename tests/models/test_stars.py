"""Neutron stars, through the public calls."""

import astropy.units as u
import lalsimulation
import numpy as np
import pytest
from pycbc.waveform import get_waveform_end_frequency, get_waveform_filter_length_in_time
from scripts.fit import tides as calibrate_tides
from scripts.references import simulations
from scripts.references import spectra as references
from scripts.report.measures import stars
from support.data import NAME, arrays, difference, sequence, td

import factorized_spin_pn as fspn
from factorized_spin_pn.models.stars_fit import FITTED_TIDES
from factorized_spin_pn.theory.universal import octupolar_tide, resolved_quadrupole

HOLES = {"mass1": 1.6, "mass2": 1.2, "spin1z": 0.3, "spin2z": -0.2}
STARS = HOLES | {"lambda1": 200.0, "lambda2": 1100.0}
POINTS = np.geomspace(30, 1200, 50)


def end(**binary):
    return get_waveform_end_frequency(approximant=NAME, **binary)


def test_the_universal_relations_are_lals():
    tides = np.r_[0, np.geomspace(1e-6, 1e6, 49)]
    expected = [lalsimulation.SimUniversalRelationQuadMonVSlambda2Tidal(x) - 1 for x in tides]
    assert resolved_quadrupole(tides) == pytest.approx(expected, abs=1e-12)
    assert [*map(resolved_quadrupole, tides.tolist())] == pytest.approx(expected, abs=1e-12)
    assert resolved_quadrupole(300.0, np.array([0, 2])) == pytest.approx([4.048755, 2])

    assert octupolar_tide(0) == 0
    assert (np.diff(octupolar_tide(tides)) > 0).all()
    for tide in tides[tides > 30]:
        expected = lalsimulation.SimUniversalRelationlambda3TidalVSlambda2Tidal(tide)
        assert octupolar_tide(tide) == pytest.approx(expected, rel=0.01)


def test_a_quadrupole_that_is_unset_or_zero_follows_from_lambda():
    default = arrays(sequence(POINTS, **STARS))
    resolved = {f"dquad_mon{n}": resolved_quadrupole(STARS[f"lambda{n}"]) for n in (1, 2)}
    for same in (resolved, {"dquad_mon1": 0, "dquad_mon2": "None"}):
        assert (arrays(sequence(POINTS, **STARS, **same)) == default).all()
    assert difference(sequence(POINTS, **STARS, dquad_mon2=1e-30), default) > 0.1


@pytest.mark.parametrize("matter", [{"dquad_mon1": 5}, {"lambda2": 900, "dquad_mon2": 1e-30}])
def test_matter_moves_the_phase_as_in_taylorf2(matter):
    """Early in the inspiral, where the series is good. The curvature ignores time and phase."""
    points = np.array([10.0, 10.5, 11.0])

    def curvature(**model):
        with_it, without = (sequence(points, **HOLES, **model, **x)[0] for x in (matter, {}))
        ratio = with_it.numpy() / without.numpy()
        return np.angle(ratio[0] * ratio[2] / ratio[1] ** 2)

    expected = curvature(approximant="TaylorF2")
    assert curvature(mode_array=[(2, 2)]) == pytest.approx(expected, rel=0.02)


def test_exchanging_the_bodies_exchanges_their_matter():
    binary = STARS | {"dquad_mon1": 2.0, "dquad_mon2": 9.0}
    exchanged = {name.translate({ord("1"): "2", ord("2"): "1"}): x for name, x in binary.items()}
    for generate in (lambda **x: sequence(POINTS, **x), lambda **x: td(f_lower=200.0, **x)):
        expected = generate(**binary)
        assert difference(generate(**exchanged, coa_phase=0.4 + np.pi), expected) < 1e-7
        assert difference(generate(**exchanged), expected) > 0.01


@pytest.mark.parametrize(
    "holes", [HOLES, HOLES | {"mass1": 14.0, "spin1z": 0.9}, HOLES | {"mass2": 400.0}]
)
@pytest.mark.parametrize("names", [["lambda1"], ["lambda1", "lambda2"], ["dquad_mon2"]])
def test_vanishing_matter_leaves_black_holes(holes, names):
    points = end(**holes) * np.geomspace(0.1, 0.999, 40)
    for size in (1e-6, 1e-9):
        binary = holes | dict.fromkeys(names, size)
        assert end(**binary) == pytest.approx(end(**holes), rel=size)
        assert difference(sequence(points, **binary), sequence(points, **holes)) < 100 * size + 1e-7
    zeros = holes | dict.fromkeys(names, 0)
    assert (arrays(sequence(points, **zeros)) == arrays(sequence(points, **holes))).all()


@pytest.mark.parametrize(
    ("ratio", "spin", "greatest_lambda", "tolerance"), [(3, 0.6, 1e4, 0.02), (10, 1, 1e6, 0.15)]
)
def test_it_ends_at_the_merger_or_where_black_holes_do(ratio, spin, greatest_lambda, tolerance):
    low, high = [1, -spin, -spin, -3, 2.2], [ratio, spin, spin, *2 * [np.log10(greatest_lambda)]]
    at_merger = []
    for q, chi1, chi2, *logs in np.random.default_rng(1).uniform(low, high, (300, 5)):
        holes, tides = (
            {"mass1": q, "mass2": 1, "spin1z": chi1, "spin2z": chi2},
            10 ** np.array(logs),
        )
        merger = lalsimulation.SimNRTunedTidesMergerFrequency_v3(1 + q, *tides, q, chi1, chi2)
        found = end(**holes, lambda1=tides[0], lambda2=tides[1])
        assert found == pytest.approx(min(merger, end(**holes)), rel=tolerance)
        at_merger.append(merger < end(**holes))
    assert 0 < np.mean(at_merger) < 1


def test_a_star_falls_to_the_last_stable_orbit_of_a_great_black_hole():
    holes = {"mass1": 140, "mass2": 1.4, "spin1z": 0.9}
    assert end(**holes, lambda2=500) == pytest.approx(end(**holes), rel=1e-3)


@pytest.mark.parametrize("tides", [(200, 1100), (0, 1e6), (1e6, 1e6)])
def test_the_signal_rises_to_its_end_within_the_estimated_time(tides):
    binary = HOLES | {"lambda1": tides[0], "lambda2": tides[1]}
    masses = {name: binary[name] * u.Msun for name in ("mass1", "mass2")}
    signal = fspn.waveform(**binary | masses, f_lower=50 * u.Hz, delta_t=2**-13 * u.s)
    assert np.isfinite(signal.plus).all()
    assert (np.diff(signal.frequency) > 0).all()
    assert signal.frequency[-1].to_value(u.Hz) == pytest.approx(end(**binary))
    length = get_waveform_filter_length_in_time(NAME, **binary, f_lower=50)
    assert 1 < length / -signal.times[0].to_value(u.s) < 1.2


@pytest.mark.parametrize(
    ("spins", "median", "worst"), [("±0.05", 1.5e-5, 1e-4), ("±0.4", 2e-5, 2e-4)]
)
def test_mismatch_with_unseen_teobresums(spins, median, worst):
    unseen = references.load(references.UNSEEN_STARS[spins])
    assert not set(unseen["lambda1"]) & set(references.load(calibrate_tides.FILE)["lambda1"])
    values = references.mismatches(unseen, NAME)
    assert np.median(values) < median
    assert values.max() < worst


def test_the_committed_numbers_are_the_scripts_best_fit():
    found = np.concatenate(calibrate_tides.calibrate(FITTED_TIDES, tolerance=1e-3))
    assert found == pytest.approx(np.concatenate(FITTED_TIDES), rel=5e-3)


def test_dephasing_from_a_simulation(external):
    run = simulations.read(external / stars.SIMULATION)
    assert abs(stars.dephasing(NAME, run, np.linspace(run.times[0], -100))).max() < 0.45
