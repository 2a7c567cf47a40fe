"""The ending of a binary with matter: the merger of black holes, with its numbers moved.

They move from those of a whole plunge, which tides only hurry, to those of tearing.py, by a share
that grows smoothly with the stars' size. There is no post-merger signal.
"""

import numpy as np

from ..models.corners import lesser
from ..models.linear import combine
from ..theory.bodies import Bodies
from ..theory.series import Mode, Real
from . import tearing
from .model import Course, Join, Merger, join_omega
from .pairs import Pair, over, times
from .remnant import GREATEST_SPIN, Remnant, mean_spin, remnant
from .stars_fit import FITTED_ENDING, EndingFit

_LATEST_JOIN = 0.998  # of the frequency at the inspiral's end. Black holes join below 0.99.
_MEAN_HASTE = 1.6  # the mean over the last cycles of (Omega / its first value)^(4/3)
_ALIEN = 0.7  # the logarithm of a change in the last cycles' duration that no plunge can follow


def star_join_omega(bodies: Bodies, end: Real, fit: EndingFit = FITTED_ENDING) -> Real:
    """The join of black holes, made earlier for a large star or quadrupole.

    The terms are Newtonian times to go. The join so lies below 0.77 of a torn ending's peak, and
    where the quadrupoles' term, Q v^4, is under 1/4.
    """
    torn = 1 - 1 / (1 + tearing.odds(bodies, fit))
    wait = join_omega(bodies) ** (-8 / 3) + 2 * torn * tearing.peak_omega(bodies, fit) ** (-8 / 3)
    return lesser((wait + (4 * bodies.quadrupole) ** 2) ** (-3 / 8), _LATEST_JOIN * end)


def star_remnant(bodies: Bodies, fit: EndingFit = FITTED_ENDING) -> Remnant:
    """The hole that a hole and a star leave. A torn star radiates less, and leaves a disc."""
    torn = 1 - 1 / (1 + tearing.odds(bodies, fit))
    terms = [1, mean_spin(bodies), tearing.peak_omega(bodies, fit) / fit.peak_omega]
    mass, spin = (torn * bodies.nu * x for x in combine(np.array([fit.mass, fit.spin]), terms))
    hole = remnant(bodies)
    return Remnant(hole.mass + mass, hole.spin + spin * (GREATEST_SPIN - hole.spin))


class StarMerger(Merger):
    """One binary's signal from the join on. ``bare_chirp`` is dOmega/dt there without matter."""

    def __init__(
        self, bodies: Bodies, join: Join, bare_chirp: Real, fit: EndingFit = FITTED_ENDING
    ) -> None:
        self._fit, self._haste = fit, np.log(join.omega_dot / bare_chirp)
        self._head_start = (
            3 / 8 * join.omega / bare_chirp * (1 - (join.omega / join_omega(bodies)) ** (8 / 3))
        )
        super().__init__(bodies, join)

    def frequency(self, mode: Mode) -> tuple[Real, Real]:
        """Each mode moves with (2, 2), and keeps the share of its own ringing that is not torn."""
        (omega, damping), (omega22, damping22) = map(super().frequency, (mode, (2, 2)))
        return (
            mode[1] * self.course.final_omega + self._whole * (omega - mode[1] * omega22 / 2),
            self.course.damping + self._whole * (damping - damping22),
        )

    def _final_hole(self) -> Remnant:
        return star_remnant(self._bodies, self._fit)

    def _plan(self) -> Course:
        holes, bodies, join, fit = super()._plan(), self._bodies, self._join, self._fit
        tide = tearing.hurry(bodies, join.omega, fit)
        stretch = np.log(1 - self._head_start / holes.start)
        shrink = _MEAN_HASTE * self._haste + tide
        odds = tearing.odds(bodies, fit) + ((stretch**2 + shrink**2) / _ALIEN**2) ** 3
        self._whole = 1 / (1 + odds**fit.sharp)
        early = self._whole - 1 / (1 + fit.early_odds * odds)

        whole = holes._replace(start=holes.start * np.exp(stretch - shrink))
        torn = tearing.course(bodies, join, fit, whole)
        return Course(
            self._mixed(whole.start, torn.start) + fit.early * early,
            self._mixed(whole.final_omega, torn.final_omega),
            1 / self._mixed(1 / whole.damping, 1 / torn.damping),
            list(map(self._mixed, whole.gap, torn.gap)),
            [
                x - fit.fainter * early + fit.louder * tide * self._whole
                for x in map(self._mixed, whole.depth, torn.depth)
            ],
            self._mixed(0, torn.lag) + fit.early * early,
        )

    def _higher(self, mode: Mode, t: Real) -> Pair:
        whole, torn = super()._higher(mode, t), self._following(mode, t)
        return self._mixed(whole[0], torn[0]), self._mixed(whole[1], torn[1])

    def _following(self, mode: Mode, t: Real) -> Pair:
        """(2, 2), times a ratio that goes on changing with log Omega as it did at the join."""
        join = self._join
        (re, im, re_dot, im_dot), (x, y, x_dot, y_dot) = join.modes[mode], join.modes[2, 2]
        lag = times((re, im), over((x_dot, y_dot), (x, y)))
        wait = join.omega / join.omega_dot * np.log(self.phase(t)[1] / join.omega)
        grown = re + (re_dot - lag[0]) * wait, im + (im_dot - lag[1]) * wait
        return times(grown, over(self._dominant(t), (x, y)))

    def _mixed(self, whole: Real, torn: Real) -> Real:
        return torn + self._whole * (whole - torn)
