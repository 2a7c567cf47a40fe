"""The balance law with deviations from general relativity. docs/deviations.md has the equations."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from ..theory.bodies import Bodies
from ..theory.deviations import added_dt_domega
from ..theory.orbits import Orbit
from ..theory.series import Real
from .record import Model

SLOWEST, FASTEST = 1 / 100, 10
"""The domain: how far a deviation may scale dOmega/dt. Beyond the first limit the frequency has all
but stopped rising, and beyond the second it is about to jump, and then to fall."""
_FADING = 1400
"""The `_leisure` at which a deviation fades. That is near Mf = 0.018 for equal masses, where
IMRPhenomD stops it. Up to a merger's join or Mf = 0.012, the `_leisure` is over twice as great."""


@dataclass(frozen=True)
class DeviatedInspiral:
    """One binary under a model's balance law, with the values of some ``dchi``."""

    model: Model
    bodies: Bodies
    deviations: Mapping[str, Real]

    def added(self, orbit: Orbit) -> Real:
        """What dt/dOmega has beyond general relativity's.

        The latter may vanish at the last stable orbit. So this term fades out before, or even the
        least deviation could turn the frequency back.
        """
        weight = -np.expm1(-((self._leisure(orbit) / _FADING) ** 4))
        return weight * added_dt_domega(self.deviations, self.bodies.nu, orbit.v)

    def added_at(self, omega: Real) -> Real:
        """The same at an orbital frequency."""
        return self.added(self.model.orbit_at(self.bodies, omega))

    def _leisure(self, orbit: Orbit) -> Real:
        """The inspiral's time scale, over that of the transition to the plunge.

        They go as stability / (nu v^8) and as nu^(-3/5), by Ori and Thorne (gr-qc/0003032).
        """
        stability = self.model.stability(self.bodies, orbit)
        return stability / ((4 * self.bodies.nu) ** (2 / 5) * orbit.v**8)


def margins(plain: Real, deviated: Real) -> list[Real]:
    """Two numbers that are not negative while dt/dOmega is in the domain, even if it is zero."""
    return [plain * (deviated * FASTEST - plain), plain * (plain - deviated * SLOWEST)]
