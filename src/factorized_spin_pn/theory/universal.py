"""Published relations for neutron stars that hardly depend on their equation of state."""

from math import exp, log, pi

import numpy as np

from .bodies import Bodies
from .series import Real, evaluate

# As in LAL's SimUniversalRelationQuadMonVSlambda2Tidal. From Lambda = 1 up, the logarithm of the
# quadrupole is a series in log Lambda (Yagi and Yunes 2017, Eq. 15). Below, a cubic in Lambda joins
# it to a black hole's.
_LOG_QUADRUPOLE = [0.1940, 0.09163, 0.04812, -4.283e-3, 1.245e-4]
_NEAR_BLACK_HOLE = [0.0, 0.427688866723244, -0.324336526985068, 0.1107439432180572]
# The same for the octupolar deformability (Yagi, arXiv:1311.0872, Eq. 60), with the values in LAL.
_LOG_OCTUPOLAR_TIDE = [-1.15, 1.18, 2.51e-2, -1.31e-3, 2.52e-5]
# The compactness, as a series in log Lambda (Yagi and Yunes 2017, Eq. 78), with the values in LAL.
_COMPACTNESS = [0.360, -0.0355, 0.000705]
_LARGEST_STAR = 2e4


def resolved_quadrupole(tide: Real, dquad_mon: Real = 0.0) -> Real:
    """``dquad_mon``, or where that is zero, the one of a star with the deformability ``tide``.

    It takes floats or arrays. As in LAL, zero stands for a quadrupole that was not given.
    """
    if type(tide) is float and type(dquad_mon) is float:
        if dquad_mon or tide < 1:
            return dquad_mon or evaluate(_NEAR_BLACK_HOLE, tide)
        return exp(evaluate(_LOG_QUADRUPOLE, log(tide))) - 1
    tide = np.asarray(tide, float)
    star = np.exp(evaluate(_LOG_QUADRUPOLE, np.log(np.maximum(tide, 1)))) - 1
    universal = np.where(tide < 1, evaluate(_NEAR_BLACK_HOLE, tide), star)
    return np.where(dquad_mon == 0, universal, dquad_mon)


def octupolar_tide(tide: Real) -> Real:
    """The octupolar deformability of a star with the quadrupolar one ``tide``.

    The relation diverges toward a black hole. So it gives the ratio of the two, at 1 + Lambda.
    """
    y = np.log(1 + tide)
    return tide * np.exp(evaluate(_LOG_OCTUPOLAR_TIDE, y) - y)


def compactness(tide: Real) -> Real:
    """m / R of a star with the deformability ``tide``.

    The relation is read at 1 + Lambda. Beyond the largest stars it would fall to zero, so there the
    Love number stays as it is, and R grows as Lambda^(1/5).
    """
    excess = (1 + (tide / _LARGEST_STAR) ** 4) ** (1 / 4)
    return evaluate(_COMPACTNESS, np.log((1 + tide) / excess)) / excess ** (1 / 5)


def merger_frequency(bodies: Bodies, nu: Real) -> Real:
    """M Omega at the merger of a BNS, with ``nu`` for its symmetric mass ratio.

    This is the fit of Gonzalez et al. (arXiv:2210.16366, Eq. 23) that NRTidalv3 uses, as in LAL's
    SimNRTunedTidesMergerFrequency_v3.
    """
    z = 1 - 4 * nu
    kappa = 3 * nu * bodies.weighted_lambda
    spin = 1 + 0.25 * (1 - 1.99 * z) * bodies.total_spin
    above = evaluate([1, 0.0485 * (1 + 1.8 * z), 5.86e-6 * (1 + 599.99 * z)], kappa)
    below = evaluate([1, 0.1 * (1 + 7.8 * z), 1.86e-4 * (1 + 84.76 * z)], kappa)
    return pi * 0.22 * nu * (1 + 0.8 * z) * spin * above / below
