"""The merger with matter against peers, simulations and the published relations."""

import astropy.units as u
import lalsimulation
import numpy as np
import pytest
from scripts.fit import endings as fit
from scripts.references import sacra, spectra
from scripts.report.measures import endings, stars, transform
from support.data import IMR

import factorized_spin_pn as fspn
from factorized_spin_pn.inputs.units import SOLAR_SECONDS
from factorized_spin_pn.merger.matter_fit import FITTED_ENDING
from factorized_spin_pn.theory.bodies import Bodies

NRTIDAL = "IMRPhenomXAS_NRTidalv3"


def signal(mass1, mass2, spin1z, lambda1, lambda2):
    total = mass1 + mass2
    return endings.signal(Bodies(mass1 / total, mass2 / total, spin1z, 0, lambda1, lambda2))


@pytest.mark.parametrize(
    ("name", "worst"), [("nsbh_unseen.npz", 0.8), ("nsbh_fast_spin_unseen.npz", 1)]
)
@pytest.mark.parametrize("model", ["calibrated", "teukolsky"])
def test_an_nsbh_is_nearer_to_each_peer_than_those_are_to_each_other(name, worst, model):
    unseen = spectra.load(name)
    assert not set(unseen["lambda2"]) & {x for n in fit.NSBH for x in spectra.load(n)["lambda2"]}
    *ours, peers = endings.nsbh_mismatches(unseen, model)
    assert np.median(ours, axis=1).max() < 0.8 * np.median(peers)
    assert np.max(ours) < worst * peers.max()


def test_a_star_is_disrupted_where_both_peers_disrupt_it():
    ratios = np.hstack([endings.where_disrupted(spectra.load(x)) for x in endings.UNSEEN.values()])
    assert len(ratios) > 15
    assert np.mean(ratios < 0.4) > 0.75


def test_a_star_beside_a_fast_black_hole_does_not_ring_down():
    """TEOBResumS keeps 0.07 of a BBH's amplitude here, and IMRPhenomNSBH 0.09."""
    binary, at = {"mass1": 4.05, "mass2": 1.35, "spin1z": 0.9}, np.array([2200.0])
    nsbh, bbh = (endings.spectrum(binary | {"lambda2": x}, at) for x in (800, 0))
    assert 0.03 < abs(nsbh / bbh) < 0.25


@pytest.mark.parametrize("binary", [(9.45, 1.35, 0.9, 1500), (4.05, 1.35, 0.9, 800)], ids=str)
def test_the_peak_lies_below_the_disruption_frequency_of_lal(binary):
    ours = endings.frequency(signal(*binary[:3], 0, binary[3])) / (2 * np.pi * SOLAR_SECONDS)
    assert 0.4 < ours / sum(binary[:2]) / stars.disruption_frequency(*binary) < 0.75


def test_a_bns_against_unseen_teobresums():
    values = spectra.mismatches(spectra.load(spectra.UNSEEN_STARS["±0.05"]), IMR)
    assert np.median(values) < 3e-5
    assert values.max() < 3e-4


@pytest.mark.parametrize(
    "binary",
    [(1.5, 1.3, 300, 700), (1.4, 1.4, 900, 900), (1.8, 1.2, 110, 1260), (2.0, 1.9, 60, 80)],
    ids=str,
)
def test_a_bns_spectrum_has_no_ripple(binary):
    names = ("mass1", "mass2", "lambda1", "lambda2")
    assert endings.ripple(dict(zip(names, binary, strict=True))) < 3e-3


@pytest.mark.parametrize("top", [1024, 1400, 2048])
def test_a_bns_tells_as_much_of_lambda_as_its_peers_do(top):
    common = stars.lambda_error(IMR, top) / stars.lambda_error(NRTIDAL, top)
    both = stars.lambda_error(IMR, top, True) / stars.lambda_error("FactorizedSpinPN", top, True)
    assert common == pytest.approx(1, abs=0.25)
    assert both == pytest.approx(1, abs=0.5)


@pytest.mark.parametrize("name", endings.SIMULATIONS)
def test_the_peak_of_a_simulation(external, name):
    run = endings.simulation(external, name)
    ours = endings.like(run)
    # The published merger frequency falls faster with Lambda than these two BNS runs do. So we peak
    # 8% too low in frequency for the larger stars, and the amplitude goes with the frequency.
    assert endings.amplitude(ours) == pytest.approx(endings.amplitude(run), rel=0.08)
    assert endings.frequency(ours) == pytest.approx(endings.frequency(run), rel=0.1)
    if run.lambda1:
        # Adiabatic tides lag these runs by over 1.5 rad, and NRTidalv3 lags the first by 1.05.
        assert abs(endings.dephasing(ours, run, np.linspace(run.times[0], 0))).max() < 1.05


def test_unseen_remnants_and_luminosities(external):
    runs = sacra.read(external, fitted=False)
    bodies = runs.bodies
    masses = {"mass1": bodies.x1 * u.Msun, "mass2": bodies.x2 * u.Msun}
    hole = fspn.remnant(**masses, spin1z=bodies.chi1, lambda2=bodies.lambda2)
    errors = np.subtract((hole.mass.value, hole.spin), (runs.mass, runs.spin))
    assert (np.nanmean(errors**2, axis=1) ** 0.5 < [0.01, 0.025]).all()
    errors = endings.luminosity_errors(runs)
    assert np.mean(errors**2) ** 0.5 < 0.22
    assert abs(errors[bodies.chi1 == 0.75].mean()) < 0.18


