"""A table of fitted numbers, applied to the terms that they multiply."""

import numpy as np

from .._kernels.recorder import Value, is_varying
from .series import Real


def combine(matrix: np.ndarray, terms: list[Real]) -> list[Real]:
    """The product of a matrix with a column of terms: one sum for each row."""
    recorded = [term for term in terms if isinstance(term, Value)]
    if recorded and matrix.shape[1] == len(terms) and not any(map(is_varying, recorded)):
        return recorded[0].recording.combine(matrix.tolist(), tuple(terms))  # one instruction
    return [sum(c * term for c, term in zip(row, terms, strict=True)) for row in matrix.tolist()]
