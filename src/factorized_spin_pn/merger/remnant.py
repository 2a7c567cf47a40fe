"""The black hole that is left: a test particle's plunge, and fitted terms of order nu^2."""

from typing import NamedTuple

import numpy as np

from ..theory.bodies import Bodies
from ..theory.last_orbit import last_stable_orbit
from ..theory.linear import combine
from ..theory.series import Real
from .tables import table

GREATEST_SPIN = 0.999


class Remnant(NamedTuple):
    """The mass over the binary's, and the dimensionless spin along the orbital momentum."""

    mass: Real
    spin: Real


class LastOrbit(NamedTuple):
    """The last stable circular orbit of a test particle, for a Kerr hole of unit mass."""

    energy: Real
    momentum: Real
    omega: Real


def remnant(bodies: Bodies) -> Remnant:
    """The remnant of two black holes."""
    mass, spin = plunge(bodies)
    mass_change, spin_change = combine(table("remnant"), remnant_terms(bodies))
    return Remnant(mass + mass_change, _below(GREATEST_SPIN, spin + spin_change))


def plunge(bodies: Bodies) -> Remnant:
    """To first order in nu, the hole gains the energy and momentum of the last stable orbit."""
    orbit, spin = last_orbit(bodies), bodies.total_spin
    radiated = bodies.nu * (1 - orbit.energy)
    return Remnant(1 - radiated, spin * (1 + 2 * radiated) + bodies.nu * orbit.momentum)


def remnant_terms(bodies: Bodies) -> list[Real]:
    """What the fitted numbers multiply."""
    nu, spin, split = bodies.nu, mean_spin(bodies), bodies.delta * bodies.chi_a
    terms = [spin**j * (4 * nu) ** i for i in range(3) for j in range(5 - i)]
    terms += [split, split * spin, split * 4 * nu, bodies.chi_a**2 * 4 * nu]
    return [nu**2 * term for term in terms]


def mean_spin(bodies: Bodies) -> Real:
    """The total spin over its greatest value."""
    return bodies.total_spin / (1 - 2 * bodies.nu)


def last_orbit(bodies: Bodies) -> LastOrbit:
    """For a spin that tends to the heavier body's as nu -> 0, and is never extremal."""
    spin = mean_spin(bodies) * (1 - bodies.nu)
    omega = last_stable_orbit(spin) ** 3
    radius = (1 / omega - spin) ** (2 / 3)
    momentum = (6 - 4 * spin / np.sqrt(radius)) / 3**0.5
    return LastOrbit(np.sqrt(1 - 2 / (3 * radius)), momentum, omega)


def _below(limit: float, x: Real) -> Real:
    """A smooth minimum, which changes x by under 1e-5 until it is within 0.03 of the limit."""
    return (x + limit - np.sqrt((x - limit) ** 2 + 1e-6)) / 2
