"""The fundamental quasinormal frequencies of a Kerr black hole."""

import numpy as np

from ..models.linear import chebyshev, combine
from ..theory.series import Mode, Real
from .remnant import Remnant
from .tables import table

MODES: tuple[Mode, ...] = ((2, 2), (2, 1), (3, 3), (3, 2), (4, 4), (4, 3), (5, 5))


def quasinormal(mode: Mode, hole: Remnant) -> tuple[Real, Real]:
    """The angular frequency and the damping rate. A negative spin turns against the mode."""
    row = 2 * MODES.index(mode)
    omega, damping = combine(table("quasinormal")[row : row + 2], quasinormal_terms(hole.spin))
    return omega / hole.mass, damping / hole.mass


def quasinormal_terms(spin: Real) -> list[Real]:
    """Polynomials in (1 - spin)^(1/4), which spreads out the steep rise near spin 1."""
    return chebyshev(2 * np.sqrt(np.sqrt(1 - spin)) - 1.375, 9)
