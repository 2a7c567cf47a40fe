"""The pace of a merger with matter: how long each moment takes, over its length in a BBH.

The equations are those under "The plunge" in docs/neutron_stars.md.
"""

from typing import NamedTuple

import numpy as np

from ..models.corners import greater, greatest
from ..theory.bodies import Bodies
from ..theory.series import Real
from ..theory.tides import tidal_correction
from .bezier import Curve
from .cutoff import Window, bns_weight
from .matter_fit import EndingFit
from .model import Join, Merger
from .remnant import mean_spin
from .stretch import Stretch

DEGREE = 16
"""Of the curve. With a lower one, a slow start would reach the ringdown and bend its frequency."""
STEEPEST = 0.85
"""The part by which the second control point may differ from the first, to stay positive."""
SLOWEST = 0.4
"""The part by which a later point may exceed the plunge's pace, for the same reason as the degree.
Only a very early join or a prolate body comes near that."""
RINGDOWN_GONE = 0.01
"""The window at the ringdown's frequency, under which no detector would hear that ringdown."""


class Stall(NamedTuple):
    """S(Omega). The frequency of a BNS levels off once the stars have merged."""

    height: Real
    window: Window

    @classmethod
    def of(cls, bodies: Bodies, window: Window, final_omega: Real, fit: EndingFit) -> "Stall":
        """A final black hole that is heard must ring as Kerr does, so then there is no stall."""
        is_silent = 1 / (1 + (window(final_omega) / RINGDOWN_GONE) ** 2)
        return cls(fit.stall * bns_weight(bodies) * is_silent, window)

    def __call__(self, omega: Real) -> Real:
        return 1 + self.height * (1 - self.window(omega))


class Pace(NamedTuple):
    """p(z), where z falls from 1 at the join to 0 in the ringdown."""

    bodies: Bodies
    bbh: Merger
    stretch: Stretch
    stall: Stall
    kerr_damping: Real
    """That of (2, 2) for our final black hole."""
    fit: EndingFit

    def curve(self, join: Join, bbh_join: Join) -> Curve:
        """Its first two control points keep the chirp and its derivative continuous at the join."""
        first = self.stretch.factor * bbh_join.omega_dot / join.omega_dot
        bend = bbh_join.omega_ddot / bbh_join.omega_dot - first * join.omega_ddot / join.omega_dot
        fall = self.bbh.clock.slope(bend) / DEGREE
        ratio = 1 - fall / greatest(1, fall / STEEPEST)
        between = [self._point(k, first * ratio**k) for k in range(2, DEGREE)]
        return Curve([first, first * ratio, *between, self._plunge(DEGREE)][::-1])

    def _point(self, k: int, continued: Real) -> Real:
        """p_k. It passes from the inspiral's pace, ``continued`` and sped up, to the plunge's."""
        fit = self.fit
        strength = fit.tide * np.exp(fit.tide_with_spin * mean_spin(self.bodies))
        tidal = continued / (1 + strength * (self._tide(k) - self._tide(1)))
        excess = tidal / self._plunge(k) - 1
        excess = excess / greatest(1, greater(excess, 0) / SLOWEST)
        plunging = fit.plunge * (1 - (_z(k) / _z(1)) ** fit.plunge_power)
        return self._plunge(k) * (1 + (1 - plunging) * excess)

    def _plunge(self, k: int) -> Real:
        """The pace of a plunge at control point k."""
        return self.bbh.clock.damping / self.kerr_damping * self.stall(self._omega(k))

    def _tide(self, k: int) -> Real:
        return tidal_correction(self.bodies, self._omega(k))

    def _omega(self, k: int) -> Real:
        bbh = self.bbh
        return self.stretch(bbh.final_omega - bbh.clock.before(_z(k)) * bbh.gap(_z(k)))


def _z(k: int) -> float:
    """The place of control point k, counted from the join."""
    return 1 - k / DEGREE
