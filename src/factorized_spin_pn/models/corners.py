"""A smooth maximum and minimum, for recorded formulas, which cannot branch."""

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


def greatest(*numbers: Real) -> Real:
    """The greatest size of some numbers, with every corner rounded."""
    return sum(x**SHARPNESS for x in numbers) ** (1 / SHARPNESS)
