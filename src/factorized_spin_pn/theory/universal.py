"""Relations between a star's moments that hardly depend on its equation of state."""

from math import exp, log

import numpy as np

from .series import Real, evaluate

# As in LAL's SimUniversalRelationQuadMonVSlambda2Tidal. From Lambda = 1 up, the logarithm of the
# quadrupole is a series in log Lambda (Yagi and Yunes 2017, Eq. 15). Below, a cubic in Lambda joins
# it to a black hole's.
_LOG_QUADRUPOLE = [0.1940, 0.09163, 0.04812, -4.283e-3, 1.245e-4]
_NEAR_BLACK_HOLE = [0.0, 0.427688866723244, -0.324336526985068, 0.1107439432180572]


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
