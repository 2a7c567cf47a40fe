"""The public calls for the geodesic."""

from typing import Any

from numpy.typing import ArrayLike

from . import domain as checked
from . import geodesics


def energy(v: ArrayLike, spin: ArrayLike) -> Any:
    """The specific energy E / mu of a circular geodesic."""
    return geodesics.sources(*checked.orbit(v, spin))[0]


def angular_momentum(v: ArrayLike, spin: ArrayLike) -> Any:
    """The specific angular momentum L / (mu M), which is positive for either sign of the spin."""
    v, q = checked.orbit(v, spin)
    return geodesics.sources(v, q)[1] / v


def radius(v: ArrayLike, spin: ArrayLike) -> Any:
    """The Boyer-Lindquist radius of a circular geodesic, in units of M."""
    return geodesics.radius(*checked.orbit(v, spin))


def last_stable_orbit(spin: ArrayLike) -> Any:
    """The v of the innermost stable circular orbit (ISCO)."""
    return geodesics.last_stable_orbit(checked.spin("spin", spin))


def light_ring(spin: ArrayLike) -> Any:
    """The v of the light ring. Circular orbits exist only at smaller v."""
    return geodesics.light_ring(checked.spin("spin", spin))
