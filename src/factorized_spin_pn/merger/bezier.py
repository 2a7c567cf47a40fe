"""Polynomials on 0 <= z <= 1 that are given by control points, as Bezier curves are.

A curve follows its points loosely, and its value and derivatives at z = 1 fix only the last ones.
"""

from functools import cache
from math import comb

import numpy as np

from ..models.linear import combine
from ..theory.series import Real, Series


def curve(points: list[Real], value: Real, slope: Real, curvature: Real = None) -> Series:
    """The series in z that starts with these points, and ends with these derivatives."""
    degree = len(points) + (1 if curvature is None else 2)
    last = [value - slope / degree, value]
    if curvature is not None:
        last.insert(0, value - 2 * slope / degree + curvature / (degree * (degree - 1)))
    return combine(_to_powers(degree), points + last)


@cache
def _to_powers(degree: int) -> np.ndarray:
    orders = range(degree + 1)
    return np.array(
        [[(-1.0) ** (j - k) * comb(degree, j) * comb(j, k) for k in orders] for j in orders]
    )
