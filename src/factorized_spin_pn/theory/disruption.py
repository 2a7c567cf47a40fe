"""The orbit at which a companion's tide disrupts a neutron star.

These are the relations of Pannarale et al. (arXiv:1509.00512), as IMRPhenomNSBH uses them.
"""

import numpy as np

from .bodies import Bodies
from .jet import Jet
from .series import Real, collect, evaluate
from .universal import compactness

_NEWTON_STEPS = 12
"""Enough wherever the star is disrupted outside the last stable orbit."""


def disruption_time(bodies: Bodies) -> Real:
    """1 / (M Omega) where body 1 disrupts body 2. It is negative if no orbit is that close."""
    ratio, spin, c = bodies.x1 / bodies.x2, bodies.chi1, compactness(bodies.lambda2)
    radius = _shedding_radius(3 / (ratio**2 * c**3), spin) * (1 - 2 * c)
    return bodies.x1 * (spin + radius**1.5)


def _shedding_radius(strength: Real, spin: Real) -> Real:
    """Where Kerr's tide equals the star's own pull, over the hole's mass (their Eq. 8).

    It is the greatest root of a polynomial in sqrt(r). ``strength`` is r^3 in Newton's gravity.
    """
    tide = {0: -strength * spin**2, 2: 2 * strength, 4: -strength}
    polynomial = collect(10, tide, {7: 2 * spin, 8: -3, 10: 1})
    root = np.sqrt(strength ** (1 / 3) + 3 - spin)
    for _ in range(_NEWTON_STEPS):
        jet = evaluate(polynomial, Jet(root, 1))
        root = root - jet.value / jet.first
    return root**2
