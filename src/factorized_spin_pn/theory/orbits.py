"""Circular orbits of the effective-one-body Hamiltonian, labelled by u = 1/r."""

from dataclasses import dataclass

import numpy as np

from .bodies import Bodies
from .hamiltonian import Hamiltonian, potentials
from .jet import Jet
from .series import Real, Series, evaluate

_NEWTON_STEPS = 3
"""Enough for full precision before the end of any inspiral. A g without L needs none."""


@dataclass(frozen=True)
class Orbit:
    """One circular orbit."""

    v: Real
    """(M Omega)^(1/3)."""
    energy: Real
    """H_eff / mu, the source of the even-parity modes."""
    momentum: Real
    """L / (mu M). The source of the odd-parity modes is v times this."""
    mass: Real
    """The real Hamiltonian, over M."""
    momentum_slope: Real = 0
    """dL/du along the circular orbits: negative while they are stable."""
    frequency_slope: Real = 0
    """dOmega/du along the circular orbits."""
    u: Real = 0
    """M / r."""
    momentum_error: Real = 0
    """The relative error of L: the last of Newton's steps, which fail near the light ring."""


def circular_orbit(terms: Hamiltonian, bodies: Bodies, u: Real) -> Orbit:
    """Solve dH/du = 0 for the angular momentum, and differentiate along the solutions."""
    a, b, gyro = potentials(terms, bodies.a_plus, u)
    g, g_u, g_uu = ([getattr(g, name) for g in gyro] for name in ("value", "first", "second"))

    momentum = np.sqrt(_squared_momentum(a, b, evaluate(g_u, 1 / u)))
    steps = _NEWTON_STEPS if len(gyro) > 1 else 0
    change = 0
    for step in range(steps + 1):
        y = momentum**2
        root = np.sqrt(a.value + b.value * y)
        root_u = (a.first + b.first * y) * (1 / root) / 2
        root_l = b.value * momentum * (1 / root)
        h_ul = (b.first * momentum - root_u * root_l) * (1 / root) + evaluate(_times_odd(g_u), y)
        if step < steps:
            change = (root_u + momentum * evaluate(g_u, y)) / h_ul
            momentum = momentum - change

    h = root + momentum * evaluate(g, y)
    h_l = root_l + evaluate(_times_odd(g), y)
    h_uu = ((a.second + b.second * y) / 2 - root_u**2) * (1 / root) + momentum * evaluate(g_uu, y)
    h_ll = (b.value - root_l**2) * (1 / root) + momentum * evaluate(
        [2 * n * c for n, c in enumerate(_times_odd(g))][1:] or [0], y
    )

    mass = np.sqrt(1 + 2 * bodies.nu * (h - 1))
    frequency = h_l / mass
    momentum_slope = -h_uu / h_ul
    frequency_slope = (h_ul + (h_ll - bodies.nu * frequency**2) * momentum_slope) / mass
    v = np.exp(np.log(frequency) / 3)
    return Orbit(v, h, momentum, mass, momentum_slope, frequency_slope, u, change / momentum)


def _squared_momentum(a: Jet, b: Jet, g_u: Real) -> Real:
    """L^2 where the spin-orbit term is linear in L, as in Kerr: the root of a quadratic."""
    both = a.first * b.first
    root = np.sqrt((g_u * a.value) ** 2 - a.value * both + b.value * a.first**2)
    return a.first**2 / (2 * g_u * (g_u * a.value + root) - both)


def _times_odd(series: Series) -> Series:
    """The series in L^2 of d/dL (L series)."""
    return [(2 * n + 1) * c for n, c in enumerate(series)]
