"""When a star is torn, or two stars merge, and the course that the signal then takes.

Both happen once the orbit turns about as fast as a star's density allows, and the radius of a star
goes as Lambda^(1/5). So one number, `size`, stands for the matter of both bodies.
"""

import numpy as np

from ..models.corners import greater
from ..theory.bodies import Bodies
from ..theory.series import Real
from ..theory.tides import tidal_haste
from .bezier import NODES, points_near
from .clock import Clock
from .model import Course, Join
from .remnant import mean_spin
from .stars_fit import EndingFit

LEAST_TIME = 150
"""Limits on the chirp that is continued. Only bodies unlike any neutron star meet them."""
_LIFETIMES = 100  # that the last cycles may take. A slower inspiral also dies away more slowly.


def size(bodies: Bodies, fit: EndingFit) -> Real:
    """The Lambda of two equal stars that would end at the same M Omega."""
    both = bodies, bodies.exchanged
    one, two = (b.lambda1 * (2 * b.x1) ** (10 / 3) * (1 + fit.unequal * b.x2**4) for b in both)
    return np.sqrt((one**2 + two**2) / 2) / (1 + fit.unequal / 16)


def hurry(bodies: Bodies, omega: Real, fit: EndingFit) -> Real:
    """The logarithm of the factor by which tides shorten the time from the join at ``omega``."""
    weight = (0.3 / (bodies.nu + 0.05)) ** fit.hurry_mass * np.exp(
        fit.hurry_spin * mean_spin(bodies)
    )
    return np.log(1 + fit.hurry * weight * tidal_haste(bodies, omega))


def odds(bodies: Bodies, fit: EndingFit) -> Real:
    """The share of the torn ending, over that of the whole plunge.

    An aligned spin keeps the orbit stable closer in, where smaller stars are torn.
    """
    return (size(bodies, fit) / fit.torn_size * np.exp(fit.torn_spin * mean_spin(bodies))) ** 2


def peak_omega(bodies: Bodies, fit: EndingFit) -> Real:
    """The orbital frequency near a torn ending's peak. It falls as the root of the density."""
    spinless = fit.peak_omega * (1 + size(bodies, fit) / fit.peak_size) ** (-3 / 10)
    return spinless * np.exp(fit.peak_spin * mean_spin(bodies))


def course(bodies: Bodies, join: Join, fit: EndingFit, like: Course) -> Course:
    """The chirp goes on as a power of the time left, until `peak_omega`, and then dies away.

    The curves have as many points as those of ``like``.
    """
    left = -like.start * np.exp(fit.plunging - fit.steepening * hurry(bodies, join.omega, fit))
    left = greater(left, LEAST_TIME)
    index = join.omega / join.omega_dot / left  # 8/3 in Newton's gravity
    lifetime = np.sqrt(fit.lifetime**2 + (left / _LIFETIMES) ** 2)
    # The time that is left at the peak. A chirp cannot steepen faster than its signal dies away.
    unused = left / (1 + (peak_omega(bodies, fit) / join.omega) ** index)
    unused = np.sqrt(unused**2 + (lifetime / 3) ** 2)

    clock = Clock(unused - left, 1 / lifetime)
    omegas = [
        join.omega * (left / (unused + clock.to_go(z))) ** (1 / index) for z in NODES.tolist()
    ]
    final = omegas[0] * (1 + fit.rise)
    gap = points_near([final - omega for omega in omegas], len(like.gap) + 2)

    start = unused - left + fit.lag
    clock = Clock(start, 1 / lifetime)
    waits = [1 + clock.to_go(z) / (unused + fit.lag) for z in NODES.tolist()]
    powers = [np.exp(2 * fit.amplitude_power / index * np.log(wait)) for wait in waits]
    depth = points_near([np.log(x * (1 + fit.bluntness) - 1) for x in powers], len(like.depth))
    return Course(start, final, 1 / lifetime, gap[:-3], [*depth[:-2], depth[-1]], fit.lag)
