"""The orbit at which matter ends an inspiral, if the end of the black holes has not come first."""

from dataclasses import replace

from ..theory.bodies import Bodies
from ..theory.disruption import disruption_time
from ..theory.series import Real
from ..theory.universal import compactness, merger_frequency
from .corners import greater, smooth_step

SIMILAR, UNEQUAL = 2, 3
"""The fit of a BNS merger is used up to the first mass ratio, and not at all beyond the second."""
LEAST_NU, FAINT_LAMBDA = 0.07, 0.02
"""That fit is read at no smaller nu, and fades below this `Bodies.weighted_lambda`. Where it ends a
signal, they move it by about 1e-5 at most, and released values hold them."""
ORDINARY_KAPPA, GREATEST_KAPPA = 500, 600
"""Stars with Lambda up to 2000 have a tidal coupling constant under the first. Beyond it, the kappa
at which that fit is read levels off at the second. Further out, the fit would make slightly unequal
stars merge at three times the frequency of equal ones."""


def ending_time(bodies: Bodies) -> Real:
    """1 / (M Omega) where similar stars merge, or unequal bodies touch or are disrupted."""
    disrupted = greater(disruption_time(bodies), disruption_time(bodies.exchanged))
    touched = (_radius(bodies) + _radius(bodies.exchanged)) ** 1.5
    unequal = unequal_weight(bodies)
    return (1 - unequal) * _merger_time(bodies) + unequal * greater(disrupted, touched)


def _merger_time(bodies: Bodies) -> Real:
    """The same where a BNS merges."""
    nu = (bodies.nu**8 + LEAST_NU**8) ** (1 / 8)
    weight = bodies.weighted_lambda**2 / (bodies.weighted_lambda**2 + FAINT_LAMBDA**2)
    return weight / bns_frequency(bodies, nu)


def bns_frequency(bodies: Bodies, nu: Real) -> Real:
    """The `merger_frequency` of any stars. The largest are scaled from smaller ones.

    A radius grows as Lambda^(1/5), so by Kepler's law the frequency falls as Lambda^(-3/10).
    """
    beyond = greater(3 * nu * bodies.weighted_lambda - ORDINARY_KAPPA, 0)
    excess = 1 + beyond / GREATEST_KAPPA * beyond / (beyond + GREATEST_KAPPA - ORDINARY_KAPPA)
    smaller = replace(bodies, lambda1=bodies.lambda1 / excess, lambda2=bodies.lambda2 / excess)
    return merger_frequency(smaller, nu) / excess ** (3 / 10)


def _radius(bodies: Bodies) -> Real:
    """That of body 1's matter. It vanishes as Lambda^(1/5), since a black hole has no surface."""
    tide = bodies.lambda1
    return bodies.x1 / compactness(tide) * (tide / (1 + tide)) ** (1 / 5)


def unequal_weight(bodies: Bodies, ratios: tuple[float, float] = (SIMILAR, UNEQUAL)) -> Real:
    """A smooth step in the mass ratio, from 0 at the first of ``ratios`` to 1 at the second."""
    low, high = (((q - 1) / (q + 1)) ** 2 for q in ratios)
    return smooth_step(bodies.delta**2, low, high)
