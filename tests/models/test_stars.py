"""Neutron stars, through the public calls."""

from dataclasses import replace

import astropy.units as u
import lal
import lalsimulation
import numpy as np
import pytest
from pycbc.conversions import lambda_tilde
from pycbc.waveform import get_waveform_end_frequency, get_waveform_filter_length_in_time
from scripts.fit import tides as calibrate_tides
from scripts.references import spectra as references
from scripts.report.measures import endings, stars
from support.data import IMR, NAME, arrays, difference, sequence, td

import factorized_spin_pn as fspn
from factorized_spin_pn.models.calibrated import CALIBRATED
from factorized_spin_pn.models.stars_fit import FITTED_TIDES
from factorized_spin_pn.models.teukolsky import TEUKOLSKY
from factorized_spin_pn.theory.bodies import Bodies
from factorized_spin_pn.theory.tides import tidal_correction
from factorized_spin_pn.theory.universal import compactness, octupolar_tide, resolved_quadrupole

HOLES = {"mass1": 1.6, "mass2": 1.2, "spin1z": 0.3, "spin2z": -0.2}
STARS = HOLES | {"lambda1": 200.0, "lambda2": 1100.0}
POINTS = np.geomspace(30, 1200, 50)
each_model = pytest.mark.parametrize("model", ["calibrated", "teukolsky"])


def end(**binary):
    return get_waveform_end_frequency(approximant=NAME, **binary)


def drawn(count, *ranges):
    return np.random.default_rng(1).uniform(*np.transpose(ranges), (count, len(ranges))).tolist()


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


@pytest.mark.parametrize("matter", [{"dquad_mon1": 5}, {"lambda2": 900}])
@each_model
def test_matter_moves_the_phase_as_in_taylorf2(matter, model):
    """Early in the inspiral, where the series is good. The curvature ignores time and phase."""
    points = np.array([10.0, 10.5, 11.0])
    holes = HOLES | {"spin2z": 0}  # with spin, the absorption that a star lacks outweighs its tide

    def curvature(**model):
        with_it, without = (sequence(points, **holes, **model, **x)[0] for x in (matter, {}))
        ratio = with_it.numpy() / without.numpy()
        return np.angle(ratio[0] * ratio[2] / ratio[1] ** 2)

    expected = curvature(approximant="TaylorF2")
    assert curvature(mode_array=[(2, 2)], fspn_model=model) == pytest.approx(expected, rel=0.02)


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
@each_model
def test_vanishing_matter_leaves_black_holes(holes, names, model):
    holes = holes | {"fspn_model": model}
    points = end(**holes) * np.geomspace(0.1, 0.999, 40)
    for size in (1e-6, 1e-9):
        binary = holes | dict.fromkeys(names, size)
        assert end(**binary) == pytest.approx(end(**holes), rel=size)
        assert difference(sequence(points, **binary), sequence(points, **holes)) < 100 * size + 1e-7
    zeros = holes | dict.fromkeys(names, 0)
    assert (arrays(sequence(points, **zeros)) == arrays(sequence(points, **holes))).all()


def test_similar_stars_end_at_their_merger_or_where_black_holes_do():
    at_merger = []
    for q, chi1, chi2, *logs in drawn(300, (1, 2), (-0.6, 0.6), (-0.6, 0.6), (-3, 3.3), (2.2, 3.3)):
        holes, tides = {"mass1": q, "mass2": 1, "spin1z": chi1, "spin2z": chi2}, np.power(10, logs)
        merger = lalsimulation.SimNRTunedTidesMergerFrequency_v3(1 + q, *tides, q, chi1, chi2)
        found = end(**holes, lambda1=tides[0], lambda2=tides[1])
        assert found == pytest.approx(min(merger, end(**holes)), rel=0.02)
        at_merger.append(merger < end(**holes))
    assert 0 < np.mean(at_merger) < 1


@pytest.mark.parametrize(("mass", "tide"), [(0.5, 1e5), (0.3, 1e6), (0.8, 1e4)])
def test_light_stars_end_no_higher_for_being_unequal(mass, tide):
    ends = [
        end(mass1=q * mass, mass2=mass, lambda1=tide / q**6, lambda2=tide)
        for q in np.linspace(1, 2, 21)
    ]
    assert max(ends) < 1.05 * ends[0]
    radius = 2 * mass * lal.MTSUN_SI / compactness(tide)
    touching = np.sqrt(2 * mass * lal.MTSUN_SI / radius**3) / np.pi
    assert ends[0] == pytest.approx(touching, rel=0.2)


def test_a_star_absorbs_no_flux():
    """At this v tides are negligible, and absorption has its leading term (Alvi 2001)."""
    holes, v = Bodies(0.7, 0.3, 0.8, -0.5), 0.01
    orbit = TEUKOLSKY.orbit_at(holes, v**3)

    def flux(**matter):
        return TEUKOLSKY.with_matter.radiation(replace(holes, **matter)).flux(orbit)

    assert flux() == TEUKOLSKY.radiation(holes).flux(orbit)
    for name, fraction, spin in ("lambda1", 0.7, 0.8), ("lambda2", 0.3, -0.5):
        absorbed = -(v**5) * fraction**3 * spin * (1 + 3 * spin**2) / 4
        assert flux() - flux(**{name: 10}) == pytest.approx(absorbed, rel=0.02, abs=0)


