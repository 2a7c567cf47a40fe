"""The endings of binaries with matter: accuracy, limits, and sanity far from any real star."""

import astropy.units as u
import lalsimulation
import numpy as np
import pytest
from scripts.fit import endings as fit
from scripts.references import sacra, spectra
from scripts.report.measures import endings, transform
from support.data import IMR, arrays, difference, sequence, td

import factorized_spin_pn as fspn
from factorized_spin_pn.inputs.parameters import checked_binary
from factorized_spin_pn.inputs.units import SOLAR_SECONDS
from factorized_spin_pn.merger.stars import star_remnant
from factorized_spin_pn.merger.stars_fit import FITTED_ENDING
from factorized_spin_pn.plugins.bilby import binary_neutron_star
from factorized_spin_pn.sampling.evolution import Evolution
from factorized_spin_pn.sampling.time_domain import TimeSampler
from factorized_spin_pn.theory.bodies import Bodies


def signal(mass1, mass2, spin1z, lambda1, lambda2):
    total = mass1 + mass2
    return endings.signal(Bodies(mass1 / total, mass2 / total, spin1z, 0, lambda1, lambda2), 1)


def test_a_hole_and_a_star_are_nearer_to_each_peer_than_those_are_to_each_other():
    unseen = spectra.load(endings.UNSEEN)
    assert not set(unseen["lambda2"]) & set(spectra.load(fit.MIXED)["lambda2"])
    mismatches = endings.hole_and_star(unseen)
    for *ours, peers in (np.median(mismatches, axis=1), mismatches.max(axis=1)):
        assert max(ours) < 0.8 * peers


def test_two_stars_against_unseen_teobresums():
    values = spectra.mismatches(spectra.load(spectra.UNSEEN_STARS["±0.05"]), IMR)
    assert np.median(values) < 3e-5
    assert values.max() < 3e-4


@pytest.mark.parametrize("name", endings.SIMULATIONS)
def test_the_peak_of_a_simulation(external, name):
    run = endings.simulation(external, name)
    ours = endings.like(run)
    assert endings.amplitude(ours) == pytest.approx(endings.amplitude(run), rel=0.05)
    assert endings.frequency(ours) == pytest.approx(endings.frequency(run), rel=0.1)
    if run.lambda1:
        assert abs(endings.dephasing(ours, run, np.linspace(run.times[0], 0))).max() < 1


def test_unseen_remnants(external):
    runs = sacra.read(external, fitted=False)
    errors = np.subtract(star_remnant(runs.bodies), (runs.mass, runs.spin))
    assert (np.nanmean(errors**2, axis=1) ** 0.5 < [0.01, 0.025]).all()


def test_the_committed_numbers_are_a_best_fit(external):
    targets = fit.Targets(external)
    least = np.sum(targets.errors(FITTED_ENDING) ** 2)
    for name in ("hurry", "torn_size", "peak_omega", "lifetime"):
        for factor in (0.95, 1.05):
            trial = FITTED_ENDING._replace(**{name: factor * getattr(FITTED_ENDING, name)})
            assert np.sum(targets.errors(trial) ** 2) > least


@pytest.mark.parametrize("tide", [100, 400, 1500, 5000])
def test_two_stars_peak_at_their_merger_and_fade(tide):
    ours = signal(1, 1, 0, tide, tide)
    merger = lalsimulation.SimNRTunedTidesMergerFrequency_v3(1, tide, tide, 1, 0, 0)
    assert endings.frequency(ours) == pytest.approx(2 * np.pi * SOLAR_SECONDS * merger, rel=0.15)
    assert endings.amplitude(ours, 60) < 0.07 * endings.amplitude(ours)


@pytest.mark.parametrize("binary", [(14, 1.4, 0.7, 0, 300), (7, 1.4, -0.3, 0, 500)], ids=str)
def test_a_star_that_plunges_whole_rings_down_as_black_holes_do(binary):
    star, holes = signal(*binary), signal(*binary[:4], 0)
    assert endings.frequency(star, 80) == pytest.approx(endings.frequency(holes, 80), rel=2e-3)
    for time in (0, 60):
        assert endings.amplitude(star, time) == pytest.approx(endings.amplitude(holes, time), 0.1)


