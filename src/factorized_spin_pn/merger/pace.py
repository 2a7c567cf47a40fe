"""The pace of a merger with matter: how long each moment takes, over its length in a BBH.

The equations are those under "The plunge" in docs/neutron_stars.md.
"""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ..models.corners import greater, greatest
from ..theory.bodies import Bodies
from ..theory.series import Real
from ..theory.tides import tidal_correction
from .bezier import Curve
from .matter_fit import EndingFit
from .remnant import mean_spin

DEGREE = 16
"""Of the curve. With a lower one, a slow start would reach the ringdown and bend its frequency."""
STEEPEST = 0.85
"""The part by which the second control point may differ from the first, to stay positive."""
SLOWEST = 0.4
"""The part by which a later point may exceed the plunge's pace, for the same reason as the degree.
Only a very early join or a prolate body comes near that."""


class Start(NamedTuple):
    """The pace at the join, and d log pace / dz. With these the chirp has no corner there."""

    pace: Real
    slope: Real


def pace_curve(
    bodies: Bodies,
    start: Start,
    omega_at: Callable[[float], Real],
    plunge_at: Callable[[float], Real],
    fit: EndingFit,
) -> Curve:
    """The pace as a function of z, which falls from 1 at the join to 0 in the ringdown.

    ``omega_at`` gives the orbital frequency, and ``plunge_at`` the pace that a plunge has.
    """
    fall = start.slope / DEGREE
    ratio = 1 - fall / greatest(1, fall / STEEPEST)
    strength = fit.tide * np.exp(fit.tide_with_spin * mean_spin(bodies))
    second = 1 - 1 / DEGREE
    earlier_tide = tidal_correction(bodies, omega_at(second))

    def point(k: int) -> Real:
        z = 1 - k / DEGREE
        tide = tidal_correction(bodies, omega_at(z)) - earlier_tide
        excess = start.pace * ratio**k / (1 + strength * tide) / plunge_at(z) - 1
        excess = excess / greatest(1, greater(excess, 0) / SLOWEST)
        plunging = fit.plunge * (1 - (z / second) ** fit.plunge_power)
        return plunge_at(z) * (1 + (1 - plunging) * excess)

    points = [start.pace, start.pace * ratio, *map(point, range(2, DEGREE)), plunge_at(0)]
    return Curve(points[::-1])
