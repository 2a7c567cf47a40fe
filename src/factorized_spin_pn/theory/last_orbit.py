"""The innermost stable circular orbit (ISCO) of Kerr. Negative spin is retrograde."""

import numpy as np

from .series import Real


def last_stable_orbit(q: Real) -> Real:
    """v at the ISCO (Bardeen, Press and Teukolsky 1972)."""
    up, down = (1 + q) ** (1 / 3), (1 - q) ** (1 / 3)
    z1 = 1 + up * down * (up + down)
    z2 = np.sqrt(3 * q**2 + z1**2)
    # Their sqrt(3 - z1) is written as a difference, which keeps its digits and the sign of q.
    root = (up - down) * np.sqrt((up + down) * (3 + z1 + 2 * z2))
    return velocity(3 + z2 - root, q)


def velocity(r: Real, q: Real) -> Real:
    """v at a Boyer-Lindquist radius."""
    return (r**1.5 + q) ** (-1 / 3)
