"""The amplitude and the angle of the (2, 2) envelope, from which every mode of a merger starts."""

import numpy as np

from ..theory.series import Real
from .bezier import curve
from .clock import Clock
from .pairs import Pair, minus, over, polar, times
from .tables import Shape, between


class Dominant:
    """-E_22 in polar form, without the decay of its ringdown. docs/merger.md calls it S and theta.

    ``state`` is E_22 at the join, as `Join.modes` holds it.
    """

    def __init__(self, state: tuple[Real, ...], shape: Shape, clock: Clock) -> None:
        re, im, re_dot, im_dot = state
        self._shape, self._clock = shape, clock
        self._size = np.sqrt(re**2 + im**2)
        self._angle = 2 * np.arctan(im / (re - self._size))  # the tail's, which is far below pi
        self._growth, self._turning = over((re_dot, im_dot), (re, im))

    def size(self, t: Real) -> Real:
        """A small body may linger near a fast-spinning black hole, and fade long before t = 0."""
        shape, size = self._shape, self.comparable_size(t)
        if not shape.log_size:
            return size
        growth, z = self._clock.slope(self._growth), self._clock.read(t).z
        plunge = np.log(self._size) + curve(shape.log_size, 0, growth)(z)
        return np.exp(between(np.log(size), plunge, shape.plunge_share))

    def comparable_size(self, t: Real) -> Real:
        """That of comparable masses, which makes |E_22| greatest at t = 0."""
        now, (*points, last) = self._clock.read(t), self._shape.depth
        depth = curve(points, last, -2 * self._clock.slope(self._growth) * (1 + np.exp(-last)))
        deficit = (1 - 2 * now.before) ** 2 * np.exp(depth(now.z))
        return self._size * np.sqrt((1 + np.exp(last)) / (now.before + deficit))

    def angle(self, t: Real) -> Real:
        """A small body's turns far, and must stop in time for the orbital frequency to rise."""
        z = self._clock.read(t).z
        turned = between(z - 1, (z**4 - 1) / 4, self._shape.plunge_share)
        return self._angle + turned * self._clock.slope(self._turning)

    def divide(self, state: tuple[Real, ...], m: int) -> tuple[Pair, Pair]:
        """Another mode and its rate at the join, over `size` and m / 2 turns by `angle`."""
        re, im, re_dot, im_dot = state
        inverse = polar(1 / self._size, -m / 2 * self._angle)
        value, rate = times((re, im), inverse), times((re_dot, im_dot), inverse)
        return value, minus(rate, times(value, (self._growth, m / 2 * self._turning)))
