"""A higher mode's strength against (2, 2), as a polynomial in the logarithm of the frequency.

In that variable a mode changes nearly alike at every mass ratio and in every model, however long
each takes to reach a frequency.
"""

from functools import cache

import numpy as np
from numpy.polynomial import Chebyshev, Polynomial

from ..models.corners import greater, lesser
from ..models.linear import combine
from ..theory.series import Mode, Real, evaluate
from .pairs import Pair

PARENTS: dict[Mode, tuple[Mode, ...]] = {
    (3, 2): ((2, 2),),
    (4, 3): ((3, 3),),
    (4, 4): ((2, 2), (2, 2)),
    (5, 5): ((2, 2), (3, 3)),
}
"""A share of each of these modes rings as the product of its parents does. With one parent that is
spherical-spheroidal mode mixing, and with two it is a quadratic quasinormal mode."""
_OVERSHOOT = 0.02


def progress(ratio: Real, span: Real) -> Real:
    """x, from the frequency over the join's, and from the logarithm of that in the ringdown.

    Only the resummation "f" chirps so fast that it meets the limits, beyond which C would explode.
    """
    return lesser(np.log(greater(ratio, 1 - _OVERSHOOT)) / span, 1 + _OVERSHOOT)


class Strength:
    """The complex polynomial C(x), where x runs from 0 at the join to 1 in the ringdown.

    The inspiral gives its ``value`` and ``slope`` at the join. The ``numbers`` are pairs of real
    and imaginary parts: C(1), and then the size of each bend, which vanishes at both ends.
    """

    def __init__(self, value: Pair, slope: Pair, numbers: list[Real]) -> None:
        basis = _basis(len(numbers) // 2 - 1)
        self._parts = [combine(basis, [value[k], slope[k], *numbers[k::2]]) for k in range(2)]

    def __call__(self, x: Real) -> Pair:
        re, im = (evaluate(series, x) for series in self._parts)
        return re, im


@cache
def _basis(bend_count: int) -> np.ndarray:
    """A column of powers of x for the value, the slope, C(1) and each bend."""
    x = Polynomial([0, 1])
    ends = [1 - x**2, x * (1 - x), x**2]
    bends = [x**2 * (1 - x) * Chebyshev.basis(k)(2 * x - 1) for k in range(bend_count)]
    return np.transpose([np.pad(p.coef, (0, bend_count + 2 - p.degree())) for p in ends + bends])
