"""The fundamental quasinormal frequencies of a Kerr black hole."""

import numpy as np

from ..theory.series import Mode, Real
from .remnant import Remnant
from .table import released

MODES: tuple[Mode, ...] = ((2, 2), (2, 1), (3, 3), (3, 2), (4, 4), (4, 3), (5, 5))


def quasinormal(mode: Mode, hole: Remnant) -> tuple[Real, Real]:
    """The angular frequency and the damping rate. A negative spin turns against the mode."""
    row = 2 * MODES.index(mode)
    omega, damping = released("quasinormal")(quasinormal_variables(hole.spin))[row : row + 2]
    return omega / hole.mass, damping / hole.mass


def quasinormal_variables(spin: Real) -> dict[str, Real]:
    """(1 - spin)^(1/4), which spreads out the steep rise near spin 1."""
    return {"x": 2 * np.sqrt(np.sqrt(1 - spin)) - 1.375}