def test_a_torn_star_dies_away_early():
    star, holes = signal(3, 1.2, 0.75, 0, 2000), signal(3, 1.2, 0.75, 0, 0)
    assert endings.frequency(star) < 0.6 * endings.frequency(holes)
    assert endings.amplitude(star) < 0.8 * endings.amplitude(holes)


def test_the_higher_modes_of_two_stars_follow_the_dominant_one():
    stars = {"mass1": 1.7 * u.Msun, "mass2": 1.2 * u.Msun, "lambda1": 300, "lambda2": 2500}
    w = fspn.waveform(**stars, f_lower=500 * u.Hz, delta_t=2**-16 * u.s, merger=True)
    dominant = w.modes[2, 2].value
    for (ell, m), mode in w.modes.items():
        turn = np.exp(-0.5j * m * np.unwrap(np.angle(dominant)))
        ratio = mode.value * turn / abs(dominant)
        growth = (w.frequency.value / w.frequency.value[0]) ** ((ell + (ell + m) % 2 - 2) / 3)
        assert abs(np.log(ratio / ratio[0] / growth)).max() < 0.7, (ell, m)


@pytest.mark.parametrize("masses", [(1.6, 1.2), (1.4, 14), (900, 1)], ids=str)
@pytest.mark.parametrize("name", ["lambda1", "lambda2", "dquad_mon1"])
def test_vanishing_matter_leaves_the_merger_of_black_holes(masses, name):
    holes = {"approximant": IMR, "mass1": masses[0], "mass2": masses[1]}
    points = np.geomspace(0.014, 0.15, 60) / (sum(masses) * SOLAR_SECONDS)
    expected = arrays(sequence(points, **holes))
    for size in (1e-6, 1e-9):
        assert difference(sequence(points, **holes, **{name: size}), expected) < 300 * size + 2e-6


def test_the_two_domains_agree():
    assert max(transform.stars_against_fft(6)) < 1e-4


@pytest.mark.parametrize("seed", range(3))
def test_any_bodies_rise_to_one_peak_at_zero(seed):
    rng = np.random.default_rng(seed)
    for _ in range(120):
        ratio = 10 ** rng.choice([0, rng.uniform(-1, 1), rng.uniform(-3, 3)])
        request = {"mass1": ratio / (1 + ratio), "mass2": 1 / (1 + ratio)}
        for n in "12":
            request[f"spin{n}z"] = rng.choice([-1, 1, *rng.uniform(-1, 1, 2)])
            request[f"lambda{n}"] = rng.choice([0, 5000, 1e4, *10 ** rng.uniform(-2, 3.7, 2)])
        binary = checked_binary(request, merger=True)
        evolution = Evolution(binary)
        step = min(max(1, evolution.last / 300) * SOLAR_SECONDS, 0.04 / evolution.f_end)
        sampler = TimeSampler(binary, evolution.f_end, step)
        size, frequency = abs(sampler.mode((2, 2))), sampler.frequency()
        assert (np.diff(size[: sampler.before + 1]) > 0).all(), request
        assert (np.diff(size[sampler.before :]) < 0).all(), request
        assert (np.diff(frequency) > -1e-9 * frequency[1:]).all(), request
        assert all(abs(sampler.mode(x)).max() < 0.7 * size.max() for x in binary.modes[1:])


@pytest.mark.parametrize("binary", [(1.5, 1.3, 0.3), (5, 1.4, 0.8)], ids=str)
def test_the_ending_moves_smoothly_with_lambda(binary):
    tides = np.geomspace(1, 5000, 300)
    peaks = [
        [x(signal(*binary, 0, tide)) for x in (endings.amplitude, endings.frequency)]
        for tide in tides
    ]
    assert abs(np.diff(np.log(peaks), 2, axis=0)).max() < 2e-3


def test_a_larger_star_is_refused_by_name():
    message = "lambda2 = 30000.0, but it must be from 0 to 10000 for a merger"
    with pytest.raises(ValueError, match=message):
        td(approximant=IMR, lambda2=3e4)
    masses = {"mass1": 2 * u.Msun, "mass2": 1 * u.Msun, "frequencies": [50] * u.Hz}
    with pytest.raises(ValueError, match=message + r" \(the binary at index 1"):
        fspn.spectrum(**masses, lambda2=[0, 3e4], merger=True)
    with pytest.raises(ValueError, match=message.replace("lambda2", "lambda_2")):
        binary_neutron_star([50], 2, 1, 40, *6 * [0], 0, 3e4, waveform_approximant=IMR)
