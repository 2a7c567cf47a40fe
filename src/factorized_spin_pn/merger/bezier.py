"""Polynomials on 0 <= z <= 1 that are given by control points, as Bezier curves are.

A curve follows its points loosely, and its value and derivatives at z = 1 fix only the last ones.
"""

from functools import cache
from math import comb

import numpy as np
from numpy.polynomial.polynomial import polymul, polypow

from ..models.linear import combine
from ..theory.series import Real, Series, evaluate, multiply


class Curve:
    """The curve with some control points, as a function of z."""

    def __init__(self, points: list[Real]) -> None:
        self._points = points
        self.series = combine(_to_powers(len(points) - 1), points)
        """In z - 1/2. The terms of a series in z would be 1e4 times their sum, and lose digits."""

    def __call__(self, z: Real) -> Real:
        return evaluate(self.series, z - 0.5)

    def scaled(self, factor: Real) -> "Curve":
        """The same curve times a number."""
        return Curve([factor * point for point in self._points])

    def times(self, other: "Curve") -> Series:
        """The series of the product of two curves."""
        return multiply(self.series + [0] * (len(other.series) - 1), other.series)


def curve(points: list[Real], value: Real, slope: Real, curvature: Real = None) -> Curve:
    """The curve that starts with these points, and ends with these derivatives."""
    degree = len(points) + (1 if curvature is None else 2)
    last = [value - slope / degree, value]
    if curvature is not None:
        last.insert(0, value - 2 * slope / degree + curvature / (degree * (degree - 1)))
    return Curve(points + last)


@cache
def _to_powers(degree: int) -> np.ndarray:
    """A column for each of Bernstein's polynomials, in powers of z - 1/2."""
    rise, fall = [0.5, 1], [0.5, -1]
    return np.transpose(
        [
            comb(degree, k) * polymul(polypow(rise, k), polypow(fall, degree - k))
            for k in range(degree + 1)
        ]
    )