def test_the_committed_numbers_are_a_best_fit(external):
    targets = fit.Targets(external)
    least = np.sum(targets.errors(FITTED_ENDING) ** 2)
    for name in ("disruption", "merger", "resonance", "plunge"):
        for factor in (0.95, 1.05):
            trial = FITTED_ENDING._replace(**{name: factor * getattr(FITTED_ENDING, name)})
            assert np.sum(targets.errors(trial) ** 2) > least


@pytest.mark.parametrize("tide", [100, 400, 1500, 5000])
def test_a_bns_peaks_at_its_merger_and_fades_within_two_cycles(tide):
    ours = signal(1, 1, 0, tide, tide)
    merger = lalsimulation.SimNRTunedTidesMergerFrequency_v3(1, tide, tide, 1, 0, 0)
    omega = endings.frequency(ours)
    assert omega == pytest.approx(2 * np.pi * SOLAR_SECONDS * merger, rel=0.1)
    assert endings.amplitude(ours, 4 * np.pi / omega) < 0.05 * endings.amplitude(ours)


@pytest.mark.parametrize("binary", [(14, 1.4, 0.7, 0, 300), (7, 1.4, -0.3, 0, 500)], ids=str)
def test_a_star_that_plunges_whole_rings_down_as_a_bbh_does(binary):
    star, holes = signal(*binary), signal(*binary[:4], 0)
    # A star radiates a little less, so its remnant is heavier by up to 0.3%.
    assert endings.frequency(star, 80) == pytest.approx(endings.frequency(holes, 80), rel=3e-3)
    for time in (0, 60):
        assert endings.amplitude(star, time) == pytest.approx(endings.amplitude(holes, time), 0.1)


def test_a_disrupted_star_dies_away_early():
    star, holes = signal(3, 1.2, 0.75, 0, 2000), signal(3, 1.2, 0.75, 0, 0)
    assert endings.frequency(star) < 0.6 * endings.frequency(holes)
    assert endings.amplitude(star) < 0.8 * endings.amplitude(holes)


def test_the_higher_modes_of_a_bns_follow_the_dominant_one():
    stars = {"mass1": 1.7 * u.Msun, "mass2": 1.2 * u.Msun, "lambda1": 300, "lambda2": 2500}
    w = fspn.waveform(**stars, f_lower=500 * u.Hz, delta_t=2**-16 * u.s, merger=True)
    dominant = w.modes[2, 2].value
    is_loud = abs(dominant) > 0.2 * abs(dominant).max()
    for (ell, m), mode in w.modes.items():
        turn = np.exp(-0.5j * m * np.unwrap(np.angle(dominant)))
        ratio = mode.value * turn / abs(dominant)
        growth = (w.frequency.value / w.frequency.value[0]) ** ((ell + (ell + m) % 2 - 2) / 3)
        assert abs(np.log(ratio / ratio[0] / growth))[is_loud].max() < 0.7, (ell, m)


def test_the_two_domains_agree():
    assert max(transform.stars_against_fft(6)) < 1e-4


@pytest.mark.parametrize("mode", ["21", "33", "32", "43"])
def test_the_two_domains_agree_in_a_weak_mode_of_a_bns(mode):
    binary = {"mass1": 2.0, "mass2": 1.79, "spin2z": -0.35, "lambda1": 800, "lambda2": 30}
    results = transform.merger_against_fft(binary | {"inclination": 1, "mode_array": mode})
    assert max(mismatch for mismatch, _ in results) < 2e-3


@pytest.mark.parametrize(
    "binary",
    [
        {"mass1": 5, "mass2": 1.4, "spin1z": 0.8, "lambda2": 700},
        {"mass1": 2.358, "mass2": 1.075, "spin1z": -0.808, "spin2z": 0.15, "lambda2": 1564},
        {"mass1": 1.5, "mass2": 1.3, "lambda1": 300, "lambda2": 700},
    ],
    ids=["NSBH", "sudden disruption", "BNS"],
)
@pytest.mark.parametrize("modes", ["22", None])
def test_a_spectrum_falls_to_its_end_as_the_fft_does(binary, modes):
    request = binary | {"inclination": 1, "mode_array": modes}
    frequencies, exact, ours = transform.late_spectra(request)
    assert (ours - exact)[frequencies > 3000].max() < 2e-3 * exact.max()
    if modes:  # other modes go on beyond the top of (2, 2)
        assert ours[-1] == pytest.approx(exact[-1], rel=0.2, abs=0)


def test_the_spectrum_of_a_bns_ends_where_it_has_faded():
    binary = {"mass1": 1.5, "mass2": 1.3, "lambda1": 300, "lambda2": 700, "inclination": 1}
    frequencies, exact, _ = transform.late_spectra(binary)
    assert frequencies[-1] < 12000
    assert exact[-1] < 1e-3 * exact.max()
