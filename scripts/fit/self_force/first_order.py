"""A model's terms of first order in epsilon = m2 / m1, with m1 = 1.

Each is a derivative at epsilon = 0. A step along the imaginary axis gives it to rounding.
"""

import numpy as np

from factorized_spin_pn.models.record import Model
from factorized_spin_pn.theory.bodies import Bodies
from factorized_spin_pn.theory.orbits import Orbit

STEP = 1e-30


def free_energy(model: Model, omega: np.ndarray, spin: np.ndarray, chi2: float = 0) -> np.ndarray:
    """The coefficient of epsilon^2 in M - Omega L, at fixed m1 Omega."""
    bodies, orbit = _orbit(model, omega * (1 + 1j * STEP), spin, chi2)
    binding = 2 * (orbit.energy - 1) / (1 + orbit.mass)
    return ((binding - orbit.v**3 * orbit.momentum) * bodies.x1).imag / STEP


def flux(model: Model, omega: np.ndarray, spin: np.ndarray, chi2: float = 0) -> np.ndarray:
    """The coefficient of epsilon in the logarithm of the flux over Newton's, at fixed M Omega."""
    bodies, orbit = _orbit(model, omega, spin, chi2)
    return np.log(model.radiation(bodies).flux(orbit)).imag / STEP


def phase_rate(model: Model, omega: np.ndarray, spin: float = 0) -> np.ndarray:
    """Q1 of Omega^2 / (dOmega/dt) = Q0 / nu + Q1, at fixed M Omega."""
    bodies, orbit = _orbit(model, omega, spin, 0)
    scaled = model.stability(bodies, orbit) / (orbit.v**5 * model.radiation(bodies).flux(orbit))
    return 5 / 96 * scaled.imag / STEP


def _orbit(
    model: Model, omega: np.ndarray, spin: np.ndarray | float, chi2: float
) -> tuple[Bodies, Orbit]:
    """The orbit of frequency M Omega, which is one step of Newton's method from the geodesic."""
    bodies = Bodies(1 - 1j * STEP, 1j * STEP, spin, chi2)
    u = (1 / omega.real - spin) ** (-2 / 3)
    geodesic = model.orbit(bodies, u)
    step = 1j * (omega - geodesic.v**3).imag / geodesic.frequency_slope.real
    return bodies, model.orbit(bodies, u + step)
