"""The terms that the model `teukolsky` has beyond a test particle and the post-Newtonian series.

Each is a number times powers of u or v, of nu and of the spins. Those that are linear in nu make
up the first post-adiabatic phase. The numbers are in self_force_fit.txt.
"""

from collections.abc import Mapping
from functools import cache
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np

from ..theory.bodies import Bodies
from ..theory.series import Real, Terms
from .linear import combine

TABLE = Path(__file__).with_suffix(".txt")


class Term(NamedTuple):
    """Where a fitted number enters, and the exponents of what it multiplies."""

    quantity: str
    """"radial" or "spin_orbit" in the Hamiltonian, "flux", "lag_width" or "lag_height"."""
    power: int
    """Of u in the Hamiltonian, and of v in the flux."""
    nu: int
    primary: int
    """Of `Bodies.a_plus`, which becomes the primary's spin as nu -> 0."""
    secondary: int
    """Of `secondary_spin`."""


Fit: TypeAlias = Mapping[Term, float]


def secondary_spin(bodies: Bodies) -> Real:
    """A symmetric mean of the spins that becomes the secondary's as nu -> 0."""
    return bodies.x2 * bodies.chi1 + bodies.x1 * bodies.chi2


def series(fit: Fit, quantity: str, bodies: Bodies) -> Terms:
    """The fitted terms of one quantity for a binary, by power of u or v."""
    own = {term: number for term, number in fit.items() if term.quantity == quantity}
    powers = sorted({term.power for term in own})
    columns = sorted({term[2:] for term in own})
    matrix = np.zeros((len(powers), len(columns)))
    for term, number in own.items():
        matrix[powers.index(term.power), columns.index(term[2:])] = number
    nu, primary, secondary = bodies.nu, bodies.a_plus, secondary_spin(bodies)
    products = [nu**i * secondary**k * primary**j for i, j, k in columns]
    return dict(zip(powers, combine(matrix, products), strict=True))


@cache
def stored() -> Fit:
    """The numbers of the released model."""
    rows = (line.split() for line in TABLE.read_text().splitlines() if not line.startswith("#"))
    return {Term(name, *map(int, powers)): float(number) for name, *powers, number in rows}
