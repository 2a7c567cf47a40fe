"""Spheroidal harmonics in terms of spherical ones, and the amplitudes Z (the paper's Sec. II A)."""

from math import sqrt

from ..theory.factors import MODES, newtonian_constant, parity
from ..theory.resummation import PartialSeries
from ..theory.series import Mode, Real, Series, collect
from .particle import known_order, taylor_mode


def mixing_series(ell: int, other: int, m: int) -> Series:
    """The part of the spherical harmonic ``other`` in the spheroidal ``ell``, by power of a omega.

    The terms after the first are the paper's c and d (Eq. StoY). They are those of perturbation
    theory for the angular operator, which gains -4 a omega x - (a omega x)^2, with x = cos(theta).
    """
    near = [j for j in (ell - 1, ell, ell + 1) if j >= max(2, abs(m))]

    def gap(j: int) -> int:
        return ell * (ell + 1) - j * (j + 1)

    first = {j: -4 * _cosine(j, ell, m) / gap(j) for j in near if j != ell}
    if other == ell:
        return [1, 0, -sum(c**2 for c in first.values()) / 2]
    linear = first.get(other, 0)
    second = (
        -4 * sum(_cosine(other, j, m) * c for j, c in first.items())
        + 4 * _cosine(ell, ell, m) * linear
        - sum(_cosine(other, j, m) * _cosine(j, ell, m) for j in near)
    )
    return [0, linear, second / gap(other)]


def spheroidal_series(mode: Mode, v: Real, q: Real) -> PartialSeries:
    """The paper's Z-hat_lm. The mixing is orthogonal, so its transpose takes C back to Z."""
    ell, m = mode
    tables = []
    for other in range(ell - 2, ell + 3):
        if (other, m) in MODES:
            ratio = newtonian_constant(other, m) / newtonian_constant(ell, m)
            shift = other + parity(other, m) - ell - parity(ell, m)
            terms = list(enumerate(taylor_mode((other, m), v, q).whole))
            for n, mixing in enumerate(mixing_series(ell, other, m)):
                factor = ratio * mixing * (m * q) ** n  # a omega = m q v^3
                tables.append({k + shift + 3 * n: factor * c for k, c in terms})
    own = taylor_mode(mode, v, q)
    return PartialSeries.joined(collect(known_order(ell, m), *tables), own.spinless, own.spin_order)


def _cosine(j: int, k: int, m: int) -> float:
    """The matrix element of cos(theta) between spherical harmonics of spin weight -2."""
    if j == k:
        return 2 * m / (j * (j + 1))
    n = max(j, k)
    return sqrt((n**2 - 4) * (n**2 - m**2) / (4 * n**2 - 1)) / n if abs(j - k) == 1 else 0
