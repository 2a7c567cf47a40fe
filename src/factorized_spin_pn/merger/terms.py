"""The polynomials in the masses and spins that the merger's fitted numbers multiply.

Exchanging the bodies changes the signs of both delta and chi_A. So the terms of the phase and of
even m are even in that pair, and those of odd m are odd.
"""

import numpy as np

from ..models.corners import lesser
from ..models.linear import chebyshev
from ..theory.bodies import Bodies
from ..theory.series import Mode, Real
from .remnant import mean_spin

LEAST_NU = 1e-3
HELD_NU = 0.025
"""The higher modes' numbers stop changing at about this nu, a mass ratio of 40."""
_HIGHER = {
    (2, 1): (6, 3, 1),
    (3, 3): (8, 6, 4, 3),
    (3, 2): (6, 3, 1),
    (4, 4): (7, 3, 1),
    (4, 3): (6, 3, 1),
    (5, 5): (8, 6, 3),
}
"""The degree in mass and spin of what multiplies each power of the spins' difference."""


def comparable_variables(bodies: Bodies) -> dict[str, Real]:
    """For the join, the phase and the (2, 2) mode, over the whole domain."""
    spin = mean_spin(bodies)
    return {
        "mass": _mass(bodies.nu, 0),
        "spin": (spin - 0.6) / (1 - 0.6 * spin),  # half of its range lies above spin 0.6
        "split": 4 * bodies.nu * bodies.chi_a,  # which ceases to matter for a test particle
        "delta": bodies.delta,
    }


def higher_terms(bodies: Bodies, mode: Mode) -> list[Real]:
    """For the other modes. They are held fixed where the references are not to be trusted."""
    spin = lesser(held_spin(bodies), mean_spin(bodies), 0.03)
    return _products(bodies, mode[1], _HIGHER[mode], _mass(bodies.nu, HELD_NU), spin)


def held_spin(bodies: Bodies) -> Real:
    """The mean spin at which the higher modes' numbers stop changing."""
    return 0.9 + 0.8 * bodies.nu


def _mass(nu: Real, floor: float) -> Real:
    """sqrt(nu), with a soft floor under nu, and scaled to run from -1 to 1."""
    least, value, most = (np.sqrt(np.sqrt(x**2 + floor**2)) for x in (LEAST_NU, nu, 1 / 4))
    return (2 * value - float(least + most)) / float(most - least)


def _products(
    bodies: Bodies, m: int, degrees: tuple[int, ...], mass: Real, spin: Real
) -> list[Real]:
    """split^k T_i(mass) T_j(stretched spin) for i + j <= degrees[k], times delta for parity."""
    split = 4 * bodies.nu * bodies.chi_a  # which ceases to matter for a test particle
    stretched = (spin - 0.6) / (1 - 0.6 * spin)  # half of its range lies above spin 0.6
    in_mass, in_spin = (chebyshev(x, degrees[0]) for x in (mass, stretched))
    return [
        split**k * bodies.delta ** ((k + m) % 2) * (in_mass[i] * in_spin[j])
        for k, degree in enumerate(degrees)
        for i in range(degree + 1)
        for j in range(degree + 1 - i)
    ]
