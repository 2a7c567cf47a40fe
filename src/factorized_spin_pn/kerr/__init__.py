"""A test particle on a circular equatorial orbit of Kerr: Secs. II and III of Pan et al. (2011).

Units are G = c = M = 1. ``v`` is (M Omega)^(1/3), and ``spin`` is a / M, negative for a retrograde
orbit; the two broadcast. Modes have l from 2 to 8 and m other than 0, and are normalised by their
Newtonian values. A value outside the domain raises ValueError.
"""

import sys
import warnings
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..errors import invalid
from ..theory import closed_forms, factors
from ..theory import resummation as sums
from ..theory.series import Mode, Real, evaluate
from . import domain as checked
from . import geodesics, particle, spheroidal
from .pade import has_zero, pade

__all__ = [
    "angular_momentum",
    "delta",
    "energy",
    "even_parity_spin_term",
    "f",
    "flux",
    "last_stable_orbit",
    "light_ring",
    "mixing",
    "mode",
    "odd_parity_1pn_term",
    "odd_parity_spin_term",
    "radius",
    "rho",
    "spheroidal_mode",
    "tail",
]

_FACTORIZED = (*sums.RESUMMATIONS, "pade")
_Orders = tuple[int, int] | None


def energy(v: ArrayLike, spin: ArrayLike) -> Any:
    """E / mu."""
    return geodesics.sources(*checked.orbit(v, spin))[0]


def angular_momentum(v: ArrayLike, spin: ArrayLike) -> Any:
    """L / (mu M), which is positive for either sign of the spin."""
    v, q = checked.orbit(v, spin)
    return geodesics.sources(v, q)[1] / v


def radius(v: ArrayLike, spin: ArrayLike) -> Any:
    """The Boyer-Lindquist radius."""
    return geodesics.radius(*checked.orbit(v, spin))


def last_stable_orbit(spin: ArrayLike) -> Any:
    """The v of the last stable orbit."""
    return geodesics.last_stable_orbit(checked.spin("spin", spin))


def light_ring(spin: ArrayLike) -> Any:
    """The v of the light ring, below which circular orbits exist."""
    return geodesics.light_ring(checked.spin("spin", spin))


