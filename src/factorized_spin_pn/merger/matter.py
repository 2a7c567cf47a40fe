"""The merger of a binary with matter: that of a BBH, sped up by tides and cut off by a window.

The equations are those under "The merger" in docs/neutron_stars.md. There is no post-merger signal.
"""

from functools import cached_property

from ..models.corners import SHARPNESS
from ..theory.bodies import Bodies
from ..theory.factors import parity
from ..theory.series import Mode, Real
from .bezier import Curve
from .clock import WarpedClock
from .cutoff import Window, bns_weight, nsbh_remnant
from .matter_fit import EndingFit
from .matter_join import mass_scale
from .model import MODES, Join, Merger, bbh_merger
from .pace import Start, pace_curve
from .pairs import Pair
from .ringdown import quasinormal
from .tables import Tables

RINGDOWN_GONE = 0.01
"""The window at the ringdown's frequency, under which no detector would hear that ringdown."""


class MatterMerger(Merger):
    """One binary's signal from the join on. ``bbh_join`` is that of the same masses as a BBH."""

    def __init__(
        self, bodies: Bodies, join: Join, bbh_join: Join, tables: Tables, fit: EndingFit
    ) -> None:
        self.window, self.mass_scale = Window.of(bodies, join, fit), mass_scale(bodies, tables, fit)
        hole = nsbh_remnant(bodies, fit)
        hole = hole._replace(mass=self.mass_scale * hole.mass)
        modes = {mode: quasinormal(mode, hole) for mode in MODES}
        final_omega, damping = modes[2, 2][0] / 2, modes[2, 2][1]

        # Omega rises as the BBH's does, stretched to run from this join to this ringdown.
        self._bbh = bbh = bbh_merger(bodies, bbh_join, tables)
        self._stretch = (final_omega - join.omega) / (bbh.final_omega - bbh_join.omega)
        self._offset = join.omega - self._stretch * bbh_join.omega

        def omega_at(z: float) -> Real:
            return final_omega - self._stretch * bbh.clock.before(z) * bbh.gap(z)

        # Where the final black hole is heard, it must ring as `nsbh_remnant` says.
        is_silent = 1 / (1 + (self.window(final_omega) / RINGDOWN_GONE) ** 2)

        def stall(omega: Real) -> Real:
            """The frequency of a BNS levels off once the stars have merged."""
            return 1 + fit.stall * bns_weight(bodies) * is_silent * (1 - self.window(omega))

        def plunge_at(z: float) -> Real:
            return bbh.clock.damping / damping * stall(omega_at(z))

        first = self._stretch * bbh_join.omega_dot / join.omega_dot
        bend = bbh_join.omega_ddot / bbh_join.omega_dot - first * join.omega_ddot / join.omega_dot
        pace = pace_curve(bodies, Start(first, bbh.clock.slope(bend)), omega_at, plunge_at, fit)
        ringdown = {x: (omega, rate / stall(final_omega)) for x, (omega, rate) in modes.items()}
        clock = WarpedClock(bbh.clock, pace, ringdown[2, 2][1])
        states = {mode: self._as_in_bbh(mode, join) for mode in join.modes}
        super().__init__(bodies, join._replace(modes=states), ringdown, clock, tables)

    @property
    def bns_share(self) -> Real:
        """This is 1 below a mass ratio of nearly 2 if no ringdown is left, and otherwise 0."""
        is_unequal = (1 - bns_weight(self._bodies)) ** SHARPNESS
        return (1 - is_unequal) * (1 - self.window(self.final_omega))

    @cached_property
    def gap(self) -> Curve:
        return self._bbh.gap.scaled(self._stretch)

    def envelope(self, mode: Mode, t: Real) -> Pair:
        re, im = super().envelope(mode, t)
        factor = self._factor(mode, self.phase(t)[1])
        return re * factor, im * factor

    def _factor(self, mode: Mode, omega: Real) -> Real:
        """What multiplies a BBH's mode: the window, and its leading power of the frequency."""
        bbh_omega = (omega - self._offset) / self._stretch
        return self.window(omega) * (omega / bbh_omega) ** _leading_power(mode)

    def _as_in_bbh(self, mode: Mode, join: Join) -> tuple[Real, ...]:
        """A mode and its rate at the join, without the `_factor`."""
        (re, im, re_dot, im_dot), omega = join.modes[mode], join.omega
        stretched = _leading_power(mode) * self._offset / (self._offset - omega)
        rate = (self.window.log_slope(omega) + stretched) * join.omega_dot / omega
        factor = self._factor(mode, omega)
        return tuple(x / factor for x in (re, im, re_dot - rate * re, im_dot - rate * im))


def _leading_power(mode: Mode) -> float:
    """A mode starts as v^(l + epsilon), where epsilon is the parity of l + m."""
    return (mode[0] + parity(*mode)) / 3
