"""The last cycles, the merger and the ringdown, as a continuation of the inspiral.

Each quantity is built from its quasinormal limit and a polynomial, whose end at the join the
inspiral fixes, and whose other numbers are fitted. docs/merger.md has the equations.
"""

from collections.abc import Mapping
from functools import cached_property, reduce
from typing import NamedTuple

import numpy as np

from ..theory.bodies import Bodies
from ..theory.series import Mode, Real
from .bezier import Curve, curve
from .clock import Clock
from .deviated_ringdown import DeviatedRingdown
from .dominant import Dominant
from .higher_modes import PARENTS, Strength, progress
from .pairs import Pair, minus, plus, polar, scaled, times
from .remnant import remnant
from .ringdown import MODES, quasinormal
from .tables import Tables
from .terms import higher_variables

__all__ = ["MODES", "Join", "Merger", "bbh_merger", "join_omega"]


class Join(NamedTuple):
    """The inspiral where it hands over."""

    omega: Real
    omega_dot: Real
    omega_ddot: Real
    modes: Mapping[Mode, tuple[Real, ...]]
    """The real and imaginary parts of each envelope, and then of its time derivative."""


def join_omega(bodies: Bodies, tables: Tables) -> Real:
    """The orbital frequency at the join, about `usual_duration` before t = 0.

    It lies below the end of every inspiral without reading it, and so has none of the end's kinks.
    """
    return np.exp(tables.shape(bodies).log_omega)


def usual_duration(bodies: Bodies) -> Real:
    """From the join to t = 0. It grows as the transition to the plunge does."""
    return 330 * (4 * bodies.nu) ** (-1 / 5)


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
        self.bodies, self._join, self._tables = bodies, join, tables
        self._shape = tables.shape(bodies)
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
        re, im = self._ringing(mode, t) if mode == (2, 2) else self._higher(mode, t)
        size = self._dominant.size(t) * (-1 if mode == (2, 2) else 1)
        return size * re, size * im

    def peak_weight(self, t: Real) -> Real:
        """|E_22| times this has one peak, at t = 0.

        It gives a small body's the shape of comparable masses. That is nearly flat for a fast spin,
        where a cutoff could make a second peak, so it also gets Newton's growth until t = 0.
        """
        if not self._shape.log_size:
            return 1
        power = 2 / 3 * self._shape.plunge_share * (1 - 2 * self.clock.read(t).before) ** 2
        growth = (self.phase(t)[1] / self.final_omega) ** power
        return growth * self._dominant.comparable_size(t) / self._dominant.size(t)

    def _higher(self, mode: Mode, t: Real) -> Pair:
        """Its `Strength` times its ringing, of which a share may be that of its `PARENTS`."""
        numbers = self._tables.higher[mode](higher_variables(self.bodies))
        if mode not in PARENTS:
            return times(self._strength(mode, numbers, t), self._ringing(mode, t))
        # A quadratic mode is of second order in the mass ratio.
        share = scaled((numbers[0], numbers[1]), (4 * self.bodies.nu) ** (len(PARENTS[mode]) - 1))
        own = times(minus(self._strength(mode, numbers[2:], t), share), self._ringing(mode, t))
        return plus(own, reduce(times, (self._ringing(x, t) for x in PARENTS[mode]), share))

    def _strength(self, mode: Mode, numbers: list[Real], t: Real) -> Pair:
        join = self._join
        span = np.log(self.final_omega / join.omega)
        value, rate = self._dominant.divide(join.modes[mode], mode[1])
        strength = Strength(value, scaled(rate, span * join.omega / join.omega_dot), numbers)
        return strength(progress(self.phase(t)[1] / join.omega, span))

    def _ringing(self, mode: Mode, t: Real) -> Pair:
        """The quasinormal mode over exp(-i m phi), from t = 0 on. It turns with (2, 2)."""
        since = t + self.clock.read(t).to_go
        angle = mode[1] / 2 * self._dominant.angle(t) - self.detuning(mode) * since
        kerr = polar(np.exp(-self.ringdown[mode][1] * since), angle)
        return times(kerr, self.deviation.factor(mode, t))

    @cached_property
    def _dominant(self) -> Dominant:
        return Dominant(self._join.modes[2, 2], self._shape, self.clock)
