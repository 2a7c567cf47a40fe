"""A table of fitted numbers, applied to the terms that they multiply."""

import numpy as np

from .._kernels.recording.recorder import Value, is_varying
from ..theory.series import Real


def combine(matrix: np.ndarray, terms: list[Real]) -> list[Real]:
    """The product of a matrix with a column of terms: one sum for each row."""
    recorded = [term for term in terms if isinstance(term, Value)]
    if recorded and matrix.shape[1] == len(terms) and not any(map(is_varying, recorded)):
        return recorded[0].recording.combine(matrix.tolist(), tuple(terms))  # one instruction
    return [sum(c * term for c, term in zip(row, terms, strict=True)) for row in matrix.tolist()]


def chebyshev(x: Real, degree: int) -> list[Real]:
    """T_0(x) to T_degree(x)."""
    polynomials = [1, x]
    while len(polynomials) <= degree:
        polynomials.append(2 * x * polynomials[-1] - polynomials[-2])
    return polynomials[: degree + 1]
