"""A test particle on a circular equatorial orbit of Kerr: Secs. II and III of Pan et al. (2011).

Units are G = c = M = 1. ``v`` is (M Omega)^(1/3), and ``spin`` is a / M, negative for a retrograde
orbit. Both may be arrays, which broadcast. Modes have l from 2 to 8 and m other than 0. They are
divided by their Newtonian values, which the paper marks with a hat. Equations are named by their
labels in the paper's TeX source. A value outside the domain raises ValueError.
"""

from .harmonics import mixing, spheroidal_mode
from .leading_terms import even_parity_spin_term, odd_parity_1pn_term, odd_parity_spin_term
from .orbits import angular_momentum, energy, last_stable_orbit, light_ring, radius
from .radiation import delta, f, flux, horizon_flux, mode, rho, tail

__all__ = [
    "angular_momentum",
    "delta",
    "energy",
    "even_parity_spin_term",
    "f",
    "flux",
    "horizon_flux",
    "last_stable_orbit",
    "light_ring",
    "mixing",
    "mode",
    "odd_parity_1pn_term",
    "odd_parity_spin_term",
    "radius",
    "rho",
    "spheroidal_mode",
    "tail",
]
