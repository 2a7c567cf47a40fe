"""The last cycles, the merger and the ringdown, as a continuation of the inspiral.

Time runs from the peak of |h_22|. Each quantity is built from its quasinormal limit and a
polynomial in z, which falls from 1 at the join to 0 in the ringdown. The inspiral fixes the
polynomial's end at the join, and its other control points are fitted.
"""

from collections.abc import Mapping
from typing import NamedTuple

import numpy as np

from ..models.linear import combine
from ..theory.bodies import Bodies
from ..theory.series import Mode, Real, evaluate
from .bezier import Curve, curve
from .clock import Clock
from .pairs import Pair, over, polar, times
from .remnant import Remnant, remnant
from .ringdown import MODES, quasinormal
from .tables import table
from .terms import dominant_terms, higher_terms

__all__ = ["MODES", "Course", "Join", "Merger", "join_omega"]

MIXED = {(3, 2): (2, 2), (4, 3): (3, 3)}
"""A hole rings in spheroidal harmonics, so these modes also carry a stronger one's frequency."""
MIXED_TERMS = 2
"""How many of such a mode's numbers are the series in z of that share."""


class Join(NamedTuple):
    """The inspiral where it hands over."""

    omega: Real
    omega_dot: Real
    omega_ddot: Real
    modes: Mapping[Mode, tuple[Real, ...]]
    """The real and imaginary parts of each envelope, and then of its time derivative."""


class Course(NamedTuple):
    """The numbers that take the phase and the (2, 2) mode from the join to their end."""

    start: Real
    """The time of the join."""
    final_omega: Real
    """Half of the last frequency of (2, 2)."""
    damping: Real
    gap: list[Real]
    """The free control points of what the orbital frequency lacks of `final_omega`."""
    depth: list[Real]
    """The same for the amplitude, and then its depth below the peak at the join."""
    lag: Real = 0
    """How far the phase's clock is behind the amplitude's: a torn star fades as it falls."""

    def gap_curve(self, join: Join, clock: Clock) -> Curve:
        """The whole gap, which continues the inspiral with two derivatives."""
        slope = clock.slope(join.omega_dot)
        curvature = clock.curvature(join.omega_dot, join.omega_ddot)
        return curve(self.gap, self.final_omega - join.omega, -slope, -curvature)


def join_omega(bodies: Bodies) -> Real:
    """The orbital frequency at the join, about `usual_duration` before the peak.

    It lies below the end of every inspiral without reading it, and so has none of the end's kinks.
    """
    (logarithm,) = combine(table("join"), dominant_terms(bodies))
    return np.exp(logarithm)


def usual_duration(bodies: Bodies) -> Real:
    """From the join to the peak. It grows as the transition to the plunge does."""
    return 330 * (4 * bodies.nu) ** (-1 / 5)


def table_name(mode: Mode) -> str:
    return "mode{}{}".format(*mode)


class Merger:
    """One binary's signal from the join on. ``tried`` lets the fit replace a table's numbers."""

    def __init__(
        self, bodies: Bodies, join: Join, tried: Mapping[str, list[Real]] | None = None
    ) -> None:
        self._bodies, self._join, self._tried = bodies, join, tried or {}
        self.remnant = self._final_hole()
        self.course = self._plan()
        self._clock = Clock(self.course.start, self.course.damping)

    def frequency(self, mode: Mode) -> tuple[Real, Real]:
        """The quasinormal angular frequency and damping rate."""
        return quasinormal(mode, self.remnant)

    def detuning(self, mode: Mode) -> Real:
        """What a mode's quasinormal frequency has above m times the last rate of `phase`."""
        return 0 if mode == (2, 2) else self.frequency(mode)[0] - mode[1] * self.course.final_omega

    def ringing_share(self, t: Real) -> Real:
        """The part of its `detuning` that a mode has reached."""
        return 1 - self._clock.read(t).before

    def phase(self, t: Real) -> tuple[Real, Real]:
        """The orbital phase since the join, and its rate, which closes a gap to omega_22 / 2."""
        start, final, damping, *_, lag = self.course
        clock = Clock(start - lag, damping)
        gap, now = self.course.gap_curve(self._join, clock), clock.read(t - lag)
        phi = final * (t - start) - clock.integral(gap, now)
        return phi, final - now.before * gap(now.z)

    def envelope(self, mode: Mode, t: Real) -> Pair:
        """R h_lm / (mu exp(-i m phi))."""
        return self._dominant(t) if mode == (2, 2) else self._higher(mode, t)

    def _final_hole(self) -> Remnant:
        return remnant(self._bodies)

    def _plan(self) -> Course:
        stretch, *points = self._numbers("phase")
        omega, damping = quasinormal((2, 2), self.remnant)
        return Course(
            start=-usual_duration(self._bodies) * np.exp(stretch),
            final_omega=omega / 2,
            damping=damping,
            gap=[(omega / 2 - self._join.omega) * (1 + point) for point in points],
            depth=self._numbers(table_name((2, 2))),
        )

    def _dominant(self, t: Real) -> Pair:
        """The amplitude is its peak over sqrt(1 + d), where d is positive except at t = 0."""
        re, im, *rates = self._join.modes[2, 2]
        growth, turning = map(self._clock.slope, over((rates[0], rates[1]), (re, im)))
        *points, last = self.course.depth
        depth = curve(points, last, -2 * growth * (1 + np.exp(-last)))

        now = self._clock.read(t)
        deficit = (1 - 2 * now.before) ** 2 * np.exp(depth(now.z))  # d times before
        size = np.sqrt(now.before / (now.before + deficit) * (1 + np.exp(last)))
        return times(polar(size, (now.z - 1) * turning), (re, im))

    def _higher(self, mode: Mode, t: Real) -> Pair:
        """A complex polynomial, which can pass through zero, times the mode's ringing."""
        numbers, z = self._numbers(table_name(mode), mode), self._clock.read(t).z
        re, im, re_dot, im_dot = self._join.modes[mode]
        first = 2 * MIXED_TERMS if mode in MIXED else 0
        whole = (
            self._continued(numbers[first::2], re, re_dot, z),
            self._continued(numbers[first + 1 :: 2], im, im_dot, z),
        )
        if mode not in MIXED:
            return times(whole, self._ringing(mode, t))
        share = evaluate(numbers[:first:2], z), evaluate(numbers[1:first:2], z)
        own = times((whole[0] - share[0], whole[1] - share[1]), self._ringing(mode, t))
        other = times(share, self._ringing(MIXED[mode], t))
        return own[0] + other[0], own[1] + other[1]

    def _continued(self, numbers: list[Real], value: Real, rate: Real, z: Real) -> Real:
        """The control points rely on the inspiral's value less as they near the ringdown."""
        points = [x + value * (k / len(numbers)) ** 2 for k, x in enumerate(numbers)]
        return curve(points, value, self._clock.slope(rate))(z)

    def _ringing(self, mode: Mode, t: Real) -> Pair:
        """1 before the peak, and the quasinormal mode over exp(-i m phi) after it."""
        since = t + self._clock.read(t).to_go
        size = np.exp(-self.frequency(mode)[1] * since)
        return (size, 0) if mode == (2, 2) else polar(size, -self.detuning(mode) * since)

    def _numbers(self, name: str, higher: Mode | None = None) -> list[Real]:
        """One table's numbers for this binary. A ``higher`` mode has terms of its own."""
        if name in self._tried:
            return self._tried[name]
        terms = higher_terms(self._bodies, higher) if higher else dominant_terms(self._bodies)
        return combine(table(name), terms)
