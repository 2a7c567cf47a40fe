"""The public calls for the geodesic."""

from typing import Any

from numpy.typing import ArrayLike

from . import domain as checked
from . import geodesics


def energy(v: ArrayLike, spin: ArrayLike) -> Any:
    """E / mu."""
    return geodesics.sources(*checked.orbit(v, spin))[0]


def angular_momentum(v: ArrayLike, spin: ArrayLike) -> Any:
    """L / (mu M), which is positive for either sign of the spin."""
    v, q = checked.orbit(v, spin)
    return geodesics.sources(v, q)[1] / v


def radius(v: ArrayLike, spin: ArrayLike) -> Any:
    """The Boyer-Lindquist radius."""
    return geodesics.radius(*checked.orbit(v, spin))


def last_stable_orbit(spin: ArrayLike) -> Any:
    """The v of the last stable orbit."""
    return geodesics.last_stable_orbit(checked.spin("spin", spin))


def light_ring(spin: ArrayLike) -> Any:
    """The v of the light ring, below which circular orbits exist."""
    return geodesics.light_ring(checked.spin("spin", spin))
