"""What matter does to the last cycles: it hurries them, and it may end them early.

A star is torn, or two stars merge, once the orbit turns about as fast as a star's density allows.
Its radius goes as Lambda^(1/5), so one number, `size`, stands for the matter of both bodies.
"""

import numpy as np

from ..models.corners import greater, lesser
from ..theory.bodies import Bodies
from ..theory.series import Real
from ..theory.tides import tidal_haste
from .bezier import NODES, points_near
from .clock import Clock
from .model import Course, Join
from .remnant import mean_spin
from .stars_fit import EndingFit

_LEAST_TIME, _LEAST_INDEX = 150, 2  # of a chirp. Only bodies unlike any neutron star meet them.
_LIFETIMES = 100  # that the last cycles may take. A slower inspiral also dies away more slowly.


def size(bodies: Bodies) -> Real:
    """The Lambda of two equal stars that would end at the same M Omega."""
    one, two = (b.lambda1 * (2 * b.x1) ** (10 / 3) for b in (bodies, bodies.exchanged))
    return np.sqrt((one**2 + two**2) / 2)


def odds(bodies: Bodies, fit: EndingFit) -> Real:
    """The share of a torn ending over that of a whole plunge.

    An aligned spin keeps the orbit stable closer in, where smaller stars are torn.
    """
    return (size(bodies) / fit.torn_size * np.exp(fit.torn_spin * mean_spin(bodies))) ** 2


def peak_omega(bodies: Bodies, fit: EndingFit) -> Real:
    """The orbital frequency near a torn ending's peak. It falls as the root of the density."""
    return fit.peak_omega * (1 + size(bodies) / fit.peak_size) ** (-3 / 10)


def hurry(bodies: Bodies, omega: Real, fit: EndingFit) -> Real:
    """The logarithm of the factor by which growing tides shorten the time left at ``omega``."""
    weight = fit.hurry * np.exp(fit.hurry_spin * mean_spin(bodies))
    return np.log(1 + weight * tidal_haste(bodies, omega))


def hurried(bodies: Bodies, join: Join, holes: Course, shorter: Real, fit: EndingFit) -> Course:
    """A whole plunge passes each frequency nearer to its peak, the more so the later it is.

    A hurry beyond nu, which no neutron star gives, only scales the time: a slow plunge is so nearly
    level in frequency that bending it would make it dip.
    """
    bent = shorter / np.sqrt(1 + (shorter / bodies.nu) ** 2)
    start = holes.start * np.exp(-bent)
    before, after = (Clock(time, holes.damping) for time in (holes.start, start))
    gap, points = holes.gap_curve(join, before), []
    for k, point in enumerate(holes.gap):  # each moves as the curve does beside it
        z = k / (len(holes.gap) + 2)
        wait = after.to_go(z)
        wait = wait * np.exp(bent * (1 + fit.late * (1 + wait / start)))
        points.append(point + gap(before.z(wait)) - gap(z))
    return holes._replace(start=holes.start * np.exp(-shorter), gap=points)


def torn_course(bodies: Bodies, join: Join, whole: Course, fit: EndingFit) -> Course:
    """The chirp of a whole plunge, as a power of the time left, stops at `peak_omega`."""
    left = -whole.start * np.exp(fit.plunge - fit.torn_hurry * hurry(bodies, join.omega, fit))
    pace = join.omega / join.omega_dot
    left = greater(lesser(left, pace / _LEAST_INDEX), _LEAST_TIME)
    index = pace / left  # 8/3 in Newton's gravity
    lifetime = np.sqrt(fit.lifetime**2 + (left / _LIFETIMES) ** 2)
    # What is left at the peak: under half, and no less than the signal takes to begin to fall.
    unused = left / (2 + (peak_omega(bodies, fit) / join.omega) ** index)
    unused = np.sqrt(unused**2 + (lifetime / 3) ** 2)

    clock = Clock(unused - left, 1 / lifetime)
    omegas = [join.omega * (left / (unused + clock.to_go(z))) ** (1 / index) for z in NODES]
    final = omegas[0] * (1 + fit.rise)
    powers = [(omegas[0] / omega) ** (2 * fit.amplitude_power) for omega in omegas]
    gap = points_near([final - omega for omega in omegas], len(whole.gap) + 2)
    depth = points_near([np.log(x * (1 + fit.bluntness) - 1) for x in powers], len(whole.depth))
    return Course(unused - left, final, 1 / lifetime, gap[:-3], [*depth[:-2], depth[-1]])
