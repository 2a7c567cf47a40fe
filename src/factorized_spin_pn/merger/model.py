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
from .higher_modes import PARENTS, Strength
from .pairs import Pair, minus, over, plus, polar, scaled, times
from .remnant import remnant
from .ringdown import MODES, quasinormal
from .tables import Tables, between
from .terms import higher_variables

__all__ = ["MODES", "Join", "Merger", "bbh_merger", "join_omega"]


class Join(NamedTuple):
    """The inspiral where it hands over."""

    omega: Real
    omega_dot: Real
    omega_ddot: Real
    modes: Mapping[Mode, tuple[Real, ...]]
    """The real and imaginary parts of each envelope, and then of its time derivative."""


class _Polar(NamedTuple):
    """-E_22 at the join, whose angle is that of the tail, and far less than pi."""

    size: Real
    angle: Real
    growth: Real
    """d log size / dt."""
    turning: Real
    """d angle / dt."""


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
        size = self._size(t) * (-1 if mode == (2, 2) else 1)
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
        return growth * self._comparable_size(t) / self._size(t)

    def _size(self, t: Real) -> Real:
        """|E_22| without the decay of its ringdown.

        A small body may linger near a fast-spinning black hole, so that its signal starts to
        decline long before t = 0.
        """
        shape, size = self._shape, self._comparable_size(t)
        if not shape.log_size:
            return size
        growth, z = self.clock.slope(self._dominant.growth), self.clock.read(t).z
        plunge = np.log(self._dominant.size) + curve(shape.log_size, 0, growth)(z)
        return np.exp(between(np.log(size), plunge, shape.plunge_share))

    def _comparable_size(self, t: Real) -> Real:
        """The same for comparable masses. It makes |E_22| greatest at t = 0."""
        now, (*points, last) = self.clock.read(t), self._shape.depth
        growth = self.clock.slope(self._dominant.growth)
        depth = curve(points, last, -2 * growth * (1 + np.exp(-last)))
        deficit = (1 - 2 * now.before) ** 2 * np.exp(depth(now.z))
        return self._dominant.size * np.sqrt((1 + np.exp(last)) / (now.before + deficit))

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
        """At the join it is the inspiral's mode, over `_size` and `_ringing`."""
        join, dominant, half_m = self._join, self._dominant, mode[1] / 2
        re, im, re_dot, im_dot = join.modes[mode]
        inverse = polar(1 / dominant.size, -half_m * dominant.angle)
        value, rate = times((re, im), inverse), times((re_dot, im_dot), inverse)
        rate = minus(rate, times(value, (dominant.growth, half_m * dominant.turning)))

        span = np.log(self.final_omega / join.omega)
        strength = Strength(value, scaled(rate, span * join.omega / join.omega_dot), numbers)
        return strength(np.log(self.phase(t)[1] / join.omega) / span)

    def _ringing(self, mode: Mode, t: Real) -> Pair:
        """The quasinormal mode over exp(-i m phi), which sets in at t = 0.

        It also turns m / 2 times as the envelope of (2, 2) does.
        """
        now, dominant = self.clock.read(t), self._dominant
        since = t + now.to_go
        # A small body's (2, 2) turns far, and must stop in time for the `phase` to keep rising.
        turned = between(now.z - 1, (now.z**4 - 1) / 4, self._shape.plunge_share)
        angle = dominant.angle + turned * self.clock.slope(dominant.turning)
        size = np.exp(-self.ringdown[mode][1] * since)
        kerr = polar(size, mode[1] / 2 * angle - self.detuning(mode) * since)
        return times(kerr, self.deviation.factor(mode, t))

    @cached_property
    def _dominant(self) -> _Polar:
        re, im, re_dot, im_dot = self._join.modes[2, 2]
        growth, turning = over((re_dot, im_dot), (re, im))
        size = np.sqrt(re**2 + im**2)
        return _Polar(size, 2 * np.arctan(im / (re - size)), growth, turning)
