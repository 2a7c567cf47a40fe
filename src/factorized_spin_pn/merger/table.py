"""A table of fitted numbers, in which each row names the term that it multiplies.

A term is a product such as ``T2(mass)*T1(spin)*split^2``, where T2 is a Chebyshev polynomial. A
column holds one quantity, which is the sum of its numbers times their terms. A dot stands where a
quantity lacks a term.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from math import prod
from pathlib import Path

import numpy as np

from ..models.linear import chebyshev, combine
from ..theory.series import Real

FOLDER = Path(__file__).parent / "fitted"
ABSENT = "."


@dataclass(frozen=True, eq=False)
class Table:
    """``numbers`` has a row for each of the ``columns``, with a number for each term."""

    terms: tuple[str, ...]
    columns: tuple[str, ...]
    numbers: np.ndarray

    @classmethod
    def read(cls, path: Path) -> "Table":
        lines = path.read_text().splitlines()
        cells = np.array([line.split() for line in lines if not line.startswith("#")])
        numbers = np.where(cells == ABSENT, "0", cells)[1:, 1:].astype(float)
        return cls(tuple(cells[1:, 0].tolist()), tuple(cells[0, 1:].tolist()), numbers.T.copy())

    def __call__(self, variables: Mapping[str, Real]) -> list[Real]:
        """The quantity of each column."""
        return combine(self.numbers, [term_value(term, variables) for term in self.terms])


@cache
def released(name: str) -> Table:
    """One of the tables in `FOLDER`."""
    return Table.read(FOLDER / f"{name}.txt")


def term_value(term: str, variables: Mapping[str, Real]) -> Real:
    """The value of a product of some variables' powers and Chebyshev polynomials."""
    return prod(_factor(factor, variables) for factor in term.split("*") if factor != "1")


def _factor(factor: str, variables: Mapping[str, Real]) -> Real:
    if polynomial := re.fullmatch(r"T(\d+)\((\w+)\)", factor):
        return chebyshev(variables[polynomial[2]], int(polynomial[1]))[-1]
    name, _, power = factor.partition("^")
    return variables[name] ** int(power or 1)
