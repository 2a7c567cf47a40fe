"""The public calls for the modes, their factors and the fluxes."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import invalid
from ..theory.resummation import RESUMMATIONS
from ..theory.series import evaluate
from . import domain as checked
from . import fitted, particle, resummed
from .resummed import Orders

_FACTORIZED = (*RESUMMATIONS, "pade")
_ALL = ("taylor", *_FACTORIZED, "teukolsky")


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
    resummation : {"rho_f", "rho", "f", "pade", "taylor", "teukolsky"}
        The first four are factorized, as source x tail x exp(i delta) x `f`, and "taylor" is the
        plain post-Newtonian series. "teukolsky" is the most accurate: for l <= 5 it adds to "rho_f"
        a remainder that is fitted to solutions of the Teukolsky equation. It needs a stable orbit,
        and a spin from -0.99 to 0.99.
    source : {"L", "H"}
        The source of an odd-parity mode: the angular momentum or the energy.
    orders : (int, int), optional
        For "pade", the degrees of the numerator and denominator of rho. By default they are nearly
        equal. Logarithms are held constant. A pole below 1.05 v gives a RuntimeWarning. Near the
        ISCO of a fast-spinning black hole, the other resummations are much safer in any case.
    """
    checked.options(resummation, _ALL, source, orders)
    each = checked.mode(ell, m)
    if resummation == "teukolsky":
        value = fitted.mode(each, *checked.fitted_orbit(v, spin), source)
    else:
        value = resummed.mode(each, *checked.orbit(v, spin), resummation, source, orders)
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
    """The energy flux to infinity, over its Newtonian value 32 nu^2 v^10 / 5.

    It sums every `mode` with l <= 8. For "teukolsky" it is a fit to the exact flux of all l.

    Parameters
    ----------
    orders : (int, int), optional
        The degrees for "pade", as in `mode`. A mode with too few terms for them takes its default.
    truncated : bool
        For "taylor": expand the sum, and keep it through 5.5PN without spin and 4PN with spin.
    """
    checked.options(resummation, _ALL, source, orders)
    if truncated and resummation != "taylor":
        raise invalid("resummation", resummation, "'taylor' for a truncated flux")
    if resummation == "teukolsky":
        return fitted.flux(*checked.fitted_orbit(v, spin))
    v, q = checked.orbit(v, spin)
    if truncated:
        return evaluate(particle.truncated_flux(v, q), v) + 0 * q
    if orders and sum(orders) > resummed.rho_order((2, 2)):
        raise invalid(
            "orders", orders, f"two degrees whose sum is at most {resummed.rho_order((2, 2))}"
        )
    return resummed.flux(v, q, resummation, source, orders)


def horizon_flux(v: ArrayLike, spin: ArrayLike) -> Any:
    """The energy flux into the horizon, summed over all l, over 32 nu^2 v^10 / 5.

    It is a fit to solutions of the Teukolsky equation, for a stable orbit and a spin from -0.99 to
    0.99. It is negative where the horizon turns faster than the orbit (superradiance).
    """
    return fitted.horizon_flux(*checked.fitted_orbit(v, spin))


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
    """The residual amplitude f_lm, as its own series ("f") or as the l-th power of a `rho`."""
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
