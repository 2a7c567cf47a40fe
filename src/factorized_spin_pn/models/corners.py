"""A smooth maximum, minimum and step, for recorded formulas, which cannot branch."""

import numpy as np

from ..theory.series import Real

SHARPNESS = 16
"""The power in `greatest`. A number that is half of the greatest then moves it by only 1e-6."""


def greater(a: Real, b: Real, width: float = 0) -> Real:
    """The greater of two numbers, with the corner rounded over ``width``."""
    return (a + b + np.sqrt((a - b) ** 2 + width**2)) / 2


def lesser(a: Real, b: Real, width: float = 0) -> Real:
    """The lesser of two numbers, with the corner rounded over ``width``."""
    return (a + b - np.sqrt((a - b) ** 2 + width**2)) / 2


def smooth_step(x: Real, start: float, end: float) -> Real:
    """0 until x reaches ``start``, and 1 from ``end`` on, with no corner at either."""
    part = (x - start) / (end - start)
    part = greater(part, 0) - greater(part - 1, 0)
    return part**2 * (3 - 2 * part)


def greatest(*numbers: Real) -> Real:
    """The greatest size of some numbers, with every corner rounded."""
    return sum(x**SHARPNESS for x in numbers) ** (1 / SHARPNESS)
