"""The public calls for the closed forms that hold for any l, m and mass ratio."""

from typing import Any

from numpy.typing import ArrayLike

from ..theory import closed_forms
from . import domain as checked


def odd_parity_spin_term(
    ell: int,
    m: int,
    mass_ratio: ArrayLike,
    spin1: ArrayLike,
    spin2: ArrayLike,
    *,
    weighted: bool = False,
) -> Any:
    """The coefficient of v in h-hat_lm, for any l and m of odd sum (Eq. h1).

    Parameters
    ----------
    mass_ratio : array_like
        m1 / m2. The test-particle limits 0 and infinity are allowed.
    weighted : bool
        Multiply by the Newtonian mass factor c_(l+epsilon). For odd m that factor vanishes at
        equal masses, where only the product exists.
    """
    ell, m = checked.mode_of_parity(ell, m, 1)
    bodies = checked.bodies(mass_ratio, spin1, spin2)
    term = closed_forms.odd_spin(ell, bodies)
    return term if weighted else term / checked.divisor(bodies.c(ell + 1), m)


def odd_parity_1pn_term(ell: int, m: int, mass_ratio: ArrayLike) -> Any:
    """The coefficient of v^2 in h-hat_lm, for any l and m of odd sum (Eq. h1)."""
    return closed_forms.odd_1pn(
        *checked.mode_of_parity(ell, m, 1), checked.bodies(mass_ratio, 0, 0)
    )


def even_parity_spin_term(
    ell: int,
    m: int,
    mass_ratio: ArrayLike,
    spin1: ArrayLike,
    spin2: ArrayLike,
    *,
    weighted: bool = False,
) -> Any:
    """The spin part of the coefficient of v^3 in h-hat_lm, for any l and m of even sum.

    This is Eq. hath0lm. The parameters are those of `odd_parity_spin_term`.
    """
    ell, m = checked.mode_of_parity(ell, m, 0)
    bodies = checked.bodies(mass_ratio, spin1, spin2)
    term = closed_forms.even_spin(ell, m, bodies)
    return term if weighted else term / checked.divisor(bodies.c(ell), m)
