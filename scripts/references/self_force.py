"""What is known of an inspiral at first order in the mass ratio, from other people's data.

With epsilon = m2 / m1 and m1 = 1, the free energy M - Omega L of a circular orbit is

    1 + epsilon z0 + epsilon^2 (z1 / 2 + chi2 precession),

where z0 is the geodesic redshift and z1 its first self-force correction. By the first law of
binary mechanics, a term F of the free energy adds -Omega F'' to dE/dOmega.
"""

from pathlib import Path

import numpy as np

FILES = ("self_force.csv", "self_force_kerr.csv")
GRID = 36
"""The Kerr table has this many spins, and as many orbits at each."""


def without_spin(external: Path) -> np.ndarray:
    """The columns `omega`, `Q0` and `Q1`, where Omega^2 / (dOmega/dt) = Q0 / nu + Q1."""
    return np.genfromtxt(external / FILES[0], delimiter=",", names=True)


def kerr_table(external: Path) -> np.ndarray:
    """A row for each spin, with its orbits from the last stable one outward."""
    return np.genfromtxt(external / FILES[1], delimiter=",", names=True).reshape(GRID, GRID)


def frequency(radius: np.ndarray, spin: np.ndarray) -> np.ndarray:
    """m1 Omega of a circular geodesic."""
    return 1 / (radius**1.5 + spin)


def geodesic_redshift(omega: np.ndarray, spin: np.ndarray) -> np.ndarray:
    """z0, which is dtau/dt."""
    radius = (1 / omega - spin) ** (2 / 3)
    return np.sqrt(1 - 3 / radius + 2 * spin * radius**-1.5) / (1 + spin * radius**-1.5)


def precession(omega: np.ndarray, spin: np.ndarray) -> np.ndarray:
    """The rate at which the small body's spin would precess, in closed form."""
    return omega - geodesic_redshift(omega, spin) / (1 / omega - spin)
