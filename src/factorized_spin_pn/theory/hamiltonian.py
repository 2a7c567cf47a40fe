"""The effective-one-body (EOB) Hamiltonian of circular orbits with aligned spins.

With u = 1/r, L the orbital angular momentum over mu M, and w = 1 / (1 + a_+^2 u^2 (1 + 2 u)),

    H_eff = sqrt(w A (1 + w u^2 L^2)) + w u^3 L g,
    A = Pade[A_nonspinning] + a_+^2 u^2 + A_spin + A_matter,

which is a Kerr metric of spin a_+, deformed by nu. Every model has this form, with more or fewer
terms.
"""

from dataclasses import dataclass, field
from math import log, pi

import numpy as np

from .bodies import Bodies
from .jet import Jet
from .series import Real, Terms, collect, divide, evaluate
from .series import evaluate as poly


@dataclass(frozen=True)
class Hamiltonian:
    """The terms of one model, each table by power of u."""

    radial: Terms
    """A_nonspinning, which becomes a Pade approximant with a linear numerator."""
    radial_log: Terms
    """Its coefficients of log u, which the approximant holds constant."""
    spin_spin: Terms
    """A_spin, the spin-spin terms beyond those of Kerr."""
    gyro: list[Terms]
    """The gyro-gravitomagnetic factor g, as the tables that multiply 1, (u L)^2, (u L)^4."""
    matter: Terms = field(default_factory=dict)
    """A_matter, from tides and spin-induced quadrupoles. A BBH has none."""
    pade: bool = True
    """If false, A_nonspinning is summed as a plain series, and so keeps its powers of nu apart."""


def paper_orders(bodies: Bodies) -> Hamiltonian:
    """3PN without spin, next-to-leading spin-orbit and leading spin-spin.

    g is in the gauge of Damour, Jaranowski and Schaefer (2008), where it does not depend on L.
    """
    nu, spin = bodies.nu, bodies.total_spin
    spin_star = bodies.a_plus - spin
    gyro = {
        0: 2 * spin + 3 / 2 * spin_star,
        1: -5 / 8 * nu * spin - (9 / 8 + 3 / 4 * nu) * spin_star,
    }
    radial = {0: 1, 1: -2, 3: 2 * nu, 4: (94 / 3 - 41 / 32 * pi**2) * nu}
    return Hamiltonian(radial, radial_log={}, spin_spin={}, gyro=[gyro])


def later_orders(bodies: Bodies, a6: Real, d_so: Real, d_ss: Real) -> Hamiltonian:
    """4PN, and the 5PN logarithm. The last three arguments are the next, unknown coefficients.

    The terms are those of Khalil et al. (2023), with the values in pyseobnr's eob/hamiltonian.
    """
    nu, plus, minus = bodies.nu, bodies.a_plus, bodies.delta * bodies.a_minus
    radial = paper_orders(bodies).radial | {
        5: (2275 / 512 * pi**2 - 4237 / 60 + 128 / 5 * np.euler_gamma + 256 / 5 * log(2)) * nu
        + (41 / 32 * pi**2 - 221 / 6) * nu**2,
        6: a6 * nu,
    }
    radial_log = {5: 64 / 5 * nu, 6: -7004 / 105 * nu - 144 / 5 * nu**2}
    spin_spin = {
        4: 9 / 8 * plus**2 - 5 / 4 * plus * minus + (1 / 8 + nu / 2) * bodies.a_minus**2,
        5: poly([-225 / 64, -175 / 64], nu) * plus**2
        + poly([117 / 32, -39 / 16], nu) * plus * minus
        + poly([-9 / 64, -81 / 64, 21 / 16], nu) * bodies.a_minus**2,
        6: d_ss * nu,
    }
    gyro_0 = {
        0: 7 / 4 * plus + 1 / 4 * minus,
        1: (-3 + 23 * nu) / 32 * plus + (3 + 11 * nu) / 32 * minus,
        2: poly([-5 / 64, -177 / 32, 109 / 192], nu) * plus
        + poly([5 / 64, -1 / 32, 103 / 192], nu) * minus
        + plus**2 * (minus - plus) / 4,
        3: d_so * nu,
    }
    gyro_2 = {
        0: (-15 - 45 * nu) / 32 * plus + (15 - 9 * nu) / 32 * minus,
        1: poly([59 / 256, -267 / 128, -1591 / 768], nu) * plus
        + poly([-59 / 256, -35 / 128, -613 / 768], nu) * minus,
    }
    gyro_4 = {
        0: poly([105 / 256, 75 / 128, 345 / 256], nu) * plus
        + poly([-105 / 256, -45 / 128, 75 / 256], nu) * minus,
    }
    return Hamiltonian(radial, radial_log, spin_spin, gyro=[gyro_0, gyro_2, gyro_4])


def potentials(terms: Hamiltonian, spin: Real, at: Real) -> tuple[Jet, Jet, list[Jet]]:
    """a, b and g_n of H_eff = sqrt(a + b L^2) + sum of g_n L^(2n+1), at u = ``at``."""
    u = Jet(at, 1)
    w = 1 / (1 + spin**2 * (u**2 + 2 * u**3))
    radial = _nonspinning_potential(terms, u) + _polynomial(terms.spin_spin | {2: spin**2}, u)
    a = w * (radial + _polynomial(terms.matter, u))
    gyro = [w * _polynomial(table, u, 2 * n + 3) for n, table in enumerate(terms.gyro)]
    return a, a * w * u**2, gyro


def _nonspinning_potential(terms: Hamiltonian, u: Jet) -> Jet:
    """The (1, n) Pade approximant, or the series itself. Both are 1 - 2u for a test particle."""
    log_u = Jet(np.log(u.value), 1 / u.value, -1 / u.value**2)
    if not terms.pade:
        return _polynomial(terms.radial, u) + log_u * _polynomial(terms.radial_log, u)
    order = max(terms.radial | terms.radial_log)
    series = collect(order, terms.radial, {k: c * log_u for k, c in terms.radial_log.items()})
    inverse = divide(collect(order - 1, {0: 1}), series)
    # The denominator is 1 + O(nu). Its terms are written so that nothing cancels in them.
    below = [1, sum(series[k] * inverse[order - k] for k in range(3, order + 1)) / inverse[-1]]
    for n in range(2, order):
        below.append(-1 * sum(series[k] * below[n - k] for k in range(1, n + 1)))
    return (1 + (below[1] - 2) * u) / evaluate(below, u)


def _polynomial(table: Terms, u: Jet, extra_power: int = 0) -> Jet:
    return sum((c * u ** (k + extra_power) for k, c in table.items()), start=Jet(0))
