"""The ending of a binary with matter: the merger of black holes, with its numbers moved.

They move from those of a whole plunge, which tides only hurry, to those of a torn star, by a share
that grows smoothly with the stars' size. There is no post-merger signal.
"""

import numpy as np

from ..models.corners import lesser
from ..models.linear import combine
from ..theory.bodies import Bodies
from ..theory.series import Mode, Real
from . import tearing
from .model import Course, Join, Merger, join_omega, usual_duration
from .pairs import Pair, over, times
from .remnant import GREATEST_SPIN, Remnant, mean_spin, remnant
from .stars_fit import FITTED_ENDING, EndingFit

_LATEST_JOIN = 0.998  # of the frequency at the inspiral's end. Black holes join below 0.99.
_MEAN_HASTE = 1.6  # over the last cycles, of a haste that starts from 1 and grows as v^4
_ALIEN = 230
"""Over `usual_duration`, a change in the logarithm of that time which no plunge of holes follows.
It is 0.7 at equal masses. Bodies that change it more end as torn ones do, whatever their size."""


def star_join_omega(bodies: Bodies, end: Real, fit: EndingFit = FITTED_ENDING) -> Real:
    """The join of black holes, made earlier for a large star or quadrupole.

    The terms are Newtonian times to go. They put it below 0.77 of a torn ending's peak, and where
    the quadrupoles' term, Q v^4, is under 1/4. A prolate body's orbits give out far sooner.
    """
    star = 2 * _torn(bodies, fit) * tearing.peak_omega(bodies, fit) ** (-8 / 3)
    flattened = (4 * bodies.quadrupole) ** 2 + (24 * lesser(bodies.quadrupole, 0)) ** 2
    wait = join_omega(bodies) ** (-8 / 3) + star + flattened
    return lesser(wait ** (-3 / 8), _LATEST_JOIN * end)


def star_remnant(bodies: Bodies, fit: EndingFit = FITTED_ENDING) -> Remnant:
    """The hole that a hole and a star leave. A torn star radiates less, and leaves a disc."""
    torn, hole = _torn(bodies, fit), remnant(bodies)
    terms = [torn * bodies.nu * term for term in (1, mean_spin(bodies), torn)]
    mass, spin = combine(np.array([fit.mass, fit.spin]), terms)
    return Remnant(hole.mass + mass, hole.spin + spin * (GREATEST_SPIN - hole.spin))


def _torn(bodies: Bodies, fit: EndingFit) -> Real:
    return 1 - 1 / (1 + tearing.odds(bodies, fit))


class StarMerger(Merger):
    """One binary's signal from the join on. ``bare_chirp`` is dOmega/dt there without matter."""

    def __init__(
        self, bodies: Bodies, join: Join, bare_chirp: Real, fit: EndingFit = FITTED_ENDING
    ) -> None:
        self._fit, self._bare_chirp = fit, bare_chirp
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
        """A star that is barely torn peaks early and low. Only then does its ringdown go."""
        holes, fit = super()._plan(), self._fit
        longer, shorter = self._changes(holes.start)
        holes = holes._replace(start=holes.start * np.exp(longer))
        whole = tearing.hurried(self._bodies, self._join, holes, shorter, fit)
        torn = tearing.torn_course(self._bodies, self._join, whole, fit)

        alien = (longer**2 + shorter**2) / (_ALIEN / usual_duration(self._bodies)) ** 2
        odds = tearing.odds(self._bodies, fit) + alien**3
        self._whole = 1 / (1 + odds**2)
        barely = self._whole - 1 / (1 + fit.barely * odds)
        return Course(
            self._mixed(whole.start, torn.start) + fit.early * barely,
            self._mixed(whole.final_omega, torn.final_omega),
            1 / self._mixed(1 / whole.damping, 1 / torn.damping),
            list(map(self._mixed, whole.gap, torn.gap)),
            [x - fit.low * barely for x in map(self._mixed, whole.depth, torn.depth)],
            lag=fit.early * barely,
        )

    def _changes(self, start: Real) -> tuple[Real, Real]:
        """In the logarithm of the time to the peak: what an early join adds, and matter takes."""
        bodies, (omega, chirp, *_) = self._bodies, self._join
        added = 3 / 8 * omega / self._bare_chirp * (1 - (omega / join_omega(bodies)) ** (8 / 3))
        haste = _MEAN_HASTE * np.log(chirp / self._bare_chirp)
        return np.log(1 - added / start), haste + tearing.hurry(bodies, omega, self._fit)

    def _higher(self, mode: Mode, t: Real) -> Pair:
        whole, torn = super()._higher(mode, t), self._following(mode, t)
        return self._mixed(whole[0], torn[0]), self._mixed(whole[1], torn[1])

    def _following(self, mode: Mode, t: Real) -> Pair:
        """(2, 2), times a ratio that goes on changing with log Omega as it did at the join."""
        join = self._join
        (re, im, re_dot, im_dot), (x, y, x_dot, y_dot) = join.modes[mode], join.modes[2, 2]
        shared = times((re, im), over((x_dot, y_dot), (x, y)))
        wait = join.omega / join.omega_dot * np.log(self.phase(t)[1] / join.omega)
        grown = re + (re_dot - shared[0]) * wait, im + (im_dot - shared[1]) * wait
        return times(grown, over(self._dominant(t), (x, y)))

    def _mixed(self, whole: Real, torn: Real) -> Real:
        return torn + self._whole * (whole - torn)