def test_a_small_star_follows_the_bbh_of_teukolsky():
    holes = {"mass1": 130, "mass2": 1.4, "spin1z": 0.9, "fspn_model": "teukolsky"}
    for approximant in NAME, IMR:
        assert stars.effect(approximant, holes, top=100, lambda2=400) < 1e-6


def test_a_heavier_hole_ends_a_star_early_only_if_it_tears_it():
    torn = []
    for q, spin, log in drawn(300, (3, 8), (-0.5, 1), (2, 4)):
        holes = {"mass1": 1.4 * q, "mass2": 1.4, "spin1z": spin}
        tearing = stars.disruption_frequency(**holes, lambda2=10**log)
        found = end(**holes, lambda2=10**log)
        assert found == pytest.approx(min(tearing, end(**holes)), rel=0.02)
        torn.append(tearing < end(**holes))
    assert 0 < np.mean(torn) < 0.5


def test_a_small_hole_ends_on_the_surface_of_a_large_star():
    radius = 14 * lal.MTSUN_SI / lalsimulation.SimNSBH_compactness_from_lambda(300)
    kepler = np.sqrt(15 * lal.MTSUN_SI / radius**3) / np.pi
    assert end(mass1=14, mass2=1, lambda1=300, spin1z=0.9) == pytest.approx(kepler, rel=0.01)


@pytest.mark.parametrize("approximant", [NAME, IMR])
@pytest.mark.parametrize("holes", [(14, 1.4, 0.7), (10, 1.4, 0), (25, 1.3, 0.9), (8, 1.7, -0.4)])
def test_a_star_that_plunges_whole_gives_no_false_measurement(approximant, holes):
    """The likelihood of a signal without tides falls as its squared SNR times these mismatches."""
    holes = dict(zip(("mass1", "mass2", "spin1z"), holes, strict=True))
    for tide in (3, 30, 100, 300, 1000):
        ours, peers = (stars.effect(x, holes, lambda2=tide) for x in (approximant, "IMRPhenomNSBH"))
        assert ours < peers
        assert tide > 300 or ours < 2e-4


@pytest.mark.parametrize("approximant", [NAME, IMR])
@pytest.mark.parametrize("tide", [1, 5, 10, 30])
def test_spins_do_not_make_a_faint_tide_loud(approximant, tide):
    matter = {"lambda1": tide, "lambda2": tide, "dquad_mon1": 1e-30, "dquad_mon2": 1e-30}

    def effect(spin):
        holes = {"mass1": 1.5, "mass2": 1.3, "spin1z": spin, "spin2z": spin}
        return stars.effect(approximant, holes, top=2048, **matter)

    assert max(map(effect, (-0.99, -0.7, 0.7, 0.9))) < 3 * effect(0)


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
    ("spins", "median", "worst"), [("±0.05", 1.5e-5, 1.5e-4), ("±0.4", 4e-4, 4e-3)]
)
def test_mismatch_with_unseen_teobresums(spins, median, worst):
    unseen = references.load(references.UNSEEN_STARS[spins])
    assert not set(unseen["lambda1"]) & set(references.load(calibrate_tides.FILE)["lambda1"])
    values = references.mismatches(unseen, NAME)
    assert np.median(values) < median
    assert values.max() < worst
    others = references.mismatches(unseen, NAME, fspn_model="teukolsky")
    assert (np.percentile(others, [50, 100]) < 2 * np.percentile(values, [50, 100])).all()


def test_the_committed_numbers_are_the_scripts_best_fit():
    found = np.concatenate(calibrate_tides.calibrate(FITTED_TIDES, tolerance=1e-3))
    assert found == pytest.approx(np.concatenate(FITTED_TIDES), rel=5e-3)


def test_dephasing_from_a_simulation(external):
    run = endings.simulation(external, "SXS_NSNS_0001")
    ours = stars.as_simulation(NAME, run)
    assert abs(endings.dephasing(ours, run, np.linspace(run.times[0], -100))).max() < 0.45


def test_the_haste_of_tides_is_taylorf2s():
    """The 5PN phase is -(39/2) Lambda-tilde v^10 of the Newtonian one: -4 times the haste."""
    bodies = Bodies(0.6, 0.4, 0, 0, 200.0, 1100.0)
    weighted = lambda_tilde(*np.transpose([[0.6, 0.4, 200.0, 1100.0]]))[0]
    assert tidal_correction(bodies, 1e-3) == pytest.approx(39 / 8 * weighted * 1e-10)
    bare = CALIBRATED.chirp(bodies.without_matter, 1e-3)
    found = CALIBRATED.with_matter.chirp(bodies, 1e-3) / bare - 1
    assert tidal_correction(bodies, 1e-3) == pytest.approx(found, rel=0.05)
