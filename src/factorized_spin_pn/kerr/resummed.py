"""A mode and its factors under each of the paper's resummations, from checked arguments."""

import sys
import warnings

import numpy as np

from ..errors import invalid
from ..theory import factors
from ..theory import resummation as sums
from ..theory.series import Mode, Real, evaluate
from . import geodesics, particle
from .pade import has_zero, pade

Orders = tuple[int, int] | None


def mode(each: Mode, v: Real, q: Real, resummation: str, source: str, orders: Orders) -> Real:
    """The complex h-hat_lm."""
    if resummation == "taylor":
        return evaluate(particle.taylor_mode(each, v, q).whole, v) + 0j * q
    size = geodesics.sources(v, q)[factors.parity(*each) if source == "L" else 0]
    rotation = np.exp(1j * evaluate(particle.delta(each, q), v))
    return size * tail(each, v) * rotation * residual(each, v, q, resummation, source, orders)


def flux(v: Real, q: Real, resummation: str, source: str, orders: Orders) -> Real:
    """The flux of the modes. One with too few terms for ``orders`` takes its default."""

    def squared(each: Mode) -> Real:
        own = orders if orders and sum(orders) <= rho_order(each) else None
        return abs(mode(each, v, q, resummation, source, own)) ** 2

    return factors.total_flux(squared, v)


def tail(each: Mode, v: Real) -> Real:
    """The complex T_lm."""
    return np.sqrt(factors.tail_squared(*each, v)) * np.exp(1j * factors.tail_phase(*each, v))


def residual(each: Mode, v: Real, q: Real, resummation: str, source: str, orders: Orders) -> Real:
    """f_lm."""
    if resummation == "pade":
        return rho(each, v, q, resummation, source, orders) ** each[0]
    return sums.residual(each, particle.rho(each, v, q, source), v, resummation) + 0 * q


def rho(each: Mode, v: Real, q: Real, resummation: str, source: str, orders: Orders) -> Real:
    """rho_lm."""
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


def rho_order(each: Mode) -> int:
    """The highest power of v in the series of rho_lm."""
    return len(particle.rho(each, 1.0, 0.0).whole) - 1


def _caller_level() -> int:
    """The ``stacklevel`` of the first frame outside this package."""
    level, frame = 1, sys._getframe(1)
    while frame.f_back and frame.f_globals["__name__"].startswith(__package__):
        level, frame = level + 1, frame.f_back
    return level
