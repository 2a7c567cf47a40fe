"""The balance law, re-expanded, against the coefficients of LAL's TaylorF2 and of PNpedia."""

import lal
import lalsimulation
import numpy as np
import pytest
from support.data import MODELS
from support.expansion import expand, expand_matter, mp, precise_bodies

from factorized_spin_pn.models.variants import Variant

RATIOS = [1.0, 2.5, 0.1]
LAL_MATTER = ["TidalLambda1", "TidalLambda2", "dQuadMon1", "dQuadMon2"]


def ours(model, ratio, chi1, chi2):
    """dt/dOmega over its Newtonian value through v^7, then the terms in log v."""
    b = precise_bodies(ratio, chi1, chi2)

    def rate(orbit):
        return model.dt_domega(b, orbit) * 96 * b.nu * orbit.v**11 / 5

    terms = expand(rate, model, b, order=7, log_every=6)
    return np.array([terms[key] for key in sorted(terms, key=lambda key: key[::-1])], float)


def lals(ratio, chi1, chi2, *matter, orders=8):
    """The same, as the second derivative of TaylorF2's phase with respect to frequency."""
    options = lal.CreateDict()
    for name, value in zip(LAL_MATTER, matter, strict=False):
        getattr(lalsimulation, "SimInspiralWaveformParamsInsert" + name)(options, value)
    phasing = lalsimulation.SimInspiralTaylorF2AlignedPhasing(ratio, 1, chi1, chi2, options)
    plain, logs = phasing.v[:orders] / phasing.v[0], phasing.vlogv[:orders] / phasing.v[0]
    n = np.arange(orders) - 5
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


def added_by_matter(binary, first, count):
    """Ours and LAL's: the terms that matter adds to dt/dOmega over its Newtonian value."""
    model = Variant(matter=True).model
    relative = expand_matter(model.dt_domega, model, precise_bodies(*binary), first, count)
    whole, bare = (lals(*x, orders=14) for x in (binary, binary[:3]))
    return np.convolve(relative, bare[:count])[:count], (whole - bare)[first : first + count]


@pytest.mark.parametrize(("ratio", "quadrupoles"), [(1.0, (4, 0)), (2.5, (0, 7)), (0.1, (-1, 40))])
def test_quadrupole_phase_at_2pn_and_3pn(ratio, quadrupoles):
    found, expected = added_by_matter((ratio, 0.7, -0.4, 0, 0, *quadrupoles), 4, 3)
    assert found == pytest.approx(expected, rel=1e-10, abs=1e-10)
    assert expected[[0, 2]].all()


@pytest.mark.parametrize(("ratio", "tides"), [(1.0, (300, 0)), (2.5, (0, 700)), (0.1, (1e6, 20))])
def test_tidal_phase_at_5pn_6pn_and_6p5pn(ratio, tides):
    found, expected = added_by_matter((ratio, 0, 0, *tides), 10, 4)
    assert found == pytest.approx(expected, rel=1e-10, abs=1e-10)
    assert expected[[0, 2, 3]].all()


# What matter changes in log |h_lm|, from v^10 for tides and from v^4 for quadrupoles. These are
# the Taylor-expanded modes of PNpedia (David Trestini, CC BY 4.0), evaluated for the bodies below.
PUBLISHED_MODES = {
    (2, 2): (
        [402.136014756, 0, 1122.43536247, 0, 5610.45470308, 147.973304409],
        [0.815306122449, 0, 1.91108417128],
    ),
    (2, 1): ([31.504730172, 0, -13.0660407879, 0], [-0.374659863946]),
    (3, 3): ([-167.787231511, 0, -623.345714796, 0], [1.22295918367]),
    (3, 2): ([578.668662493, 0], [2.97647690655]),
    (3, 1): ([-167.787231511, 0, -726.778484345, 0], [-5.1675170068]),
    (4, 4): ([714.138532504, 0], [1.6306122449]),
    (4, 2): ([714.138532504, 0], [5.66820622986]),
}


@pytest.mark.parametrize("mode", PUBLISHED_MODES)
def test_modes_have_the_published_terms_of_matter(mode):
    model = Variant(matter=True).model

    def size(bodies, orbit):
        return mp.hypot(*model.radiation(bodies).mode(mode, orbit))

    stars = precise_bodies(2.5, 0, 0, 300, 700), precise_bodies(2.5, 0.7, -0.4, 0, 0, 3, 5)
    for bodies, first, published in zip(stars, (10, 4), PUBLISHED_MODES[mode], strict=True):
        found = expand_matter(size, model, bodies, first, len(published))
        assert found == pytest.approx(published, rel=1e-10, abs=1e-9)