def mode(
    ell: int,
    m: int,
    v: ArrayLike,
    spin: ArrayLike,
    resummation: str = "rho_f",
    source: str = "L",
    *,
    orders: _Orders = None,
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
    value = _mode(checked.mode(ell, m), *checked.orbit(v, spin), resummation, source, orders)
    return value if m > 0 else np.conj(value)


def flux(
    v: ArrayLike,
    spin: ArrayLike,
    resummation: str = "rho_f",
    source: str = "L",
    *,
    orders: _Orders = None,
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
    if orders and sum(orders) > _rho_order((2, 2)):
        raise invalid("orders", orders, f"two degrees whose sum is at most {_rho_order((2, 2))}")

    def squared(each: Mode) -> Real:
        own = orders if orders and sum(orders) <= _rho_order(each) else None
        return abs(_mode(each, v, q, resummation, source, own)) ** 2

    return factors.total_flux(squared, v)


def f(
    ell: int,
    m: int,
    v: ArrayLike,
    spin: ArrayLike,
    resummation: str = "f",
    source: str = "L",
    *,
    orders: _Orders = None,
) -> Any:
    """The residual amplitude f_lm: its own series, or the l-th power of a `rho`."""
    checked.options(resummation, _FACTORIZED, source, orders)
    return _residual(checked.mode(ell, m), *checked.orbit(v, spin), resummation, source, orders)


def rho(
    ell: int,
    m: int,
    v: ArrayLike,
    spin: ArrayLike,
    resummation: str = "rho",
    source: str = "L",
    *,
    orders: _Orders = None,
) -> Any:
    """rho_lm, as its series ("rho"), with its first terms factored out ("rho_f"), or as "pade"."""
    checked.options(resummation, ("rho", "rho_f", "pade"), source, orders)
    return _rho(checked.mode(ell, m), *checked.orbit(v, spin), resummation, source, orders)


def delta(ell: int, m: int, v: ArrayLike, spin: ArrayLike) -> Any:
    """The residual phase delta_lm. Where the paper gives none, it is zero."""
    each, (v, q) = checked.mode(ell, m), checked.orbit(v, spin)
    return np.sign(m) * evaluate(particle.delta(each, q), v) + 0 * q


def tail(ell: int, m: int, v: ArrayLike) -> Any:
    """The complex tail factor T_lm, with r_0 = 2 M / sqrt(e).

    It does not depend on the spin, so ``v`` may reach the light ring of spin 1.
    """
    value = _tail(checked.mode(ell, m), checked.orbit(v, 1)[0])
    return value if m > 0 else np.conj(value)


def spheroidal_mode(ell: int, m: int, v: ArrayLike, spin: ArrayLike) -> Any:
    """The Taylor-expanded amplitude Z-hat_lm, in spheroidal harmonics (Appendix A)."""
    each, (v, q) = checked.mode(ell, m), checked.orbit(v, spin)
    value = evaluate(spheroidal.spheroidal_series(each, v, q).whole, v) + 0 * q
    return value if m > 0 else np.conj(value)


def mixing(ell: int, ell_spherical: int, m: int, a_omega: ArrayLike) -> Any:
    """The coefficient of a spherical harmonic in the spheroidal harmonic (l, m), to (a omega)^2.

    This is Eq. StoY, for any l. For a circular orbit, ``a_omega`` is m spin v^3.
    """
    checked.mode(ell, m, checked.ANY_ELL)
    checked.mode(ell_spherical, m, checked.ANY_ELL, "ell_spherical")
    series = spheroidal.mixing_series(int(ell), int(ell_spherical), int(m))
    return evaluate(series, checked.finite("a_omega", a_omega))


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
        m1 / m2, from 0 to infinity, both included.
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


def _mode(each: Mode, v: Real, q: Real, resummation: str, source: str, orders: _Orders) -> Real:
    if resummation == "taylor":
        return evaluate(particle.taylor_mode(each, v, q).whole, v) + 0j * q
    size = geodesics.sources(v, q)[factors.parity(*each) if source == "L" else 0]
    rotation = np.exp(1j * evaluate(particle.delta(each, q), v))
    return size * _tail(each, v) * rotation * _residual(each, v, q, resummation, source, orders)


def _tail(each: Mode, v: Real) -> Real:
    return np.sqrt(factors.tail_squared(*each, v)) * np.exp(1j * factors.tail_phase(*each, v))


def _residual(each: Mode, v: Real, q: Real, resummation: str, source: str, orders: _Orders) -> Real:
    if resummation == "pade":
        return _rho(each, v, q, resummation, source, orders) ** each[0]
    return sums.residual(each, particle.rho(each, v, q, source), v, resummation) + 0 * q


def _rho(each: Mode, v: Real, q: Real, resummation: str, source: str, orders: _Orders) -> Real:
    series = particle.rho(each, v, q, source).whole
    if resummation == "rho":
        return evaluate(series, v) + 0 * q
    if resummation == "rho_f":
        return sums.factored_rho(each, series, v) + 0 * q

    order = len(series) - 1
    above, below = orders or (order - order // 4 * 2, order // 4 * 2)
    if above + below > order:
        raise invalid("orders", orders, f"two degrees whose sum is at most {order} for mode {each}")
    numerator, denominator = pade(series, int(above), int(below))
    if np.any(has_zero(denominator, 1.05 * v)):
        message = f"the ({above}, {below}) Pade approximant of mode {each} has a spurious pole"
        warnings.warn(message + " below 1.05 v", RuntimeWarning, stacklevel=_caller_level())
    return evaluate(numerator, v) / evaluate(denominator, v) + 0 * q


def _caller_level() -> int:
    """The ``stacklevel`` of the first frame outside this package."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals["__name__"].startswith(__package__):
        level, frame = level + 1, frame.f_back
    return level


def _rho_order(each: Mode) -> int:
    return len(particle.rho(each, 1.0, 0.0).whole) - 1
