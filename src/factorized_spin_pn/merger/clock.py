"""The variables in which a merger is a polynomial."""

from typing import NamedTuple

import numpy as np

from ..theory.series import Real, Series, evaluate
from .bezier import Curve

_TERMS = 28  # of the series in `Clock.integral`; they leave out under 1e-8 rad


class Reading(NamedTuple):
    """Measures of a time t. After the peak, each dies away as overtones do."""

    to_go: Real
    """-t, long before the peak."""
    before: Real
    """The rate at which `to_go` falls: 1 long before the peak, and 1/2 at it."""
    z: Real
    """A logarithm of `to_go`, which is 1 at the join and tends to 0."""


class Clock:
    """For a join at the time ``start``.

    `Reading.before` is taken to be 1 there. That is true to 1e-10 unless the remnant's spin is
    over 0.99, and to about 1e-5 for the slowest ringdowns.
    """

    def __init__(self, start: Real, damping: Real) -> None:
        self._width = 1 / (2 * damping)
        self._knee = self._width / 4  # z is linear in `to_go` below this
        self._first = np.log(1 + np.exp(start / self._width)) * self._width - start + self._knee
        self._span = np.log(self._first / self._knee)
        self._dt_dz = -self._first * self._span

    def read(self, t: Real) -> Reading:
        x = np.exp(t * (-1 / self._width))
        to_go = np.log(1 + x) * self._width
        return Reading(to_go, x / (1 + x), self.z(to_go))

    def z(self, to_go: Real) -> Real:
        """`Reading.z` where `Reading.to_go` has a value."""
        return np.log(1 + to_go / self._knee) / self._span

    def to_go(self, z: float) -> Real:
        """The inverse of `z`."""
        return self._knee * np.expm1(self._span * z)

    def slope(self, rate: Real) -> Real:
        """At the join, a derivative by z from the one by t."""
        return rate * self._dt_dz

    def curvature(self, rate: Real, acceleration: Real) -> Real:
        """The same for the second derivative."""
        return self._span * self.slope(rate) + acceleration * self._dt_dz**2

    def integral(self, curve: Curve, now: Reading) -> Real:
        """The integral over time of `Reading.before` times a curve, since the join."""
        # With y = to_go + knee, which goes as exp(span z), the curve is d/dy (y p) for this p. The
        # one p that is a finite series is a hundred times larger, and so is its rounding.
        p: Series = [0]
        for k, term in enumerate(curve.series + [0] * (_TERMS - len(curve.series))):
            p.append((term - p[k]) * (self._span / (k + 1)))
        return self._first * evaluate(p, 0.5) - (now.to_go + self._knee) * evaluate(p, now.z - 0.5)
