"""What the merger's formulas must do for every binary of the domain."""

from itertools import product

import numpy as np
import pytest
from scripts.fit.merger.inspiral import Inspiral
from scripts.fit.merger.nodes import crowded_times, envelope, log_dominant
from scripts.fit.merger.ours import Ours
from scripts.references.simulations import bodies_of

from factorized_spin_pn.merger.model import MODES
from factorized_spin_pn.merger.table import FOLDER, Table, term_value
from factorized_spin_pn.merger.tables import tables_of
from factorized_spin_pn.models.variants import GREATEST_SPINS, MODELS
from factorized_spin_pn.theory.bodies import Bodies


def ours_of(model, bodies):
    return Ours.of(model, bodies, tables_of(model))


@pytest.fixture(scope="module", params=["calibrated", "teukolsky"])
def model(request):
    return request.param


@pytest.fixture(scope="module")
def ours(model):
    """The domain's edges, and binaries that crowd toward its fastest spins."""
    edges = list(product((1, 1.2, 4, 9, 25, 70, 400, 1000), (-1, 0, 0.9, 0.97, 1), (-1, 0, 1)))
    x = np.random.default_rng(2).uniform(size=(3, 1500))
    inside = np.transpose([1000 ** x[0], 1 - 2 * x[1] ** 2, 2 * x[2] - 1])
    ratio, chi1, chi2 = np.vstack([edges, inside]).T[..., None]
    greatest = GREATEST_SPINS.get(model, 1)
    return ours_of(model, bodies_of(ratio, chi1.clip(-greatest, greatest), chi2))


@pytest.fixture(scope="module")
def join(ours):
    return ours.join


@pytest.fixture(scope="module")
def merger(ours):
    return ours.merger()


@pytest.fixture(scope="module")
def times(merger):
    return crowded_times(merger.clock.start, 5 / merger.ringdown[2, 2][1], 300)


@pytest.fixture(scope="module")
def rates(merger, times):
    """d log h_22 / dt."""
    return (log_dominant(merger, times + 0.05) - log_dominant(merger, times - 0.05)) / 0.1


def test_the_join_comes_before_the_end_and_the_inspiral_grows_until_then(model, ours, merger):
    inspiral = Inspiral(MODELS[model], ours.bodies)
    assert (ours.join.omega < 0.98 * inspiral.end()).all()
    orbits = inspiral.orbit_at(ours.join.omega * np.linspace(0.3, 0.99, 20))
    assert (np.diff(abs(inspiral.envelope((2, 2), orbits))) > 0).all()
    assert ((merger.clock.start > -1300) & (merger.clock.start < -300)).all()


def test_the_phase_continues_the_inspiral_through_its_third_derivative(join, merger):
    """The slowest ringdowns set these tolerances: see `Clock`."""
    step = 0.1
    phi, omega = merger.phase(merger.clock.start + step * np.array([-1, 0, 1]))
    assert phi[:, 1] == pytest.approx(0, abs=1e-7)
    assert omega[:, 1:2] == pytest.approx(join.omega, rel=1e-4)
    assert (omega[:, 2:] - omega[:, :1]) / (2 * step) == pytest.approx(join.omega_dot, rel=3e-3)
    second = np.diff(omega, 2) / step**2
    assert (abs(second - join.omega_ddot) < 1e-4 * join.omega_dot).all()


@pytest.mark.parametrize("mode", MODES)
def test_each_envelope_continues_the_inspiral_in_value_and_slope(join, merger, mode):
    re, im, re_dot, im_dot = join.modes[mode]
    before, at, after = (envelope(merger, mode, merger.clock.start + dt) for dt in (-0.05, 0, 0.05))
    assert at == pytest.approx(re + 1j * im, abs=1e-4)
    assert (after - before) / 0.1 == pytest.approx(re_dot + 1j * im_dot, abs=3e-6)


def test_omega_is_the_derivative_of_phi(merger, times):
    slope = (merger.phase(times + 0.04)[0] - merger.phase(times - 0.04)[0]) / 0.08
    assert abs(slope / merger.phase(times)[1] - 1).max() < 2e-5


def test_the_dominant_mode_has_one_peak_and_a_rising_frequency(merger, times, rates):
    assert (np.diff(np.sign(rates.real)) <= 0).all()
    assert (np.diff(-rates.imag) > 0).all()
    assert (np.diff(merger.phase(times)[1]) > 0).all()
    peak = abs(envelope(merger, (2, 2), times)).max(axis=1)
    assert ((peak > 1.3) & (peak < 1.7)).all()


def test_the_peak_is_at_zero_unless_a_small_body_lingers(model, ours, times, rates):
    bodies, is_exact = ours.bodies, model == "calibrated"
    is_sharp = is_exact | ((bodies.x1 <= 20 * bodies.x2) & (abs(bodies.chi1) <= 0.9))
    assert (rates.real * times < 0)[is_sharp & (abs(times) > (0.01 if is_exact else 1))].all()


@pytest.mark.parametrize(
    ("mode", "most"), list(zip(MODES[1:], (0.7, 0.6, 0.3, 0.4, 0.3, 0.3), strict=True))
)
def test_no_higher_mode_is_wild(merger, times, mode, most):
    peak = abs(envelope(merger, (2, 2), times)).max(axis=1, keepdims=True)
    assert (abs(envelope(merger, mode, times)) < most * peak).all()


@pytest.mark.parametrize("mode", MODES)
def test_every_mode_dies_away(merger, mode):
    late = np.hstack(np.broadcast_arrays(13 / merger.ringdown[2, 2][1], 5000))
    assert abs(envelope(merger, mode, late)).max() < 5e-5


@pytest.mark.parametrize("mode", [(2, 2), (2, 1), (3, 3), (4, 4), (5, 5)])
def test_a_mode_that_is_not_mixed_ends_at_its_quasinormal_frequency(model, mode):
    """The times are so late that the quadratic modes have died away."""
    merger = ours_of(model, bodies_of(np.array([3.0]), 0.5, -0.3)).merger()
    t = np.array([200.0, 201.0])
    first, second = envelope(merger, mode, t) * np.exp(-1j * mode[1] * merger.phase(t)[0])
    omega, damping = merger.ringdown[mode]
    assert np.log(second / first) == pytest.approx(-damping[0] - 1j * omega[0], abs=1e-5)


def test_exchanging_equal_masses_changes_only_the_sign_of_odd_modes(model):
    half, t = np.array([0.5]), np.linspace(-300, 60, 50)
    spins = (0.8, -0.5), (-0.5, 0.8), (0.6, 0.6)
    one, other, twins = (ours_of(model, Bodies(half, half, *x)).merger() for x in spins)
    assert one.phase(t)[0] == pytest.approx(other.phase(t)[0], abs=1e-5)
    for mode in MODES:
        flipped = (-1) ** mode[1] * envelope(other, mode, t)
        assert abs(flipped).max() > 1e-4
        assert envelope(one, mode, t) == pytest.approx(flipped, abs=1e-6)
        assert (abs(envelope(twins, mode, t)).max() < 1e-12) == mode[1] % 2


def test_a_term_is_the_product_that_it_spells():
    variables = {"mass": 0.3, "split": -2.0, "delta": 0.5}
    assert term_value("T3(mass)*split^2*delta", variables) == pytest.approx(2 * (0.108 - 0.9))
    assert term_value("1", variables) == 1


def test_the_tables_hold_half_as_many_numbers_as_those_of_version_0_4():
    assert sum(np.count_nonzero(Table.read(x).numbers) for x in FOLDER.iterdir()) <= 6632 / 2
