"""What must hold over the whole domain, with or without a reference."""

from itertools import product

import numpy as np

from factorized_spin_pn.merger.model import Merger

from ...references.simulations import bodies_of
from . import inspiral
from .targets import crowded_times, log_dominant

MASS_RATIOS = np.geomspace(1, 1000, 22)
SPINS = (-1, -0.8, -0.5, 0, 0.4, 0.6, 0.7, 0.8, 0.85, 0.9, 0.93, 0.96, 0.98, 0.99, 1)


class Guard:
    """A grid of binaries whose (2, 2) mode must rise in frequency, and have one peak."""

    def __init__(self) -> None:
        grid = np.array(list(product(MASS_RATIOS, SPINS, (-1, 0, 1))))
        self.bodies = bodies_of(*grid.T[..., None])
        self.join = inspiral.at_join(self.bodies)

    def shortfalls(self, merger: Merger) -> np.ndarray:
        """The share by which each rate of change falls short of a least one, with a soft onset."""
        omega, damping = merger.ringdown[2, 2]
        rise, fall = crowded_times(merger.clock.start, 0, 50), crowded_times(0, 5 / damping, 26)
        t = np.hstack([rise, fall[:, 1:]])
        steps, middles = np.diff(t), (t[:, 1:] + t[:, :-1]) / 2
        rates = np.diff(log_dominant(merger, t)) / steps

        re, im, re_dot, im_dot = self.join.modes[2, 2]
        growth = (re * re_dot + im * im_dot) / (re**2 + im**2)
        least_growth = -0.2 * growth * middles / (abs(middles) + 100)
        before = 1 / (1 + np.exp(2 * damping * middles))
        least_rise = 0.4 * self.join.omega_dot * (steps * before)[:, 1:]
        least_rise -= 0.03 * omega * np.diff(before)
        ratios = np.hstack([rates.real / least_growth, -np.diff(rates.imag) / least_rise])
        return np.logaddexp(0, 4 * (1 - ratios)) / 4
