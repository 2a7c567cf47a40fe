"""The remnant and its quasinormal frequencies."""

import lal
import lalsimulation
import numpy as np
import pytest
from scripts.references.remnants import Catalogue
from scripts.references.simulations import bodies_of

from factorized_spin_pn.kerr.geodesics import last_stable_orbit, sources
from factorized_spin_pn.merger.remnant import Remnant, remnant
from factorized_spin_pn.merger.ringdown import MODES, quasinormal


def test_against_simulations_that_the_fit_never_saw(external):
    sxs, rit = Catalogue.read(external, "sxs").unseen(), Catalogue.read(external, "rit")
    assert np.sqrt(np.mean(sxs.errors() ** 2, axis=1)).max() < 4e-4
    assert np.sqrt(np.mean(rit.errors() ** 2, axis=1)).max() < 1e-3


def test_against_the_fits_in_lal():
    rng = np.random.default_rng(1)
    for ratio, chi1, chi2 in rng.uniform((1, -0.9, -0.9), (15, 0.9, 0.9), (40, 3)):
        bodies = bodies_of(ratio, chi1, chi2)
        theirs = [
            fit(bodies.nu, chi1, chi2)
            for fit in (
                lalsimulation.SimIMRPhenomXFinalMass2017,
                lalsimulation.SimIMRPhenomXFinalSpin2017,
            )
        ]
        assert remnant(bodies) == pytest.approx(theirs, abs=3e-3)


@pytest.mark.parametrize("spin", [-0.99, -0.5, 0.0, 0.5, 0.9])
def test_a_test_particle_brings_what_its_last_stable_orbit_has(spin):
    bodies, v = bodies_of(1e4, spin, 0.7), last_stable_orbit(spin)
    energy, v_momentum = sources(v, spin)
    mass, final_spin = remnant(bodies)
    assert (mass - bodies.x1) / bodies.x2 == pytest.approx(energy, abs=1e-3)
    gained = final_spin * mass**2 - spin * bodies.x1**2
    assert gained / bodies.x2 == pytest.approx(v_momentum / v, abs=0.03)


def test_the_remnant_is_a_black_hole_that_spins_faster_for_faster_bodies():
    ratio, chi1, chi2 = np.ix_(np.geomspace(1, 1000, 60), *2 * [np.linspace(-1, 1, 81)])
    mass, spin = remnant(bodies_of(ratio, chi1, chi2))
    assert ((mass > 0.88) & (mass < 1)).all()
    assert abs(spin).max() < 0.999
    assert (np.diff(spin, axis=1) > 0).all()


@pytest.mark.parametrize("mode", MODES)
@pytest.mark.parametrize("spin", [-0.9, -0.3, 0.0, 0.4, 0.69, 0.9, 0.98])
def test_quasinormal_frequencies_against_the_tables_in_lal(mode, spin):
    found = lal.CreateCOMPLEX16Vector(1)
    lalsimulation.SimIMREOBGenerateQNMFreqV5fromFinal(found, 0.95, spin, *mode, 1)
    theirs = found.data[0] * lal.MTSUN_SI
    omega, damping = quasinormal(mode, Remnant(0.95, spin))
    assert omega == pytest.approx(theirs.real, rel=1e-3)
    assert damping == pytest.approx(theirs.imag, rel=3e-3)
