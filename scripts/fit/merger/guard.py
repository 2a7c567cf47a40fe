"""What must hold over the whole domain, with or without a reference."""

from itertools import product

import numpy as np

from factorized_spin_pn.merger.model import Join, Merger
from factorized_spin_pn.theory.bodies import Bodies

from ...references.simulations import bodies_of
from .nodes import crowded_times, log_dominant

SPINS = (-1, -0.8, -0.5, 0, 0.4, 0.6, 0.7, 0.8, 0.85, 0.9, 0.93, 0.96, 0.98, 0.99, 1)


def grid(mass_ratios: np.ndarray, greatest_spin: float = 1) -> Bodies:
    """A column of binaries that reaches every corner of the spins."""
    spins = np.unique(np.clip(SPINS, -greatest_spin, greatest_spin))
    return bodies_of(*np.array(list(product(mass_ratios, spins, (-1, 0, 1)))).T[..., None])


class Guard:
    """By how much a (2, 2) mode fails to rise in frequency, and to have one peak."""

    def __init__(self, merger: Merger, join: Join) -> None:
        self._join, (self._omega, self._damping) = join, merger.ringdown[2, 2]
        rise = crowded_times(merger.clock.start, 0, 50)
        t = np.hstack([rise, crowded_times(0, 5 / self._damping, 26)[:, 1:]])
        self._steps, self._middles = np.diff(t), (t[:, 1:] + t[:, :-1]) / 2
        self._orbital = merger.phase(t)[1]
        self._rates = np.diff(log_dominant(merger, t)) / self._steps

    def frequency(self) -> np.ndarray:
        before = 1 / (1 + np.exp(2 * self._damping * self._middles))
        least_rise = 0.4 * self._join.omega_dot * (self._steps * before)[:, 1:]
        least_rise -= 0.03 * self._omega * np.diff(before)
        return _shortfall(-np.diff(self._rates.imag) / least_rise)

    def overshoot(self) -> np.ndarray:
        """How far the orbital frequency has fallen from its greatest value so far."""
        return np.maximum.accumulate(self._orbital, axis=1) / self._orbital - 1

    def peak_at_zero(self) -> np.ndarray:
        re, im, re_dot, im_dot = self._join.modes[2, 2]
        growth = (re * re_dot + im * im_dot) / (re**2 + im**2)
        least_growth = -0.2 * growth * self._middles / (abs(self._middles) + 100)
        return _shortfall(self._rates.real / least_growth)

    def one_peak(self) -> np.ndarray:
        """The amplitude's logarithm must not rise again once it has fallen."""
        log_size = np.cumsum(self._rates.real * self._steps, axis=1)
        before = np.maximum.accumulate(log_size, axis=1)
        after = np.maximum.accumulate(log_size[:, ::-1], axis=1)[:, ::-1]
        return np.minimum(before, after) - log_size


def _shortfall(ratio: np.ndarray) -> np.ndarray:
    """The share by which a rate of change falls short of a least one, with a soft onset."""
    return np.logaddexp(0, 4 * (1 - ratio)) / 4
