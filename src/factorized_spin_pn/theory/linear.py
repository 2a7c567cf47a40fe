"""A table of fitted numbers, applied to the terms that they multiply."""

import numpy as np

from .series import Real


def combine(matrix: np.ndarray, terms: list[Real]) -> list[Real]:
    """The product of a matrix with a column of terms: one sum for each row."""
    return [sum(c * term for c, term in zip(row, terms, strict=True)) for row in matrix.tolist()]
