"""The fitted numbers. `scripts/fit/merger` writes them to the folder `fitted`."""

from functools import cache
from pathlib import Path

import numpy as np

FOLDER = Path(__file__).parent / "fitted"


@cache
def table(name: str) -> np.ndarray:
    """A matrix with a row for each fitted quantity, and a column for each term."""
    return np.ascontiguousarray(np.loadtxt(FOLDER / f"{name}.txt", ndmin=2).T)
