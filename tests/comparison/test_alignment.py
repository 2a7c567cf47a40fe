import numpy as np
import pytest
from scipy.optimize import minimize

from factorized_spin_pn.comparison.alignment import align, dephasing

FREQUENCIES = np.arange(20, 200, 1 / 8)
WEIGHT = 1 / (1 + (50 / FREQUENCIES) ** 4)


def harmonic(m, size):
    return size * FREQUENCIES ** (-7 / 6) * np.exp(-3e4j * m * (2 * FREQUENCIES / m) ** (-5 / 3))


HARMONICS = {1: harmonic(1, 0.1), 2: harmonic(2, 1), 3: harmonic(3, 0.4), 4: harmonic(4, 0.2)}


def signal(orbital_phase, time):
    turned = sum(part * np.exp(1j * m * orbital_phase) for m, part in HARMONICS.items())
    return turned * np.exp(2j * np.pi * FREQUENCIES * time)


@pytest.mark.parametrize(("phase", "time"), [(0, 0), (1.234, 1e-4), (4.4, -3.21), (6.28, 7.9999)])
def test_any_shift_turn_sign_and_scale_is_undone(phase, time):
    mismatch, first, second = align(FREQUENCIES, WEIGHT, HARMONICS, -3e-20j * signal(phase, time))
    assert 0 <= mismatch < 1e-12
    np.testing.assert_allclose(first, signal(phase, 0), rtol=1e-5)
    np.testing.assert_allclose(second / 3e-20, first, rtol=1e-5)


def test_a_poor_match_is_the_best_that_many_starting_points_find():
    peer = signal(2.0, 0) * np.exp(4j * np.log(FREQUENCIES / 60) ** 2)

    def mismatch(point):
        trial = signal(point[0], point[1] / 100)
        norm = np.sqrt(WEIGHT @ abs(trial) ** 2 * (WEIGHT @ abs(peer) ** 2))
        return 1 - abs(np.vdot(trial, WEIGHT * peer)) / norm

    starts = [(phase, time) for phase in range(6) for time in range(-2, 3)]
    best = min(minimize(mismatch, start).fun for start in starts)
    assert best > 0.1
    assert align(FREQUENCIES, WEIGHT, HARMONICS, peer)[0] == pytest.approx(best, abs=1e-8)


def test_dephasing_counts_whole_turns_and_skips_a_faded_signal():
    first = HARMONICS[2]
    lag = 10 * np.clip(FREQUENCIES / 50 - 2, 0, None)
    second = np.where(FREQUENCIES <= 150, 1, 0.1) * first * np.exp(-1j * lag)
    assert dephasing(FREQUENCIES, WEIGHT, first, second) == pytest.approx(10)


@pytest.mark.parametrize("depth", [1e-4, 0.01, 0.03])
def test_a_notch_that_the_two_pass_on_opposite_sides_costs_no_whole_turn(depth):
    first = HARMONICS[2] * (np.tanh(FREQUENCIES / 20 - 5) + 1j * depth)
    second = HARMONICS[2] * (np.tanh(FREQUENCIES / 20 - 5.02) - 1j * depth)
    assert np.ptp(np.unwrap(np.angle(first / second))) > 6
    assert dephasing(FREQUENCIES, WEIGHT, first, second) < 7 * depth  # as at the notch's edge
