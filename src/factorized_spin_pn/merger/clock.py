"""The functions of time in which a merger is a polynomial. docs/merger.md defines them."""

from typing import NamedTuple

import numpy as np

from ..theory.series import Real, Series, evaluate
from .bezier import Curve


class Reading(NamedTuple):
    """Measures of a time t. After the peak, each dies away as overtones do."""

    to_go: Real
    """y, which is -t long before the peak."""
    before: Real
    """sigma, the rate at which y falls: 1 long before the peak, and 1/2 at it."""
    z: Real
    """A logarithm of y, which is 1 at the join and tends to 0."""


class Clock:
    """For a join at the time ``start``, and the damping rate of the (2, 2) ringdown.

    `Reading.before` is taken to be 1 at the join. That is true to 1e-10 unless the final spin is
    over 0.99, and to about 1e-5 for the slowest ringdowns.
    """

    _FURTHER_TERMS = 16  # of the series in `antiderivative`; they leave out under 1e-8 rad

    def __init__(self, start: Real, damping: Real) -> None:
        self.start, self.damping = start, damping
        width = 1 / (2 * damping)
        self.knee = width / 4  # z is linear in y below this
        self._first = np.log(1 + np.exp(start / width)) * width - start + self.knee
        self.span = np.log(self._first / self.knee)
        self.dt_dz = -self._first * self.span
        """At the join."""

    def read(self, t: Real) -> Reading:
        x = np.exp(t * (-2 * self.damping))
        to_go = np.log(1 + x) / (2 * self.damping)
        return Reading(to_go, x / (1 + x), self.z(to_go))

    def z(self, to_go: Real) -> Real:
        """`Reading.z` where `Reading.to_go` has a value."""
        return np.log(1 + to_go / self.knee) / self.span

    def before(self, z: Real) -> Real:
        """`Reading.before` where `Reading.z` has a value."""
        return -np.expm1(-2 * self.damping * self.knee * np.expm1(self.span * z))

    def slope(self, rate: Real) -> Real:
        """At the join, a derivative by z from the one by t."""
        return rate * self.dt_dz

    def curvature(self, rate: Real, acceleration: Real) -> Real:
        """The same for the second derivative, on a BBH's clock."""
        return self.span * self.slope(rate) + acceleration * self.dt_dz**2

    def integral(self, curve: Curve, now: Reading) -> Real:
        """The integral over time of `Reading.before` times a curve, since the join."""
        p = antiderivative(curve.series, self.span, self._FURTHER_TERMS)
        return self._first * evaluate(p, 0.5) - (now.to_go + self.knee) * evaluate(p, now.z - 0.5)


def antiderivative(series: Series, span: Real, further_terms: int) -> Series:
    """The p for which a series in z - 1/2 is d/dw (w p), where w goes as exp(span z).

    The one p that is a finite series is a hundred times larger, and so is its rounding.
    """
    p: Series = [0]
    for k, term in enumerate(series + [0] * further_terms):
        p.append((term - p[k]) * (span / (k + 1)))
    return p
