"""The polynomials in the masses and spins that the merger's fitted numbers multiply.

Exchanging the bodies changes the signs of both delta and chi_A. The even terms stay, as the phase
and the modes of even m must, and the odd terms change sign.
"""

from ..theory.bodies import Bodies
from ..theory.series import Real
from .remnant import mean_spin
from .tables import chebyshev


def even_terms(bodies: Bodies) -> list[Real]:
    split = 4 * bodies.nu * bodies.chi_a
    return _products(bodies, [1, bodies.delta * split, split**2], (7, 4, 2))


def odd_terms(bodies: Bodies) -> list[Real]:
    split = 4 * bodies.nu * bodies.chi_a
    return _products(bodies, [bodies.delta, split, bodies.delta * split**2], (6, 4, 1))


def _products(bodies: Bodies, factors: list[Real], degrees: tuple[int, ...]) -> list[Real]:
    """Each factor times T_i(mass) T_j(spin), for i + j up to its degree."""
    lo = 0.004**0.25
    mass = chebyshev((2 * (4 * bodies.nu) ** 0.25 - 1 - lo) / (1 - lo), max(degrees))
    spin = chebyshev(mean_spin(bodies), max(degrees))
    return [
        factor * (mass[i] * spin[j])
        for factor, degree in zip(factors, degrees, strict=True)
        for i in range(degree + 1)
        for j in range(degree + 1 - i)
    ]
