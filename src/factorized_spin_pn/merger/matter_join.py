"""How an inspiral with matter nears its merger, and where it hands over.

The equations are those under "The last orbits" in docs/neutron_stars.md.
"""

import numpy as np

from ..models.corners import greatest, lesser
from ..theory.bodies import Bodies
from ..theory.series import Real
from ..theory.tides import tidal_correction
from .cutoff import NEGLIGIBLE, NEWTONIAN_INDEX, cutoff_time
from .matter_fit import EndingFit
from .model import join_omega
from .tables import Tables

RESONANT_TIDE = 0.08
"""The `tidal_correction` of SXS:NSNS:0001 where it leaves the adiabatic inspiral behind."""
CUTOFF_LEAD = 2
"""The join lies this many times sqrt(dOmega/dt) below the cutoff, so the window is still open."""
GREATEST_TIDE = 0.4
"""The `tidal_correction` that the join may have. Beyond it, the inspiral's chirp runs away."""
GREATEST_OBLATE, GREATEST_PROLATE = 1 / 8, 1 / 24
"""The same for the quadrupoles' term, Q v^4. Around a prolate body, orbits end far sooner."""
EARLIEST_JOIN = 2
"""The most by which they divide the join's frequency. An earlier one makes a spectrum slow."""
LATEST_JOIN = 0.998
"""The join's frequency over that at the inspiral's end, at most. A BBH joins below 0.99."""


def dynamical_tides(bodies: Bodies, omega: Real, fit: EndingFit) -> Real:
    """The factor on dOmega/dt as the stars near the resonance of their f-modes.

    It starts at the third power of the tide, since the inspiral is calibrated to the second.
    """
    cube = (tidal_correction(bodies, omega) / RESONANT_TIDE) ** 3
    return 1 + fit.resonance * cube / (1 + cube)


def mass_scale(bodies: Bodies, tables: Tables, fit: EndingFit) -> Real:
    """s. A large star must join earlier, and so follows a BBH that is this many times heavier."""
    omega, time = join_omega(bodies, tables), cutoff_time(bodies, fit)
    adiabaticity = 5 / 96 * time**NEWTONIAN_INDEX / bodies.nu
    cutoff = omega * time * (1 + CUTOFF_LEAD / np.sqrt(adiabaticity))
    tide = tidal_correction(bodies, omega) / GREATEST_TIDE
    return greatest(1, cutoff, _root(tide, 10 / 3))


def matter_join_omega(bodies: Bodies, end: Real, tables: Tables, fit: EndingFit) -> Real:
    """The orbital frequency at the join, given the one at which the inspiral ends."""
    omega = join_omega(bodies, tables)
    term = bodies.quadrupole * omega ** (4 / 3)
    limits = term / GREATEST_OBLATE, lesser(term, 0) / GREATEST_PROLATE
    quadrupole = (1 / greatest(1 / _root(x, 4 / 3), 1 / EARLIEST_JOIN) for x in limits)
    scale = greatest(mass_scale(bodies, tables, fit), *quadrupole)
    return lesser(omega / scale, LATEST_JOIN * end)


def _root(ratio: Real, power: float) -> Real:
    """The root of a ratio's size. One that is negligible is kept from zero, for its logarithm."""
    return (ratio**2 + NEGLIGIBLE) ** (1 / (2 * power))
