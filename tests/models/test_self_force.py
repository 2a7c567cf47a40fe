"""The terms in nu of the model `teukolsky`, against data that their fit never saw."""

import numpy as np
import pytest
from scipy.integrate import quad, solve_ivp
from scripts.fit.self_force import __main__ as command
from scripts.fit.self_force import first_order, flux, known
from scripts.references import self_force as tables
from scripts.references import spectra
from scripts.references.simulations import read_all
from scripts.report.measures import self_force, signals
from support.data import IMR, NAME, arrays, bodies, sequence

from factorized_spin_pn import kerr
from factorized_spin_pn.models import self_force_fit
from factorized_spin_pn.models.record import circular_stability
from factorized_spin_pn.models.teukolsky import TEUKOLSKY, with_fit

MODEL = {"fspn_model": "teukolsky"}


@pytest.mark.parametrize("ratio", [1e3, 4e3, 1e4, 1e5])
def test_without_spin_the_phase_is_the_first_post_adiabatic_one(ratio, external):
    table = tables.without_spin(external)
    assert self_force.without_spin(table, ratio, model="teukolsky") < 0.06
    assert 0.01 < self_force.without_spin(table, ratio, model="calibrated") / ratio < 0.03


@pytest.mark.parametrize("row", known.UNSEEN_ROWS)
def test_the_secondarys_spin_and_the_redshift_at_unseen_spins(row, external):
    orbits = tables.kerr_table(external)[row]
    error, effect = self_force.secondary_spin(orbits, model="teukolsky")
    assert error < 0.07
    assert 24 < effect < 28
    assert self_force.second_order_energy(orbits, TEUKOLSKY) < 0.05


@pytest.mark.parametrize("spin", [-0.95, -0.2, 0.45, 0.85, 0.98])
def test_the_energy_of_the_secondarys_spin_has_its_closed_form(spin):
    omega = self_force.band(spin)
    up, none = (first_order.free_energy(TEUKOLSKY, omega, spin, chi2) for chi2 in (1, 0))
    assert up - none == pytest.approx(tables.precession(omega, spin), rel=2e-3)  # 0.05 rad


@pytest.mark.parametrize("spin", [-0.99, -0.5, 0, 0.5, 0.9, 0.99])
def test_a_small_body_reaches_the_isco_as_late_as_in_ori_and_thornes_transition(spin):
    # Near the ISCO the radius obeys X'' = -X^2 - T, and the adiabatic orbit arrives at T = 0.
    start = [np.sqrt(40), -1 / (2 * np.sqrt(40))]
    solution = solve_ivp(
        lambda t, x: [x[1], -(x[0] ** 2) - t], (-40, 1), start, events=lambda t, x: x[0], rtol=1e-8
    )

    # Its unit of time comes from (dr/dtau)^2 = ... + 2 / r + b / r^2 + c / r^3.
    binary, v = bodies(1e10, spin), kerr.last_stable_orbit(spin)
    r, e, momentum = (f(v, spin) for f in (kerr.radius, kerr.energy, kerr.angular_momentum))
    lever, redshift = momentum - spin * e, e - v**3 * momentum
    b, c = spin**2 * (e**2 - 1) - momentum**2, 2 * lever**2
    alpha = 3 / r**4 + 6 * b / r**5 + 15 * c / r**6
    beta = 2 * (momentum - spin**2 * e * v**3) / r**3 - 6 * lever * (1 - spin * v**3) / r**4
    torque = (
        32 / 5 * binary.nu * v**7 * (kerr.flux(v, spin, "teukolsky") + kerr.horizon_flux(v, spin))
    )
    delay = solution.t_events[0][0] * (alpha * beta * torque / redshift) ** (-1 / 5) / redshift

    def added_time(u):
        orbit = TEUKOLSKY.orbit(binary, u)
        share = 1 - circular_stability(orbit) / TEUKOLSKY.stability(binary, orbit)
        return share * TEUKOLSKY.dt_domega(binary, orbit) * orbit.frequency_slope

    assert quad(added_time, 0.995 / r, 1 / r, epsrel=1e-4)[0] == pytest.approx(delay, rel=0.1)


def test_comparable_masses_against_seobnrv5hm():
    inspirals = spectra.mismatches(spectra.load(spectra.UNSEEN["q 1-10"]), NAME, **MODEL)
    assert np.median(inspirals) < 1.5e-5
    assert inspirals.max() < 5e-4
    mergers = signals.mismatches(read_all(signals.UNSEEN["q 1-10"]), IMR, False, **MODEL)
    assert np.median(mergers) < 1.5e-4
    assert mergers.max() < 2e-3


def test_comparable_masses_against_nrsur7dq2(external):
    values = signals.mismatches(
        signals.unseen_relativity(external)["NRSur7dq2"], IMR, False, **MODEL
    )
    assert np.median(values) < 1e-4
    assert values.max() < 1e-3


@pytest.mark.parametrize("spins", [(-0.99, 1), (0, 0), (0.6, -1), (0.99, 0.5)])
def test_no_term_switches_on_with_the_mass_ratio(spins):
    """nu dt/dOmega is a power series in nu, so its slope by nu settles as nu -> 0.

    A term of order nu that switched on near nu = 1e-3 would curve it by a thousand times its size.
    """
    ratios = np.geomspace(200, 1e6, 40)
    binary = bodies(ratios, *spins)
    orbit = TEUKOLSKY.orbit_at(binary, 0.5 * kerr.last_stable_orbit(spins[0]) ** 3 + 0 * ratios)
    slopes = np.diff(np.log(binary.nu * TEUKOLSKY.dt_domega(binary, orbit))) / np.diff(binary.nu)
    assert (abs(np.diff(slopes)) < 200 * abs(np.diff(binary.nu[:-1]))).all()


@pytest.mark.parametrize(("approximant", "greatest"), [(NAME, 1e6), (IMR, 1e3)])
@pytest.mark.parametrize("spins", [(-0.99, 1), (0.3, -1), (0.7, 0.7), (0.99, -0.5)])
def test_a_small_change_of_the_mass_ratio_does_no_more_than_its_neighbours(
    approximant, greatest, spins
):
    request = MODEL | {"approximant": approximant, "spin1z": spins[0], "spin2z": spins[1]}
    points = np.geomspace(20, 1200 if approximant == IMR else 40, 60)

    def change(ratio):
        near = (ratio * (1 - x / ratio) for x in (0, 1e-5))
        masses = ({"mass1": 50 * q / (1 + q), "mass2": 50 / (1 + q)} for q in near)
        one, two = (arrays(sequence(points, **request, **x, f_ref=20)) for x in masses)
        return np.linalg.norm(one - two) / np.linalg.norm(one)

    changes = np.log([change(x) for x in np.geomspace(2, greatest, 80)])
    assert abs(changes[1:-1] - (changes[2:] + changes[:-2]) / 2).max() < 0.1


def test_the_fit_reads_seobnrv5hm_only_to_a_mass_ratio_of_ten():
    for name in flux.WEIGHTS:
        stored = spectra.load(name)
        assert "unseen" not in name
        assert abs(np.log10(stored["mass1"] / stored["mass2"])).max() <= 1


def test_the_command_reproduces_the_stored_fit(external):
    fit, stored = command.calibrate(external, flux.Choices()), self_force_fit.stored()
    assert fit.keys() == stored.keys()
    assert command.text(stored) == self_force_fit.TABLE.read_text()
    assert command.mismatches(fit) == command.mismatches(stored)
    for spin in self_force.SPINS:
        assert self_force.phase_difference(with_fit(fit), TEUKOLSKY, spin) < 1e-3
