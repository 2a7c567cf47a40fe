"""The merger of a binary with matter: that of a BBH, sped up by tides and cut off by a window.

The equations are those under "The merger" in docs/neutron_stars.md. There is no post-merger signal.
"""

from collections.abc import Mapping
from typing import NamedTuple

from ..theory.bodies import Bodies
from ..theory.factors import parity
from ..theory.series import Mode, Real
from .bezier import Curve
from .clock import Clock
from .cutoff import Window, nsbh_remnant
from .matter_fit import EndingFit
from .matter_join import mass_scale
from .model import MODES, Join, Merger, bbh_merger
from .pace import Pace, Stall
from .pairs import Pair
from .ringdown import quasinormal
from .stretch import Stretch
from .tables import Tables
from .warped_clock import WarpedClock


def matter_merger(
    bodies: Bodies, join: Join, bbh_join: Join, tables: Tables, fit: EndingFit
) -> "MatterMerger":
    """``bbh_join`` is that of the BBH with the same masses and spins."""
    bbh = bbh_merger(bodies, bbh_join, tables)
    window = Window.of(bodies, join, fit)

    hole = nsbh_remnant(bodies, fit)
    hole = hole._replace(mass=mass_scale(bodies, tables, fit) * hole.mass)
    kerr = {mode: quasinormal(mode, hole) for mode in MODES}
    final_omega, kerr_damping = kerr[2, 2][0] / 2, kerr[2, 2][1]
    stall = Stall.of(bodies, window, final_omega, fit)
    ringdown = {mode: (omega, rate / stall(final_omega)) for mode, (omega, rate) in kerr.items()}

    stretch = Stretch.between((bbh_join.omega, bbh.final_omega), (join.omega, final_omega))
    pace = Pace(bodies, bbh, stretch, stall, kerr_damping, fit).curve(join, bbh_join)
    clock = WarpedClock(bbh.clock, pace, ringdown[2, 2][1])
    gap, factor = bbh.gap.scaled(stretch.factor), ModeFactor(window, stretch)
    return MatterMerger(bodies, factor.divided(join), ringdown, clock, tables, gap, factor)


class ModeFactor(NamedTuple):
    """What multiplies a BBH's mode: the window, and the mode's leading power of the frequency."""

    window: Window
    stretch: Stretch

    def __call__(self, mode: Mode, omega: Real) -> Real:
        return self.window(omega) * self.stretch.ratio(omega) ** _leading_power(mode)

    def log_slope(self, mode: Mode, omega: Real) -> Real:
        """Its logarithmic derivative by Omega."""
        return self.window.log_slope(omega) + _leading_power(mode) * self.stretch.log_slope(omega)

    def divided(self, join: Join) -> Join:
        """The join with this factor taken out of each mode, as a BBH's formulas need it."""
        modes = {}
        for mode, (re, im, re_dot, im_dot) in join.modes.items():
            rate = self.log_slope(mode, join.omega) * join.omega_dot / join.omega
            state = re, im, re_dot - rate * re, im_dot - rate * im
            modes[mode] = tuple(x / self(mode, join.omega) for x in state)
        return join._replace(modes=modes)


class MatterMerger(Merger):
    """A `Merger` that is given its ``gap``, and has a ``factor`` on every mode."""

    def __init__(
        self,
        bodies: Bodies,
        join: Join,
        ringdown: Mapping[Mode, tuple[Real, Real]],
        clock: Clock,
        tables: Tables,
        gap: Curve,
        factor: ModeFactor,
    ) -> None:
        super().__init__(bodies, join, ringdown, clock, tables)
        self.gap, self.factor = gap, factor

    def envelope(self, mode: Mode, t: Real) -> Pair:
        re, im = super().envelope(mode, t)
        factor = self.factor(mode, self.phase(t)[1])
        return re * factor, im * factor


def _leading_power(mode: Mode) -> float:
    """A mode starts as v^(l + epsilon), where epsilon is the parity of l + m."""
    return (mode[0] + parity(*mode)) / 3
