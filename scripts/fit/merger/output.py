"""Write a table as `merger.table.Table` reads it, and name its terms."""

from collections.abc import Iterable
from pathlib import Path

import numpy as np

from factorized_spin_pn.merger.table import ABSENT, Table, term_value


def products(degrees: Iterable[Iterable[int]], m: int = 2) -> tuple[str, ...]:
    """T_i(mass) T_j(spin) split^k with j <= degrees[k][i], times delta for the parity of m."""
    return tuple(
        product(f"T{i}(mass)", f"T{j}(spin)", f"split^{k}", f"delta^{(k + m) % 2}")
        for k, in_spin in enumerate(degrees)
        for i, degree in enumerate(in_spin)
        for j in range(degree + 1)
    )


def term_matrix(terms: tuple[str, ...], variables: dict[str, np.ndarray]) -> np.ndarray:
    """A row of the terms' values for each of a column of binaries."""
    ones = np.ones_like(next(iter(variables.values())))
    return np.column_stack([ones * term_value(term, variables) for term in terms])


def write(path: Path, table: Table, variables: str, digits: int) -> Table:
    """Return the table as it reads back. ``variables`` names the function that gives them."""
    rows = [["term", *table.columns]] + [
        [term, *(f"{x:.{digits}f}" if x else ABSENT for x in numbers)]
        for term, numbers in zip(table.terms, table.numbers.T, strict=True)
        if numbers.any()
    ]
    first, *widths = (max(map(len, column)) for column in zip(*rows, strict=True))
    lines = ["  ".join([row[0].ljust(first), *map(str.rjust, row[1:], widths)]) for row in rows]
    about = f"# Written by scripts/fit/merger. The variables are those of {variables}."
    path.write_text("\n".join([about, *lines, ""]))
    return Table.read(path)


def product(*factors: str) -> str:
    """The name of a term, without the factors that are 1."""
    kept = (x for x in factors if not (x.startswith("T0(") or x.endswith("^0")))
    return "*".join(x.removesuffix("^1") for x in kept) or "1"
