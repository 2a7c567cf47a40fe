"""Complex numbers as two real ones, which is all that the compiled loops know."""

import numpy as np

from ..theory.series import Real

Pair = tuple[Real, Real]
"""The real and imaginary parts of a number."""


def polar(size: Real, angle: Real) -> Pair:
    return size * np.cos(angle), size * np.sin(angle)


def plus(a: Pair, b: Pair) -> Pair:
    return a[0] + b[0], a[1] + b[1]


def minus(a: Pair, b: Pair) -> Pair:
    return a[0] - b[0], a[1] - b[1]


def scaled(a: Pair, factor: Real) -> Pair:
    return a[0] * factor, a[1] * factor


def times(a: Pair, b: Pair) -> Pair:
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]


def over(a: Pair, b: Pair) -> Pair:
    norm = b[0] ** 2 + b[1] ** 2
    return times(a, (b[0] / norm, -b[1] / norm))
