"""The terms of matter that are fitted to TEOBResumS. All lie beyond the published orders."""

from typing import NamedTuple

import numpy as np

from ..theory.bodies import Bodies
from ..theory.series import Real, Terms
from ..theory.tides import strengths


class TidalCalibration(NamedTuple):
    """The fitted numbers, in the order of the terms that they multiply below."""

    tide: tuple[Real, ...]
    quadrupole: tuple[Real, ...]

    def radial_terms(self, bodies: Bodies) -> Terms:
        """What body 1 adds to the radial potential: its tide at 8PN, and with all tides at 11PN."""
        linear, quadratic = self.tide
        kappa = bodies.x2 * strengths(bodies).tide
        return {
            9: -linear * kappa * bodies.x1**4,
            12: -quadratic * kappa * bodies.nu * bodies.weighted_lambda,
        }

    def residual_22(self, bodies: Bodies, v: Real) -> Real:
        """What the quadrupoles add to f_22 from 3.5PN on. It never outweighs their leading term."""
        with_spin, alone = self.quadrupole
        return bodies.quadrupole * v**4 * np.expm1(v**3 * (with_spin * bodies.a_plus + alone * v))


# Printed by scripts/fit/tides.py.
FITTED_TIDES = TidalCalibration(
    tide=(1128, 7406),
    quadrupole=(-10.06, -7.753),
)
