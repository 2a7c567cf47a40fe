"""Parametrised deviations from general relativity in the inspiral, as LAL's TaylorF2 has them.

With h ~ exp(-i Psi), each adds to the phase of the (2, 2) mode its own value times a term of
    Psi = 3 / (128 nu) sum of phi_n v^(n - 5).
"""

from collections.abc import Collection, Mapping
from math import log, pi
from typing import NamedTuple

import numpy as np

from .series import Real, Series, evaluate


class Term(NamedTuple):
    """phi_n v^n, which may have a factor log v."""

    n: int
    phi: Series
    """In powers of nu."""
    has_log: bool = False


# Without spin, from LALSimInspiralPNCoefficients.c. Where general relativity has no term, phi is 1.
_PHI_6_LOG = -6848 / 21
_PHI_6 = [
    11583231236531 / 4694215680 - 640 / 3 * pi**2 + _PHI_6_LOG * (np.euler_gamma + log(4)),
    -15737765635 / 3048192 + 2255 / 12 * pi**2,
    76055 / 1728,
    -127825 / 1296,
]
TERMS = {
    "dchi_minus2": Term(-2, [1]),
    "dchi0": Term(0, [1]),
    "dchi1": Term(1, [1]),
    "dchi2": Term(2, [3715 / 756, 55 / 9]),
    "dchi3": Term(3, [-16 * pi]),
    "dchi4": Term(4, [15293365 / 508032, 27145 / 504, 3085 / 72]),
    "dchi5l": Term(5, [38645 / 252 * pi, -65 / 3 * pi], has_log=True),
    "dchi6": Term(6, _PHI_6),
    "dchi6l": Term(6, [_PHI_6_LOG], has_log=True),
    "dchi7": Term(7, [77096675 / 254016 * pi, 378515 / 1512 * pi, -74045 / 756 * pi]),
}
"""``dchi5`` has none. It would add a constant to Psi, and the phase at f_ref is fixed."""


def changes_inspiral(deviations: Collection[str]) -> bool:
    """Whether any of these names has a term."""
    return any(name in TERMS for name in deviations)


def added_dt_domega(deviations: Mapping[str, Real], nu: Real, v: Real) -> Real:
    """What the deviations add to dt/dOmega, which is half of d^2 Psi / dOmega^2. Omega is v^3."""
    total: Real = 0
    for name, (n, phi, has_log) in TERMS.items():
        if name in deviations:
            curvature = (n - 5) * (n - 8)
            factor = curvature * np.log(v) + 2 * n - 13 if has_log else curvature
            total = total + deviations[name] * evaluate(phi, nu) * factor * v**n
    return total / (768 * nu * v**11)
