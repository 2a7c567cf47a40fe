"""The modes that each model has, those that differ, and the mismatch of each."""

import pickle

import astropy.units as u
import numpy as np
import pytest
from pycbc.waveform import get_fd_waveform
from pycbc.waveform.waveform import cpu_fd

from factorized_spin_pn import compare
from factorized_spin_pn.comparison import approximants, eob
from factorized_spin_pn.comparison.alignment import align
from factorized_spin_pn.comparison.approximants import Approximant
from factorized_spin_pn.comparison.conditioning import Grid
from factorized_spin_pn.comparison.mode_content import known_content
from factorized_spin_pn.comparison.source import Source
from factorized_spin_pn.theory.harmonics import harmonic

BINARY = {"mass1": 90 * u.Msun, "mass2": 30 * u.Msun, "inclination": 1.3 * u.rad}


def one(against, **changes):
    keywords = BINARY | {"merger": True, "f_lower": 30 * u.Hz} | changes
    return compare(against=against, **keywords)[against]


@pytest.mark.parametrize(
    "name", ["IMRPhenomXHM", "IMRPhenomXPHM", "IMRPhenomHM", "IMRPhenomPv3HM", "IMRPhenomTHM"]
)
def test_the_modes_on_record_are_those_that_the_model_gives_one_by_one(name):
    assert approximants._examined_content(name) == known_content(name)


@pytest.mark.parametrize("name", ["SpinTaylorT4", "TaylorT1"])
def test_the_modes_on_record_are_those_of_a_projection_on_the_sphere(name):
    def strain(inclination, phase):
        source = Source(10, 2.5, inclination=inclination, coa_phase=phase)
        plus, cross, _ = Approximant(name)._time_series(source, 1 / 2048)
        return (plus - 1j * cross)[:100]

    cosines, weights = np.polynomial.legendre.leggauss(9)
    angles, phases = np.arccos(cosines), 2 * np.pi * np.arange(17) / 17
    rings = np.fft.ifft([[strain(angle, phase) for phase in phases] for angle in angles], axis=1)
    sizes = {
        (ell, m): np.linalg.norm(weights * harmonic(ell, m, angles) @ rings[:, m])
        for ell in range(2, 9)
        for m in range(1, ell + 1)
    }
    found = {mode for mode, size in sizes.items() if size > 1e-10 * sizes[2, 2]}
    assert found == set(known_content(name).default)


@pytest.mark.parametrize(
    ("peer", "changes", "expected"),
    [
        ("IMRPhenomXHM", {}, "h43 h55"),
        ("IMRPhenomXHM", {"mode_array": "22 21 33 32 44"}, ""),
        ("IMRPhenomXHM", {"inclination": 180 * u.deg}, ""),
        ("IMRPhenomXHM", {"mass2": 90 * u.Msun}, ""),  # there is no odd m if the bodies are alike
        ("IMRPhenomXHM", {"mass2": 90 * u.Msun, "spin1z": 0.3}, "h43 h55"),
        ("IMRPhenomXAS", {"inclination": 0 * u.rad}, "h32"),
        ("IMRPhenomTHM", {}, "h32 h43"),
        ("IMRPhenomTHM", {"mode_array": "common"}, ""),
    ],
)
def test_the_modes_differ_when_those_that_the_observer_sees_do(peer, changes, expected):
    assert one(peer, **changes).different_modes == (
        expected and f"only FactorizedSpinIMR has {expected}"
    )


def test_a_model_that_cannot_leave_modes_out_still_differs():
    light = {"mass1": 20 * u.Msun, "mass2": 10 * u.Msun, "inclination": 0 * u.rad}
    result = one("SpinTaylorT4", **light, mode_array="22")
    assert result.different_modes == "only SpinTaylorT4 has h32 h42"
    assert not result.by_mode


def test_the_modes_of_another_plugin_are_found_by_trying(monkeypatch):
    def plugin(**keywords):
        return get_fd_waveform(**keywords | {"approximant": "IMRPhenomHM"})

    monkeypatch.setitem(cpu_fd, "Plugin", plugin)
    assert one("Plugin").different_modes == "only FactorizedSpinIMR has h55"


@pytest.mark.parametrize(
    ("peer", "modes", "lacking"),
    [("IMRPhenomXAS", "32", "h32"), ("IMRPhenomXHM", "22 55", "h55"), ("SEOBNRv4HM", "32", "h32")],
)
def test_a_mode_that_a_model_lacks_is_refused(peer, modes, lacking):
    with pytest.raises(ValueError, match=f"among the modes of {peer}, h22.*lacks {lacking}"):
        one(peer, mode_array=modes)


@pytest.mark.parametrize("inclination", [0, 1.3])
def test_each_modes_mismatch_is_that_of_a_comparison_of_it_alone(inclination):
    result = pickle.loads(pickle.dumps(one("IMRPhenomXHM", inclination=inclination * u.rad)))
    assert list(result.by_mode) == [(2, 2), (2, 1), (3, 3), (3, 2), (4, 4)]
    for mode, mismatch in result.by_mode.items():
        assert mismatch == pytest.approx(one("IMRPhenomXHM", mode_array=[mode]).mismatch, rel=1e-2)
    with pytest.raises(KeyError, match=r"\(5, 5\) is not among"):
        result.by_mode[5, 5]


def test_a_mode_that_symmetry_forbids_has_no_mismatch():
    assert list(one("IMRPhenomXHM", mass2=90 * u.Msun).by_mode) == [(2, 2), (3, 2), (4, 4)]


@pytest.mark.parametrize("name", eob.EOB_MODELS)
def test_one_run_of_an_eob_model_gives_the_signal_that_pycbc_does(name):
    spins = (0, 0) if name == "EOBNRv2HM" else (0.5, -0.2)
    source, grid = Source(20, 60, *spins, 1.3, 2.0), Grid(0.5, range(80, 800), 40.0)
    ours, theirs = (kind(name).signal(source, grid, np.inf) for kind in (eob.EOBModel, Approximant))
    weight = np.ones(len(grid.bins))
    assert align(grid.frequencies, weight, {2: ours.whole}, theirs.whole)[0] < 1e-5
    assert np.linalg.norm(ours.whole) / np.linalg.norm(theirs.whole) == pytest.approx(1, abs=1e-3)


def test_a_slow_model_is_made_once_for_all_the_figures(monkeypatch):
    runs, make = [], eob._lal_modes
    monkeypatch.setattr(eob, "_lal_modes", lambda *given: runs.append(given) or make(*given))
    monkeypatch.setattr(Approximant, "_generate", None)
    result = one("SEOBNRv4HM", spin1z=0.123, fit="chirp_mass")
    assert len(result.by_mode) == 5
    assert len(runs) == 1
