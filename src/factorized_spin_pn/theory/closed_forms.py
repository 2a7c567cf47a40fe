"""Leading terms of the Newtonian-normalised mode for any l, m and mass ratio.

All are from the paper's last appendix, but for the even-parity 1PN term. The spin terms are
multiplied by the Newtonian mass factor c, which keeps them finite at equal masses.
"""

from .bodies import Bodies
from .series import Real


def odd_spin(ell: int, bodies: Bodies) -> Real:
    """c_(l+1) times the coefficient of v for odd l + m (Eqs. h1 and sigma)."""
    x1, x2 = bodies.x1, bodies.x2
    sigma = x1 * x2 ** (ell - 2) * bodies.chi1 - x2 * (-x1) ** (ell - 2) * bodies.chi2
    return (ell + 1) / 2 * sigma


def even_spin(ell: int, m: int, bodies: Bodies) -> Real:
    """c_l times the spin part of the coefficient of v^3 for even l + m (Eq. hath0lm)."""
    nu, chi1, chi2 = bodies.nu, bodies.chi1, bodies.chi2
    sigma = bodies.x2 ** (ell - 2) * chi1 + (-bodies.x1) ** (ell - 2) * chi2
    kepler = -ell * (2 / 3 * bodies.total_spin + nu * (chi1 + chi2)) * bodies.c(ell)
    centre_of_mass = -ell * nu * bodies.c(ell - 1) * bodies.a_minus
    spin_moment = 2 * ell / (ell + 1) * (ell + 1 - m**2 / ell) * nu * sigma
    return kepler + centre_of_mass + spin_moment


def odd_1pn(ell: int, m: int, bodies: Bodies) -> Real:
    """The coefficient of v^2 for odd l + m (Eq. h1)."""
    nu, b, c = bodies.nu, bodies.reduced_b, bodies.reduced_c
    moments = (
        (2 * ell + 3) / (2 * ell) * b(ell + 1)
        + 2 * (ell + 1) / ell * nu * b(ell - 1)
        - (m**2 * (ell + 4) / ((ell + 2) * (2 * ell + 3)) - (ell + 1) / ell) / 2 * c(ell + 3)
    )
    return -(ell + 1) * (1 - nu / 3) - nu / (2 * ell) + moments / c(ell + 1)


def even_1pn(ell: int, m: int, bodies: Bodies) -> Real:
    """The coefficient of v^2 for even l + m (Damour, Iyer and Nagar 2009, Appendix A)."""
    nu, b, c = bodies.nu, bodies.reduced_b, bodies.reduced_c
    moments = (3 / 2 - m**2 * (ell + 9) / (2 * (2 * ell + 3) * (ell + 1))) * c(ell + 2) - b(ell)
    return -ell * (1 - nu / 3) + moments / c(ell)
