"""The terms of matter that are fitted to TEOBResumS. All lie beyond the published orders."""

from typing import NamedTuple

import numpy as np

from ..theory.bodies import Bodies
from ..theory.series import Real, Terms
from ..theory.tides import strengths

STAR_LAMBDA = 5.0
"""The deformability above which a body counts as a star in `TidalCalibration.d_so`."""


class TidalCalibration(NamedTuple):
    """The fitted numbers, in the order of the terms that they multiply below."""

    tide: tuple[Real, ...]
    quadrupole: tuple[Real, ...]
    spin_orbit: tuple[Real, ...]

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

    def d_so(self, bodies: Bodies) -> Real:
        """What two stars add to the 4.5PN spin-orbit coefficient, over nu.

        This is no effect of matter. TEOBResumS has other point-mass terms for two stars than for
        black holes, and to follow it there keeps that difference out of the tides.
        """
        linear, quadratic = self.spin_orbit
        one, two = (x**2 / (x**2 + STAR_LAMBDA**2) for x in (bodies.lambda1, bodies.lambda2))
        return one * two * (linear + quadratic * bodies.a_plus) * bodies.a_plus


# Printed by scripts/fit/tides.py.
FITTED_TIDES = TidalCalibration(
    tide=(1128, 7406),
    quadrupole=(-10.06, -7.753),
    spin_orbit=(89.82, -44.98),
)
