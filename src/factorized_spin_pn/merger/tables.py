"""The fitted numbers. `scripts/calibrate_merger.py` writes them to the folder `fitted`."""

from functools import cache
from pathlib import Path

import numpy as np

from ..theory.series import Real

FOLDER = Path(__file__).parent / "fitted"


@cache
def table(name: str) -> np.ndarray:
    """A matrix with a row for each fitted quantity, and a column for each term."""
    return np.ascontiguousarray(np.loadtxt(FOLDER / f"{name}.txt", ndmin=2).T)


def chebyshev(x: Real, degree: int) -> list[Real]:
    """T_0(x) to T_degree(x)."""
    polynomials = [1, x]
    while len(polynomials) <= degree:
        polynomials.append(2 * x * polynomials[-1] - polynomials[-2])
    return polynomials[: degree + 1]
