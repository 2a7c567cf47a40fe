"""The public calls for the modes, their factors and the fluxes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import invalid
from ..theory import factors
from ..theory.resummation import RESUMMATIONS
from ..theory.series import Mode, Real, evaluate
from . import domain as checked
from . import particle, resummed
from .resummed import Orders

_FACTORIZED = (*RESUMMATIONS, "pade")


def mode(
    ell: int,
    m: int,
    v: ArrayLike,
    spin: ArrayLike,
    resummation: str = "rho_f",
    source: str = "L",
    *,
    orders: Orders = None,
) -> Any:
    """The complex mode h-hat_lm, in spherical harmonics.

    Parameters
    ----------
    resummation : {"rho_f", "rho", "f", "pade", "taylor"}
        The last is the plain series. The others are source x tail x exp(i delta) x `f`.
    source : {"L", "H"}
        The source of an odd-parity mode: the angular momentum or the energy.
    orders : (int, int), optional
        For "pade", the degrees of the numerator and denominator of rho; by default nearly equal.
        Logarithms are held constant. A pole below 1.05 v gives a RuntimeWarning. Even without
        one, near the last stable orbit of a fast spin the other resummations are much safer.
    """
    checked.options(resummation, ("taylor", *_FACTORIZED), source, orders)
    value = resummed.mode(
        checked.mode(ell, m), *checked.orbit(v, spin), resummation, source, orders
    )
    return value if m > 0 else np.conj(value)


def flux(
    v: ArrayLike,
    spin: ArrayLike,
    resummation: str = "rho_f",
    source: str = "L",
    *,
    orders: Orders = None,
    truncated: bool = False,
) -> Any:
    """The flux to infinity of every `mode` with l <= 8, over 32 nu^2 v^10 / 5.

    Parameters
    ----------
    orders : (int, int), optional
        For "pade". A mode with too few terms for them takes its default.
    truncated : bool
        For "taylor": expand the sum, and keep it through 5.5PN without spin and 4PN with spin.
    """
    checked.options(resummation, ("taylor", *_FACTORIZED), source, orders)
    v, q = checked.orbit(v, spin)
    if truncated:
        if resummation != "taylor":
            raise invalid("resummation", resummation, "'taylor' for a truncated flux")
        return evaluate(particle.truncated_flux(v, q), v) + 0 * q
    if orders and sum(orders) > resummed.rho_order((2, 2)):
        raise invalid(
            "orders", orders, f"two degrees whose sum is at most {resummed.rho_order((2, 2))}"
        )

    def squared(each: Mode) -> Real:
        own = orders if orders and sum(orders) <= resummed.rho_order(each) else None
        return abs(resummed.mode(each, v, q, resummation, source, own)) ** 2

    return factors.total_flux(squared, v)


def f(
    ell: int,
    m: int,
    v: ArrayLike,
    spin: ArrayLike,
    resummation: str = "f",
    source: str = "L",
    *,
    orders: Orders = None,
) -> Any:
    """The residual amplitude f_lm: its own series, or the l-th power of a `rho`."""
    checked.options(resummation, _FACTORIZED, source, orders)
    return resummed.residual(
        checked.mode(ell, m), *checked.orbit(v, spin), resummation, source, orders
    )


def rho(
    ell: int,
    m: int,
    v: ArrayLike,
    spin: ArrayLike,
    resummation: str = "rho",
    source: str = "L",
    *,
    orders: Orders = None,
) -> Any:
    """rho_lm, as its series ("rho"), with its first terms factored out ("rho_f"), or as "pade"."""
    checked.options(resummation, ("rho", "rho_f", "pade"), source, orders)
    return resummed.rho(checked.mode(ell, m), *checked.orbit(v, spin), resummation, source, orders)


def delta(ell: int, m: int, v: ArrayLike, spin: ArrayLike) -> Any:
    """The residual phase delta_lm. Where the paper gives none, it is zero."""
    each, (v, q) = checked.mode(ell, m), checked.orbit(v, spin)
    return np.sign(m) * evaluate(particle.delta(each, q), v) + 0 * q


def tail(ell: int, m: int, v: ArrayLike) -> Any:
    """The complex tail factor T_lm, with r_0 = 2 M / sqrt(e).

    It does not depend on the spin, so ``v`` may reach the light ring of spin 1.
    """
    value = resummed.tail(checked.mode(ell, m), checked.orbit(v, 1)[0])
    return value if m > 0 else np.conj(value)
