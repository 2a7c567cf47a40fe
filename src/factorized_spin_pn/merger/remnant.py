"""The black hole that is left: a test particle's plunge, and fitted terms of order nu^2."""

from typing import NamedTuple

import numpy as np

from ..models.corners import lesser
from ..theory.bodies import Bodies
from ..theory.last_orbit import last_stable_orbit
from ..theory.series import Real
from .table import released

GREATEST_SPIN = 0.999


class Remnant(NamedTuple):
    """The mass over the binary's, and the dimensionless spin along the orbital momentum."""

    mass: Real
    spin: Real


def remnant(bodies: Bodies) -> Remnant:
    """The remnant of two black holes."""
    mass, spin = plunge(bodies)
    mass_change, spin_change = released("remnant")(remnant_variables(bodies))
    return Remnant(mass + mass_change, lesser(GREATEST_SPIN, spin + spin_change, 1e-3))


def plunge(bodies: Bodies) -> Remnant:
    """To first order in nu, the hole gains the energy and momentum of the last stable orbit."""
    nu = bodies.nu
    kerr_spin = mean_spin(bodies) * (1 - nu)  # never extremal, where the orbit is not smooth
    radius = (last_stable_orbit(kerr_spin) ** -3 - kerr_spin) ** (2 / 3)
    radiated = nu * (1 - np.sqrt(1 - 2 / (3 * radius)))
    momentum = nu * (6 - 4 * kerr_spin / np.sqrt(radius)) / 3**0.5
    return Remnant(1 - radiated, bodies.total_spin * (1 + 2 * radiated) + momentum)


def remnant_variables(bodies: Bodies) -> dict[str, Real]:
    """Those of the fitted terms."""
    masses = {"nu": bodies.nu, "four_nu": 4 * bodies.nu, "delta": bodies.delta}
    return masses | {"spin": mean_spin(bodies), "chi_a": bodies.chi_a}


def mean_spin(bodies: Bodies) -> Real:
    """The total spin over its greatest value."""
    return bodies.total_spin / (1 - 2 * bodies.nu)
