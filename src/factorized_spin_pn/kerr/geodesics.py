"""Circular equatorial geodesics of Kerr (the paper's Sec. II B). Negative spin is retrograde."""

import numpy as np

from ..theory.series import Real


def radius(v: Real, q: Real) -> Real:
    """The Boyer-Lindquist radius."""
    return (1 - q * v**3) ** (2 / 3) / v**2


def sources(v: Real, q: Real) -> tuple[Real, Real]:
    """E / mu and v L / (mu M), the sources of the two parities (Eqs. Etpl and Ltpl)."""
    lag = 1 - q * v**3
    u, drag = v**2 * lag ** (-2 / 3), q * v**3 * lag**-1  # 1/r and q/r^(3/2)
    redshift = (1 - 3 * u + 2 * drag) ** -0.5
    return (1 - 2 * u + drag) * redshift, lag ** (1 / 3) * (1 - 2 * drag + q**2 * u**2) * redshift


def last_stable_orbit(q: Real) -> Real:
    """v at the last stable orbit (Bardeen, Press and Teukolsky 1972)."""
    up, down = np.cbrt(1 + q), np.cbrt(1 - q)
    z1 = 1 + up * down * (up + down)
    z2 = np.sqrt(3 * q**2 + z1**2)
    # Their sqrt(3 - z1) is written as a difference, which keeps its digits and the sign of q.
    root = (up - down) * np.sqrt((up + down) * (3 + z1 + 2 * z2))
    return _velocity(3 + z2 - root, q)


def light_ring(q: Real) -> Real:
    """v at the light ring."""
    return _velocity(2 + 2 * np.cos(2 / 3 * np.arccos(-q)), q)


def _velocity(r: Real, q: Real) -> Real:
    return (r**1.5 + q) ** (-1 / 3)
