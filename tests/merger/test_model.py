"""What the merger's formulas must do for every binary of the domain."""

from itertools import product

import numpy as np
import pytest
from scripts.fit.merger import inspiral
from scripts.fit.merger.targets import crowded_times, log_dominant
from scripts.references.simulations import bodies_of

from factorized_spin_pn.merger.model import MODES, bbh_merger
from factorized_spin_pn.merger.table import FOLDER
from factorized_spin_pn.merger.tables import tables_of
from factorized_spin_pn.theory.bodies import Bodies


def merger_of(bodies):
    return bbh_merger(bodies, inspiral.at_join(bodies), tables_of("calibrated"))


def envelope(merger, mode, t):
    real, imaginary = merger.envelope(mode, t)
    return real + 1j * imaginary


@pytest.fixture(scope="module")
def bodies():
    """The domain's edges, and binaries that crowd toward its fastest spins."""
    edges = list(product((1, 1.2, 4, 9, 25, 70, 400, 1000), (-1, 0, 0.9, 0.97, 1), (-1, 0, 1)))
    x = np.random.default_rng(2).uniform(size=(3, 1500))
    inside = np.transpose([1000 ** x[0], 1 - 2 * x[1] ** 2, 2 * x[2] - 1])
    return bodies_of(*np.vstack([edges, inside]).T[..., None])


@pytest.fixture(scope="module")
def join(bodies):
    return inspiral.at_join(bodies)


@pytest.fixture(scope="module")
def merger(bodies, join):
    return bbh_merger(bodies, join, tables_of("calibrated"))


@pytest.fixture(scope="module")
def times(merger):
    return crowded_times(merger.clock.start, 5 / merger.ringdown[2, 2][1], 300)


def test_the_join_comes_before_the_end_and_before_any_peak_of_the_inspiral(bodies, join, merger):
    assert (join.omega < 0.98 * inspiral.end(bodies)).all()
    orbits = inspiral.orbit_at(bodies, join.omega * np.linspace(0.3, 1.001, 20))
    assert (np.diff(abs(inspiral.envelope(bodies, (2, 2), orbits))) > 0).all()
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


def test_the_dominant_mode_has_one_peak_at_zero_and_a_rising_frequency(merger, times):
    rates = (log_dominant(merger, times + 0.05) - log_dominant(merger, times - 0.05)) / 0.1
    assert (rates.real * times < 0)[abs(times) > 0.01].all()
    assert (np.diff(-rates.imag) > 0).all()
    assert (np.diff(merger.phase(times)[1]) > 0).all()
    peak = abs(envelope(merger, (2, 2), 0.0))
    assert ((peak > 1.3) & (peak < 1.7)).all()


@pytest.mark.parametrize(
    ("mode", "most"), list(zip(MODES[1:], (0.7, 0.6, 0.3, 0.4, 0.3, 0.3), strict=True))
)
def test_no_higher_mode_is_wild(merger, times, mode, most):
    peak = abs(envelope(merger, (2, 2), 0.0))
    assert (abs(envelope(merger, mode, times)) < most * peak).all()


@pytest.mark.parametrize("mode", MODES)
def test_every_mode_dies_away(merger, mode):
    late = np.hstack(np.broadcast_arrays(13 / merger.ringdown[2, 2][1], 5000))
    assert abs(envelope(merger, mode, late)).max() < 5e-5


@pytest.mark.parametrize("mode", [(2, 2), (2, 1), (3, 3), (4, 4), (5, 5)])
def test_a_mode_that_is_not_mixed_ends_at_its_quasinormal_frequency(mode):
    merger = merger_of(bodies_of(np.array([3.0]), 0.5, -0.3))
    t = np.array([120.0, 121.0])
    first, second = envelope(merger, mode, t) * np.exp(-1j * mode[1] * merger.phase(t)[0])
    omega, damping = merger.ringdown[mode]
    assert np.log(second / first) == pytest.approx(-damping[0] - 1j * omega[0], abs=1e-5)


def test_exchanging_equal_masses_changes_only_the_sign_of_odd_modes():
    half, t = np.array([0.5]), np.linspace(-300, 60, 50)
    one, other = (merger_of(Bodies(half, half, *spins)) for spins in ((0.8, -0.5), (-0.5, 0.8)))
    assert one.phase(t)[0] == pytest.approx(other.phase(t)[0], abs=1e-5)
    for mode in MODES:
        flipped = (-1) ** mode[1] * envelope(other, mode, t)
        assert abs(flipped).max() > 1e-4
        assert envelope(one, mode, t) == pytest.approx(flipped, abs=1e-6)


def test_the_tables_are_small():
    assert sum(path.stat().st_size for path in FOLDER.iterdir()) < 100_000
