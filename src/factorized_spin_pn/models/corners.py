"""A smooth maximum and minimum, for recorded formulas, which cannot branch."""

import numpy as np

from ..theory.series import Real


def greater(a: Real, b: Real, width: float = 0) -> Real:
    """The greater of two numbers, with the corner rounded over ``width``."""
    return (a + b + np.sqrt((a - b) ** 2 + width**2)) / 2


def lesser(a: Real, b: Real, width: float = 0) -> Real:
    """The lesser of two numbers, with the corner rounded over ``width``."""
    return (a + b - np.sqrt((a - b) ** 2 + width**2)) / 2
