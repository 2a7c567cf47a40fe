"""A model's counterpart for bodies with tides and spin-induced quadrupoles."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..theory import tides
from ..theory.bodies import Bodies
from ..theory.hamiltonian import Hamiltonian
from ..theory.modes import Radiation
from ..theory.orbits import Orbit
from ..theory.series import Mode, Real, Terms
from .record import Model, circular_stability
from .stars_end import ending_time
from .stars_fit import TidalCalibration

GREATEST_ENERGY, GREATEST_MOMENTUM_ERROR = 1.25, 1e-4
"""These keep the orbit from the light ring, which great tides or quadrupoles move outward."""
LEAST_RISE = 0.75
"""The least d log Omega / d log u, which is 3/2 far away. A prolate body lowers it."""


def with_matter(black_holes: Model, fit: TidalCalibration) -> Model:
    """The counterpart of a BBH model for neutron stars, with these fitted numbers."""

    def hamiltonian(bodies: Bodies) -> Hamiltonian:
        matter = _both(bodies, lambda b: [*tides.radial_terms(b), fit.radial_terms(b)])
        return replace(black_holes.hamiltonian(bodies), matter=matter)

    def modes(bodies: Bodies, kerr_spin: Real, resummation: str) -> Radiation:
        bare = black_holes.modes(bodies, kerr_spin, resummation)
        return replace(bare, matter=partial(_residual, fit))

    return MatterModel(hamiltonian, modes, black_holes.greatest_v, black_holes.lag, (0.02, 0.95))


def _residual(fit: TidalCalibration, bodies: Bodies, mode: Mode, v: Real) -> Real:
    """What matter adds to c f. Its terms level off together, where they would outgrow (2, 2)."""
    return _series(fit, bodies, mode, v) / np.sqrt(1 + _series(fit, bodies, (2, 2), v) ** 2)


def _series(fit: TidalCalibration, bodies: Bodies, mode: Mode, v: Real) -> Real:
    terms = _both(bodies, partial(tides.mode_terms, mode=mode), sign=(-1) ** mode[1])
    fitted = fit.residual_22(bodies, v) if mode == (2, 2) else 0
    return sum(c * v**k for k, c in terms.items()) + fitted


@dataclass(frozen=True, eq=False)
class MatterModel(Model):
    """An inspiral that goes on past its last stable orbit, until a merger or a disruption."""

    def stability(self, bodies: Bodies, orbit: Orbit) -> Real:
        """That of black holes at the same radius, less what matter takes, summed to stay positive.

        The sum is root - loss, in a form that does not cancel.
        """
        bare = self.orbit(bodies.without_matter, orbit.u)
        whole = super().stability(bodies, bare)
        loss = circular_stability(bare) - circular_stability(orbit)
        root = np.sqrt(whole**2 + loss**2)
        return ((root - loss) ** 2 + whole**2) / (2 * root)

    def margins(self, bodies: Bodies, orbit: Orbit, u: Real) -> list[Real]:
        """The ends of the stars and of the black holes, and four limits for exotic bodies."""
        omega = orbit.v**3
        return [
            1 - omega * ending_time(bodies),
            self._black_hole_stability(bodies, orbit),
            self.greatest_v(bodies) - orbit.v,
            GREATEST_ENERGY - orbit.energy,
            1 - (orbit.momentum_error / GREATEST_MOMENTUM_ERROR) ** 2,
            orbit.frequency_slope * u / omega - LEAST_RISE,
            circular_stability(self.orbit(bodies.without_matter, u)),
        ]

    def _black_hole_stability(self, bodies: Bodies, orbit: Orbit) -> Real:
        """That of the circular orbit of two black holes at the frequency of ``orbit``.

        Kepler's law gives nearly its radius, and a typical slope in log v does the rest.
        """
        matter, u = self.hamiltonian(bodies).matter, orbit.u
        pull = 1 - sum(k / 2 * c * u ** (k - 1) for k, c in matter.items())
        near = self.orbit(bodies.without_matter, u * pull ** (1 / 3))
        return circular_stability(near) - 3 * (orbit.v / near.v - 1)


def _both(bodies: Bodies, tables: Callable[[Bodies], list[Terms]], sign: int = 1) -> Terms:
    """The sum of body 1's tables, and ``sign`` times those of body 2."""
    total: Terms = {}
    for factor, each in ((1, bodies), (sign, bodies.exchanged)):
        for table in tables(each):
            total |= {k: total.get(k, 0) + factor * c for k, c in table.items()}
    return total
