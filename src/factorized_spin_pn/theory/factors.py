"""The closed-form factors of a mode: the Newtonian one and the tail (the paper's Sec. II)."""

from collections.abc import Callable
from math import factorial, log, pi, prod, sqrt

import numpy as np

from .series import Mode, Real, Series, evaluate

ELL_MAX = 8
MODES: tuple[Mode, ...] = tuple(
    (ell, m) for ell in range(2, ELL_MAX + 1) for m in range(ell, 0, -1)
)
LOG_R0 = log(2) - 1 / 2
"""The tail's length scale, r_0 = 2 M / sqrt(e)."""

_STIRLING = [1 / 12, -1 / 360, 1 / 1260, -1 / 1680, 1 / 1188]


def parity(ell: int, m: int) -> int:
    """The paper's epsilon_p: 0 for mass multipoles and 1 for current multipoles."""
    return (ell + m) % 2


def eulerlog(m: int, v: Real) -> Real:
    """eulerlog_m(v^2)."""
    return np.log(v) + (np.euler_gamma + log(2 * m))


def newtonian_constant(ell: int, m: int) -> complex:
    """n_lm Y^(l-epsilon, -m)(pi/2, 0), from Eqs. nlmeven and nlmodd.

    The Newtonian mode is this, times nu c_(l+epsilon) v^(l+epsilon) exp(-i m phi) M / R.
    """
    n = (1j * m) ** ell * 8 * pi / _double_factorial(2 * ell + 1)
    if parity(ell, m):
        above = (2 * ell + 1) * (ell + 2) * (ell**2 - m**2)
        n *= -2j * sqrt(above / ((2 * ell - 1) * (ell + 1) * ell * (ell - 1)))
    else:
        n *= sqrt((ell + 1) * (ell + 2) / (ell * (ell - 1)))
    j = ell - parity(ell, m)
    norm = sqrt((2 * j + 1) / (4 * pi) * factorial(j - m) / factorial(j + m))
    legendre = (-1) ** ((j - m) // 2) * _double_factorial(j + m - 1) / _double_factorial(j - m)
    return n * norm * legendre


def total_flux(squared: Callable[[Mode], Real], v: Real) -> Real:
    """Eq. energyflux over 32 nu^2 v^10 / 5, given the square of each |c_(l+epsilon) h-hat_lm|."""
    by_power: Series = [0] * ELL_MAX
    for ell, m in MODES:
        weight = abs(m * newtonian_constant(ell, m) / (2 * newtonian_constant(2, 2))) ** 2
        k = ell + parity(ell, m) - 2
        by_power[k] = by_power[k] + weight * squared((ell, m))
    return evaluate(by_power, v**2)


def tail_squared(ell: int, m: int, v: Real, mass: Real = 1) -> Real:
    """|T_lm|^2, where ``mass`` is the real Hamiltonian."""
    y = 2 * m * (mass * v**3)
    monopole = -2 * pi * y / np.expm1(-2 * pi * y)
    return prod((1 + y**2 / s**2 for s in range(1, ell + 1)), start=monopole)


def tail_phase(ell: int, m: int, v: Real, mass: Real = 1) -> Real:
    """arg T_lm, unwrapped."""
    y = 2 * m * (mass * v**3)
    return y * (3 * np.log(v) + (log(2 * m) + LOG_R0)) - _arg_gamma(ell + 1, y)


def _arg_gamma(x: int, y: Real) -> Real:
    """arg Gamma(x + i y) in real arithmetic, which the compiled loops need, to 1e-13."""
    if x <= ELL_MAX:
        return _arg_gamma(x + 1, y) - np.arctan(y / x)
    norm = x**2 + y**2
    # Stirling's series. Im z^-n obeys the recurrence of the two roots 1/z and 1/conj(z).
    imaginary = [0, -y / norm]
    for _ in range(2 * len(_STIRLING) - 2):
        imaginary.append((2 * x * imaginary[-1] - imaginary[-2]) * (1 / norm))
    series = sum(c * term for c, term in zip(_STIRLING, imaginary[1::2], strict=True))
    return (x - 1 / 2) * np.arctan(y / x) + y * (np.log(norm) / 2 - 1) + series


def _double_factorial(n: int) -> int:
    return prod(range(n, 0, -2))
