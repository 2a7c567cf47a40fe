"""The polynomials in the masses and spins that the merger's fitted numbers multiply.

Exchanging the bodies changes the signs of both delta and chi_A. So the terms of the phase and of
even m are even in that pair, and those of odd m are odd.
"""

import numpy as np

from ..theory.bodies import Bodies
from ..theory.series import Real
from .remnant import below, mean_spin
from .tables import chebyshev

LEAST_NU = 1e-3
HELD_NU = 0.025
"""The higher modes' numbers stop changing at about this nu, a mass ratio of 40."""


def dominant_terms(bodies: Bodies) -> list[Real]:
    """For the join, the phase and the (2, 2) mode, over the whole domain."""
    delta, split = bodies.delta, _split(bodies)
    factors = [(1, 7), (delta * split, 5), (split**2, 3), (delta * split**3, 1)]
    return _products(factors, _mass(bodies.nu, 0), mean_spin(bodies))


def higher_terms(bodies: Bodies, m: int) -> list[Real]:
    """For the other modes. They are held fixed where the references are not to be trusted."""
    delta, split = bodies.delta, _split(bodies)
    even = [(1, 7), (delta * split, 4), (split**2, 2)]
    odd = [(delta, 7), (split, 4), (delta * split**2, 2)]
    spin = below(held_spin(bodies), mean_spin(bodies), 0.03)
    return _products(odd if m % 2 else even, _mass(bodies.nu, HELD_NU), spin)


def held_spin(bodies: Bodies) -> Real:
    """The mean spin at which the higher modes' numbers stop changing."""
    return 0.9 + 0.8 * bodies.nu


def _split(bodies: Bodies) -> Real:
    """The difference of the spins, which ceases to matter for a test particle."""
    return 4 * bodies.nu * bodies.chi_a


def _mass(nu: Real, floor: float) -> Real:
    """sqrt(nu), with a soft floor under nu, and scaled to run from -1 to 1."""
    least, value, most = (np.sqrt(np.sqrt(x**2 + floor**2)) for x in (LEAST_NU, nu, 1 / 4))
    return (2 * value - float(least + most)) / float(most - least)


def _products(factors: list[tuple[Real, int]], mass: Real, spin: Real) -> list[Real]:
    """Each factor times T_i(mass) T_j(stretched spin), for i + j up to the factor's degree."""
    stretched = (spin - 0.6) / (1 - 0.6 * spin)  # half of its range lies above spin 0.6
    in_mass, in_spin = (chebyshev(x, factors[0][1]) for x in (mass, stretched))
    return [
        factor * (in_mass[i] * in_spin[j])
        for factor, degree in factors
        for i in range(degree + 1)
        for j in range(degree + 1 - i)
    ]
