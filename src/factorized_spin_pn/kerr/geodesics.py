"""Circular equatorial geodesics of Kerr (the paper's Sec. II B). Negative spin is retrograde."""

import numpy as np

from ..theory.last_orbit import last_stable_orbit, velocity
from ..theory.series import Real

__all__ = ["last_stable_orbit", "light_ring", "radius", "sources"]


def radius(v: Real, q: Real) -> Real:
    """The Boyer-Lindquist radius."""
    return (1 - q * v**3) ** (2 / 3) / v**2


def sources(v: Real, q: Real) -> tuple[Real, Real]:
    """E / mu and v L / (mu M), the sources of the two parities (Eqs. Etpl and Ltpl)."""
    lag = 1 - q * v**3
    u, drag = v**2 * lag ** (-2 / 3), q * v**3 * lag**-1  # 1/r and q/r^(3/2)
    redshift = (1 - 3 * u + 2 * drag) ** -0.5
    return (1 - 2 * u + drag) * redshift, lag ** (1 / 3) * (1 - 2 * drag + q**2 * u**2) * redshift


def light_ring(q: Real) -> Real:
    """v at the light ring."""
    return velocity(2 + 2 * np.cos(2 / 3 * np.arccos(-q)), q)
