"""The variables in the terms of the merger's tables. Each runs from about -1 to 1.

Exchanging the bodies changes the signs of both ``delta`` and ``split``. So the terms of the phase
and of even m are even in that pair, and those of odd m are odd.
"""

from math import log

import numpy as np

from ..models.teukolsky_fit import GREATEST_SPIN
from ..theory.bodies import Bodies
from ..theory.series import Real
from .remnant import mean_spin

LEAST_NU = 1e-3
HALFWAY_NU = 0.02
"""A mass ratio of 48. It lies between the last simulations and the first trustworthy plunges."""


def comparable_variables(bodies: Bodies) -> dict[str, Real]:
    """For the join, the phase and (2, 2) of comparable masses."""
    return {
        "mass": _scaled(np.sqrt(bodies.nu), LEAST_NU**0.5, 1 / 2),
        "spin": _stretched(mean_spin(bodies)),
        "split": 4 * bodies.nu * bodies.chi_a,  # which ceases to matter for a test particle
        "delta": bodies.delta,
    }


def plunge_variables(bodies: Bodies) -> dict[str, Real]:
    """For the join, the phase and (2, 2) of a small body. Its ``mass`` is 1 at `HALFWAY_NU`."""
    mass = _scaled(np.log(bodies.nu), log(LEAST_NU), log(HALFWAY_NU))
    least, greatest = ((1 + sign * GREATEST_SPIN) ** (1 / 4) for sign in (1, -1))
    spin = _scaled(np.sqrt(np.sqrt(1 - mean_spin(bodies))), least, greatest)
    return comparable_variables(bodies) | {"mass": mass, "spin": spin}


def plunge_share(bodies: Bodies) -> Real:
    """A smooth step from 0 for comparable masses to 1 for a test particle."""
    return 1 / (1 + (bodies.nu / HALFWAY_NU) ** 4)


def higher_variables(bodies: Bodies) -> dict[str, Real]:
    """For the higher modes.

    They change steeply only if the final spin is nearly 1. Comparable masses leave a slower black
    hole, so their ``spin`` stops short of that range.
    """
    spin = _stretched(mean_spin(bodies) * (1 - bodies.nu))
    return comparable_variables(bodies) | {"spin": spin}


def _stretched(spin: Real) -> Real:
    """Half of its range lies above a spin of 0.6."""
    return (spin - 0.6) / (1 - 0.6 * spin)


def _scaled(value: Real, least: float, greatest: float) -> Real:
    return (2 * value - (least + greatest)) / (greatest - least)
