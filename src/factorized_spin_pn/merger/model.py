"""The last cycles, the merger and the ringdown, as a continuation of the inspiral.

Time runs from the peak of |h_22|. Every quantity is its quasinormal limit, times or plus a
polynomial in a variable z that falls from 1 at the join to 0 in the ringdown. The inspiral fixes
each polynomial's end at the join, and its other control points are fitted.
"""

from collections.abc import Callable
from functools import partial
from typing import NamedTuple

import numpy as np

from ..theory.bodies import Bodies
from ..theory.linear import combine
from ..theory.series import Mode, Real, Series, evaluate
from .bezier import curve
from .remnant import last_orbit, remnant
from .ringdown import MODES, quasinormal
from .tables import table
from .terms import even_terms, odd_terms

__all__ = ["MODES", "Join", "Merger", "join_omega"]

MIXED = {(3, 2): (2, 2), (4, 3): (3, 3)}
"""A hole rings in spheroidal harmonics, so these modes also carry a stronger one's frequency."""

Pair = tuple[Real, Real]
"""The real and imaginary parts of a number."""


class Join(NamedTuple):
    """The inspiral where it hands over."""

    omega: Real
    omega_dot: Real
    omega_ddot: Real
    modes: dict[Mode, tuple[Real, Real, Real, Real]]
    """The real and imaginary parts of each envelope, and then of its time derivative."""


class Clock(NamedTuple):
    """Three measures of one time. Each dies away as exp(-2 gamma_22 t), as overtones do."""

    to_go: Real
    """-t, long before the peak."""
    before: Real
    """The rate at which `to_go` falls: 1 long before the peak, and 1/2 at it."""
    z: Real
    """A logarithm of `to_go`, which is 1 at the join."""


def join_omega(bodies: Bodies, omega_end: Real = None) -> Real:
    """The orbital frequency at the join, about `usual_duration` before the peak."""
    (change,) = fitted(bodies, "join")
    return last_orbit(bodies).omega * np.exp(change)


def usual_duration(bodies: Bodies) -> Real:
    """From the join to the peak. It grows as the transition to the plunge does."""
    return 330 * (4 * bodies.nu) ** (-1 / 5)


def fitted(bodies: Bodies, name: str) -> list[Real]:
    """The numbers of one table, for this binary."""
    return combine(table(name), terms_of(bodies, name))


def terms_of(bodies: Bodies, name: str) -> list[Real]:
    return odd_terms(bodies) if name[-1] in "135" else even_terms(bodies)


class Merger:
    """One binary's signal from the join on. ``numbers`` lets the fit try other tables."""

    def __init__(
        self, bodies: Bodies, join: Join, numbers: Callable[[str], list[Real]] | None = None
    ) -> None:
        self._join, self._remnant = join, remnant(bodies)
        self._numbers = numbers or partial(fitted, bodies)
        stretch, *self._points = self._numbers("phase")
        self.start = -usual_duration(bodies) * np.exp(stretch)
        """The time of the join."""
        self._width = 1 / (2 * self.frequency((2, 2))[1])
        self._knee = self._width
        self._span = np.log(1 - self.start / self._knee)
        self._dt_dz = (self.start - self._knee) * self._span  # at the join

    def frequency(self, mode: Mode) -> Pair:
        """The quasinormal angular frequency and damping rate."""
        return quasinormal(mode, self._remnant)

    def phase(self, t: Real) -> Pair:
        """The orbital phase since the join, and its rate, which rises to omega_22 / 2."""
        clock, final = self._clock(t), self._final_omega()
        gap = self._gap()
        integral = _integral(gap, self._span)
        behind = (clock.to_go + self._knee) * evaluate(integral, clock.z)
        at_join = (self._knee - self.start) * sum(integral) + final * self.start
        return final * t + behind - at_join, final - clock.before * evaluate(gap, clock.z)

    def envelope(self, mode: Mode, t: Real) -> Pair:
        """R h_lm / (mu exp(-i m phi))."""
        return self._dominant(t) if mode == (2, 2) else self._higher(mode, t)

    def _clock(self, t: Real) -> Clock:
        x = np.exp(t * (-1 / self._width))
        to_go = np.log(1 + x) * self._width
        return Clock(to_go, x / (1 + x), np.log(1 + to_go / self._knee) / self._span)

    def _final_omega(self) -> Real:
        return self.frequency((2, 2))[0] / 2

    def _gap(self) -> Series:
        """How far the frequency lies below its final value, over `Clock.before`."""
        join = self._join
        gap, slope = self._final_omega() - join.omega, -join.omega_dot * self._dt_dz
        curvature = self._span * slope - join.omega_ddot * self._dt_dz**2
        return curve([gap * (1 + point) for point in self._points], gap, slope, curvature)

    def _dominant(self, t: Real) -> Pair:
        """The amplitude is its peak over sqrt(1 + d), and d is positive except at t = 0."""
        re, im, re_dot, im_dot = self._join.modes[2, 2]
        growth, turning = _times((re_dot, im_dot), (re / (re**2 + im**2), -im / (re**2 + im**2)))
        *points, last = self._numbers("22")
        depth = curve(points, last, -2 * growth * self._dt_dz * (1 + np.exp(-last)))

        clock = self._clock(t)
        deficit = (1 - 2 * clock.before) ** 2 * np.exp(evaluate(depth, clock.z))
        size = np.sqrt(clock.before / (clock.before + deficit) * (1 + np.exp(last)))
        return _times(_polar(size, (clock.z - 1) * (turning * self._dt_dz)), (re, im))

    def _higher(self, mode: Mode, t: Real) -> Pair:
        """A complex polynomial, which can pass through zero, times the mode's ringing."""
        numbers, clock = self._numbers("{}{}".format(*mode)), self._clock(t)
        values, rates = self._join.modes[mode][:2], self._join.modes[mode][2:]
        shared = 2 if mode in MIXED else 0
        parts = [numbers[0::2], numbers[1::2]]
        own = [
            evaluate(curve([value + x for x in part[shared:]], value, rate * self._dt_dz), clock.z)
            for part, value, rate in zip(parts, values, rates, strict=True)
        ]
        if mode not in MIXED:
            return _times((own[0], own[1]), self._ringing(mode, t))
        re, im = (evaluate(part[:shared], clock.z) for part in parts)
        first = _times((own[0] - re, own[1] - im), self._ringing(mode, t))
        second = _times((re, im), self._ringing(MIXED[mode], t))
        return first[0] + second[0], first[1] + second[1]

    def _ringing(self, mode: Mode, t: Real) -> Pair:
        """1 before the peak, and the quasinormal mode over exp(-i m phi) after it."""
        since = t + self._clock(t).to_go
        omega, damping = self.frequency(mode)
        if mode == (2, 2):
            return np.exp(-damping * since), 0
        return _polar(np.exp(-damping * since), (mode[1] * self._final_omega() - omega) * since)


def _integral(series: Series, rate: Real) -> Series:
    """The p for which exp(rate z) p(z) is the integral of series(z) d exp(rate z)."""
    p = [series[-1]]
    for k in range(len(series) - 1, 0, -1):
        p.insert(0, series[k - 1] - k * p[0] / rate)
    return p


def _polar(size: Real, angle: Real) -> Pair:
    return size * np.cos(angle), size * np.sin(angle)


def _times(a: Pair, b: Pair) -> Pair:
    return a[0] * b[0] - a[1] * b[1], a[0] * b[1] + a[1] * b[0]
