"""Polynomials on 0 <= z <= 1 that are given by control points, as Bezier curves are.

A curve follows its points loosely, and its value and derivatives at z = 1 fix only the last ones.
"""

from functools import cache
from math import comb

import numpy as np
from numpy.polynomial.polynomial import polymul, polypow

from ..models.linear import combine
from ..theory.series import Real, evaluate


class Curve:
    """The curve with some control points, as a function of z."""

    def __init__(self, points: list[Real]) -> None:
        self.series = combine(_to_powers(len(points) - 1), points)
        """In z - 1/2. The terms of a series in z would be 1e4 times their sum, and lose digits."""

    def __call__(self, z: Real) -> Real:
        return evaluate(self.series, z - 0.5)


def curve(points: list[Real], value: Real, slope: Real, curvature: Real = None) -> Curve:
    """The curve that starts with these points, and ends with these derivatives."""
    degree = len(points) + (1 if curvature is None else 2)
    last = [value - slope / degree, value]
    if curvature is not None:
        last.insert(0, value - 2 * slope / degree + curvature / (degree * (degree - 1)))
    return Curve(points + last)


NODES: list[float] = (np.sin(np.linspace(0, np.pi / 2, 16)) ** 2).tolist()
"""The values of z at which `points_near` reads a function."""


def points_near(values: list[Real], degree: int) -> list[Real]:
    """The control points of the curve that lies nearest to some values at the `NODES`."""
    bernstein = np.transpose(Curve(list(np.eye(degree + 1)[..., None]))(np.array(NODES)))
    return combine(np.linalg.pinv(bernstein), values)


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
