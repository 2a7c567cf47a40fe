"""The balance law, re-expanded, against the coefficients of LAL's TaylorF2."""

import lal
import lalsimulation
import numpy as np
import pytest
from support.data import MODELS
from support.expansion import expand, precise_bodies

from factorized_spin_pn.theory.models import Variant

RATIOS = [1.0, 2.5, 0.1]


def ours(model, ratio, chi1, chi2):
    """dt/dOmega over its Newtonian value through v^7, then the terms in log v."""
    b = precise_bodies(ratio, chi1, chi2)

    def rate(orbit):
        return model.dt_domega(b, orbit) * 96 * b.nu * orbit.v**11 / 5

    terms = expand(rate, model, b, order=7, log_every=6)
    return np.array([terms[key] for key in sorted(terms, key=lambda key: key[::-1])], float)


def lals(ratio, chi1, chi2):
    """The same, as the second derivative of TaylorF2's phase with respect to frequency."""
    phasing = lalsimulation.SimInspiralTaylorF2AlignedPhasing(
        ratio, 1, chi1, chi2, lal.CreateDict()
    )
    plain, logs, n = (
        phasing.v[:8] / phasing.v[0],
        phasing.vlogv[:8] / phasing.v[0],
        np.arange(-5, 3),
    )
    return np.r_[n * (n - 3) * plain + (2 * n - 3) * logs, (n * (n - 3) * logs)[6:]] / 40


def spin_orbit(function, *arguments):
    """The part that is linear in the spins (0.7, -0.4). The cubic part is 1e-8 of its size."""
    return (function(*arguments, 0.7e-4, -0.4e-4) - function(*arguments, -0.7e-4, 0.4e-4)) / 2e-4


@pytest.mark.parametrize("ratio", RATIOS)
@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("resummation", ["f", "rho", "rho_f"])
def test_nonspinning_phase_through_3p5pn(name, resummation, ratio):
    found = ours(Variant(name, resummation).model, ratio, 0, 0)
    assert found == pytest.approx(lals(ratio, 0, 0), abs=1e-10)


@pytest.mark.parametrize("ratio", RATIOS)
@pytest.mark.parametrize("kerr_spin", ["q0", "qS"])
def test_pan2011_has_the_leading_spin_orbit_phase(ratio, kerr_spin):
    found = spin_orbit(ours, Variant("pan2011", kerr_spin=kerr_spin).model, ratio)
    assert found[:5] == pytest.approx(spin_orbit(lals, ratio)[:5], abs=1e-9)


@pytest.mark.parametrize("ratio", RATIOS)
def test_pan2011_orbits_have_the_next_to_leading_spin_orbit_energy(ratio):
    def energy(name):
        b = precise_bodies(ratio, 0.7, -0.4)
        terms = expand(lambda orbit: orbit.energy, Variant(name).model, b, order=7, log_every=8)
        return [float(c) for c in terms.values()]

    assert energy("pan2011") == pytest.approx(energy("calibrated"), abs=1e-12)


@pytest.mark.parametrize("ratio", RATIOS)
def test_calibrated_spin_orbit_phase_through_3p5pn(ratio):
    assert spin_orbit(ours, Variant().model, ratio) == pytest.approx(
        spin_orbit(lals, ratio), abs=1e-6
    )


@pytest.mark.parametrize("ratio", RATIOS)
@pytest.mark.parametrize("spins", [(0.7, -0.4), (-1, -1), (0, 0.9)])
@pytest.mark.parametrize("kerr_spin", ["q0", "qS"])
def test_calibrated_phase_with_spin_spin_through_3pn(ratio, spins, kerr_spin):
    found = ours(Variant(kerr_spin=kerr_spin).model, ratio, *spins)
    assert found[:7] == pytest.approx(lals(ratio, *spins)[:7], abs=1e-10)


def test_calibrated_orbits_have_the_published_energy_through_4pn():
    """PNpedia's conservative energy over -mu v^2 / 2, for these masses and spins."""
    published = [1, 0, -0.7670068027210885, 0.9877551020408162, -3.0408170206858256]
    published += [2.5098431209218384, -2.9615089037090456, 5.194698127480896]
    published += [-4.755554291291614, 12.190476190476191]  # v^8, and v^8 log v

    def binding(orbit):
        return 4 * (1 - orbit.energy) / ((1 + orbit.mass) * orbit.v**2)

    terms = expand(binding, Variant().model, precise_bodies(2.5, 0.7, -0.4), order=8, log_every=8)
    assert [float(c) for c in terms.values()] == pytest.approx(published, abs=1e-12)
