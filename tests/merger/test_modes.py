"""Each mode of a merger alone, against what its fit never saw, and between its sources."""

import numpy as np
import pytest
from pycbc.waveform import get_fd_waveform_sequence, get_td_waveform
from scipy.special import expit
from scripts.fit.merger.nodes import envelope
from scripts.fit.merger.ours import Ours
from scripts.references import make_plunges
from scripts.references.remnants import Catalogue
from scripts.references.ringdowns import Ringdowns
from scripts.references.simulations import bodies_of, read_all
from scripts.report.measures import modes

from factorized_spin_pn.inputs.units import SOLAR_SECONDS
from factorized_spin_pn.merger.model import MODES
from factorized_spin_pn.merger.tables import tables_of
from factorized_spin_pn.theory.last_orbit import last_stable_orbit

BOTH = ["calibrated", "teukolsky"]


@pytest.mark.parametrize("model", BOTH)
def test_ringdowns_of_simulations(external, model):
    errors = modes.ringdown_errors(Ringdowns.read(external).unseen(), model)
    for mode, limit in zip(MODES, (0.02, 0.05, 0.05, 0.05, 0.05, 0.08, 0.08), strict=True):
        assert len(errors[mode]) > 20
        assert np.median(errors[mode]) < limit, mode
        assert np.percentile(errors[mode], 90) < 3 * limit, mode


def test_plunges_of_a_test_particle():
    runs = [x for x in read_all(modes.PLUNGES) if x.mass_ratio == 1000]
    delays, *parts = zip(*(modes.plunge_errors(x, "teukolsky") for x in runs), strict=True)
    assert len(runs) == 17
    assert max(map(abs, delays)) < 60
    for errors, dominant, other in zip(parts, (0.03, 0.05), (0.08, 0.12), strict=True):
        for mode in MODES:
            values = [each[mode] for each in errors]
            assert np.median(values) < (dominant if mode == (2, 2) else other), mode
            assert max(values) < 0.4, mode


def test_the_solver_remakes_a_stored_plunge(monkeypatch):
    """The stored one starts earlier. Its orbit has other small errors, and another phase."""
    monkeypatch.setattr(make_plunges, "MODES", [(2, 2)])
    (stored,) = (x for x in read_all(modes.PLUNGES) if (x.mass_ratio, x.chi1) == (1000, 0.5))
    (made,) = make_plunges.plunges(0.5, [1000])
    ours, truth = (x.only([(2, 2)]).at(modes.PLUNGE_TIMES).modes for x in (made, stored))
    assert modes.relative_error(modes.aligned(ours, truth)[2, 2], truth[2, 2]) < 0.01


@pytest.mark.parametrize("ratio", [4, 12, 30, 60, 200, 1000])
@pytest.mark.parametrize("spins", [(-0.92, 0.9), (0.3, -0.9), (0.92, 0)])
def test_each_mode_follows_the_inspiral_while_the_orbit_is_adiabatic(ratio, spins):
    assert max(modes.departures((ratio, *spins), "teukolsky").values()) < 0.2


def test_the_modes_carry_the_recoil_of_simulations(external):
    """It comes from the phases between modes, and a wrong sign of one would double or undo it."""
    ours, theirs = modes.recoils(
        Catalogue(Catalogue.read(external, "sxs").rows[::16]), "calibrated"
    )
    assert theirs.max() > 300
    assert np.sqrt(np.mean((ours - theirs) ** 2)) < 20


@pytest.mark.parametrize("model", BOTH)
def test_the_two_domains_agree_near_the_isco_of_a_retrograde_small_body(model):
    step = 2 * 1001 * SOLAR_SECONDS
    f = np.linspace(0.8, 1.1, 200) * last_stable_orbit(-0.75) ** 3 / (np.pi * step / 2)
    request = {"mass1": 1000, "mass2": 1, "spin1z": -0.75, "fspn_model": model, "f_ref": f[0]}
    request["approximant"] = "FactorizedSpinIMR"
    series = get_td_waveform(**request, f_lower=0.8 * f[0], delta_t=step)[0]
    ramp = np.linspace(0, 2, len(series)).clip(1e-9, 1 - 1e-9)
    samples = series.numpy() * expit(1 / (1 - ramp) - 1 / ramp)  # Planck's taper
    exact = step * np.exp(-2j * np.pi * np.outer(f, series.sample_times.numpy())) @ samples
    ours = get_fd_waveform_sequence(**request, sample_points=f)[0].numpy()
    assert abs(ours / exact - 1).max() < 0.01


@pytest.mark.parametrize("spins", [(-0.9, 0.9), (0, 0), (0.6, -0.9), (0.9, 0.9)])
def test_no_mode_ripples_between_simulations_and_plunges(spins):
    """From a mass ratio of 10 to 200, the length of each mode's path is near its net change."""
    bodies = bodies_of(np.geomspace(10, 200, 100)[:, None], *spins)
    merger = Ours.of("teukolsky", bodies, tables_of("teukolsky")).merger()
    for mode in MODES:
        size = abs(envelope(merger, mode, np.array([-100.0, -30, 0, 10])))
        detour = abs(np.diff(size, axis=0)).sum(axis=0) - abs(size[-1] - size[0])
        assert detour.max() < 0.3 * size.max(), mode


@pytest.mark.parametrize("ratio", [30, 1000])
def test_no_mode_explodes_where_the_flux_of_the_resummation_f_does(ratio):
    options = modes.MODELS["calibrated"] | {"fspn_resummation": "f", "fspn_duration": 1}
    peaks = {
        x: abs(e).max() for x, e in modes.signal((ratio, 1, 1), 0, **options).envelopes.items()
    }
    assert max(peaks.values()) < 20 * peaks[2, 2]
