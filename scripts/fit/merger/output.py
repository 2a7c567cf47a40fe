"""Write a fitted matrix as a table that `merger.tables.table` reads."""

from collections.abc import Sequence

import numpy as np

from factorized_spin_pn.merger.tables import FOLDER, table


def write(name: str, matrix: np.ndarray, about: str, columns: Sequence[str], digits: int) -> None:
    """The file has a line for each term, and a column for each row of ``matrix``."""
    width = max(len(f"{x:.{digits}f}") for x in (-abs(matrix).max(), -1))
    width = max(width, *(len(column) + 2 for column in columns))
    names = " ".join(column.rjust(width) for column in columns)[2:]
    header = f"{about}\nWritten by scripts/fit/merger.\n{names}"
    np.savetxt(FOLDER / f"{name}.txt", matrix.T, fmt=f"%{width}.{digits}f", header=header)
    table.cache_clear()
