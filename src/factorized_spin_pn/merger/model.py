"""The last cycles, the merger and the ringdown, as a continuation of the inspiral.

Time runs from the peak of |h_22|. Each quantity is built from its quasinormal limit and a
polynomial in z, which falls from 1 at the join to 0 in the ringdown. The inspiral fixes the
polynomial's end at the join, and its other control points are fitted.
"""

from collections.abc import Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ..models.linear import combine
from ..theory.bodies import Bodies
from ..theory.series import Mode, Real, evaluate
from .bezier import Curve, curve
from .clock import Clock
from .deviated_ringdown import DeviatedRingdown
from .pairs import Pair, over, polar, times
from .remnant import remnant
from .ringdown import MODES, quasinormal
from .table import FOLDER
from .tables import Tables
from .terms import higher_terms

__all__ = ["MODES", "Join", "Merger", "bbh_merger", "join_omega"]

MIXED = {(3, 2): (2, 2), (4, 3): (3, 3)}
"""A black hole rings in spheroidal harmonics, so these also carry a stronger mode's frequency."""
MIXED_TERMS = 2
"""How many of such a mode's numbers are the series in z of that share."""


class Join(NamedTuple):
    """The inspiral where it hands over."""

    omega: Real
    omega_dot: Real
    omega_ddot: Real
    modes: Mapping[Mode, tuple[Real, ...]]
    """The real and imaginary parts of each envelope, and then of its time derivative."""


def join_omega(bodies: Bodies, tables: Tables) -> Real:
    """The orbital frequency at the join, about `usual_duration` before the peak.

    It lies below the end of every inspiral without reading it, and so has none of the end's kinks.
    """
    return np.exp(tables.shape(bodies).log_omega)


def usual_duration(bodies: Bodies) -> Real:
    """From the join to the peak. It grows as the transition to the plunge does."""
    return 330 * (4 * bodies.nu) ** (-1 / 5)


def table_name(mode: Mode) -> str:
    return "mode{}{}".format(*mode)


def bbh_merger(bodies: Bodies, join: Join, tables: Tables) -> "Merger":
    """The merger of two black holes."""
    hole = remnant(bodies)
    ringdown = {mode: quasinormal(mode, hole) for mode in MODES}
    stretch = tables.shape(bodies).stretch
    clock = Clock(-usual_duration(bodies) * np.exp(stretch), ringdown[2, 2][1])
    return Merger(bodies, join, ringdown, clock, tables)


class Merger:
    """One binary's signal from the join on.

    ``ringdown`` holds each mode's quasinormal angular frequency and damping rate.
    """

    def __init__(
        self,
        bodies: Bodies,
        join: Join,
        ringdown: Mapping[Mode, tuple[Real, Real]],
        clock: Clock,
        tables: Tables,
    ) -> None:
        self._bodies, self._join, self._shape = bodies, join, tables.shape(bodies)
        self.ringdown, self.clock = ringdown, clock
        self.final_omega = ringdown[2, 2][0] / 2
        self.deviation = DeviatedRingdown(ringdown, {})
        """A test of general relativity replaces it. It changes the envelopes, and not the clock."""

    def detuning(self, mode: Mode) -> Real:
        """What a mode's quasinormal frequency has above m times the last rate of `phase`."""
        return 0 if mode == (2, 2) else self.ringdown[mode][0] - mode[1] * self.final_omega

    def ringing_share(self, t: Real) -> Real:
        """The part of its `detuning` that a mode has reached."""
        return 1 - self.clock.read(t).before

    @cached_property
    def gap(self) -> Curve:
        """What the orbital frequency lacks of omega_22 / 2, over `Reading.before`."""
        clock, (omega, omega_dot, omega_ddot, _) = self.clock, self._join
        first = self.final_omega - omega
        return curve(
            [first * (1 + point) for point in self._shape.gap],
            first,
            -clock.slope(omega_dot),
            -clock.curvature(omega_dot, omega_ddot),
        )

    def phase(self, t: Real) -> tuple[Real, Real]:
        """The orbital phase since the join, and its rate, which closes the `gap`."""
        now = self.clock.read(t)
        phi = self.final_omega * (t - self.clock.start) - self.clock.integral(self.gap, now)
        return phi, self.final_omega - now.before * self.gap(now.z)

    def envelope(self, mode: Mode, t: Real) -> Pair:
        """R h_lm / (mu exp(-i m phi))."""
        if mode == (2, 2):
            return times(self._dominant(t), self.deviation.factor(mode, t))
        return self._higher(mode, t)

    def _dominant(self, t: Real) -> Pair:
        """The amplitude is its peak over sqrt(1 + d), where d is positive except at t = 0."""
        re, im, *rates = self._join.modes[2, 2]
        growth, turning = map(self.clock.slope, over((rates[0], rates[1]), (re, im)))
        *points, last = self._shape.depth
        depth = curve(points, last, -2 * growth * (1 + np.exp(-last)))

        now = self.clock.read(t)
        deficit = (1 - 2 * now.before) ** 2 * np.exp(depth(now.z))  # d times before
        size = np.sqrt(now.before / (now.before + deficit) * (1 + np.exp(last)))
        return times(polar(size, (now.z - 1) * turning), (re, im))

    def _higher(self, mode: Mode, t: Real) -> Pair:
        """A complex polynomial, which can pass through zero, times the mode's ringing."""
        table = np.loadtxt(FOLDER / f"{table_name(mode)}.txt").T
        numbers = combine(table, higher_terms(self._bodies, mode))
        z = self.clock.read(t).z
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
        return curve(points, value, self.clock.slope(rate))(z)

    def _ringing(self, mode: Mode, t: Real) -> Pair:
        """1 before the peak, and the quasinormal mode over exp(-i m phi) after it."""
        since = t + self.clock.read(t).to_go
        size = np.exp(-self.ringdown[mode][1] * since)
        kerr = (size, 0) if mode == (2, 2) else polar(size, -self.detuning(mode) * since)
        return times(kerr, self.deviation.factor(mode, t))
