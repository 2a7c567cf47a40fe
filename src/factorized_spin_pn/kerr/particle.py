"""The series of a test particle's modes, all derived from the one table of rho and delta."""

from math import factorial, log, pi

import numpy as np
from scipy.special import polygamma

from ..theory import particle_terms
from ..theory.factors import LOG_R0, eulerlog, parity, total_flux
from ..theory.resummation import (
    PartialSeries,
    f_series,
    known_spin_order,
    particle_terms_of,
    rho_series,
)
from ..theory.series import (
    Expansion,
    Mode,
    Real,
    Series,
    collect,
    divide,
    exponential,
    multiply,
    power,
)
from . import geodesics

FLUX_ORDER, FLUX_SPIN_ORDER = 11, 8
"""The powers of v through which the Taylor flux is complete, without spin and with it."""


def known_order(ell: int, m: int) -> int:
    """The highest power of v in the paper's Taylor-expanded mode (its Appendix A)."""
    return max(15 - 2 * ell, known_spin_order(ell, m))


def rho(mode: Mode, v: Real, q: Real, source: str = "L") -> PartialSeries:
    """rho_lm, with its logarithms evaluated at v."""
    series = rho_series(mode, *particle_terms_of(mode, q, eulerlog(mode[1], v)))
    if source == "L" or not parity(*mode):
        return series

    def with_energy_source(terms: Series, spin: Real) -> Series:
        energy, momentum = _source_series(spin, len(terms) - 1)
        return multiply(terms, power(divide(momentum, energy), 1 / mode[0]))

    whole, spinless = with_energy_source(series.whole, q), with_energy_source(series.spinless, 0)
    return PartialSeries.joined(whole, spinless, series.spin_order)


def delta(mode: Mode, q: Real, order: int = 9) -> Series:
    """delta_lm. Where the paper gives none, it is zero."""
    spin = particle_terms.DELTA_SPIN.get(mode)
    return collect(order, particle_terms.DELTA.get(mode, {}), spin(q) if spin else {})


def taylor_mode(mode: Mode, v: Real, q: Real) -> PartialSeries:
    """The paper's C-hat_lm: the product of the four factors, re-expanded."""
    order = known_order(*mode)
    f = f_series(mode, rho(mode, v, q))
    log_tail = _log_tail_series(mode, v, order)

    def product(residual: Series, spin: Real) -> Series:
        exponent = [t + 1j * d for t, d in zip(log_tail, delta(mode, spin, order), strict=True)]
        source = _source_series(spin, order)[parity(*mode)]
        return multiply(multiply(source, residual), exponential(exponent))

    return PartialSeries.joined(product(f.whole, q), product(f.spinless, 0), f.spin_order)


def truncated_flux(v: Real, q: Real) -> Series:
    """The Taylor flux, through the orders at which it is complete."""

    def through(order: int, spin: Real) -> Series:
        def squared(mode: Mode) -> Expansion:
            terms = collect(order, dict(enumerate(taylor_mode(mode, v, spin).whole)))
            return Expansion([np.real(c) for c in multiply(terms, [np.conj(c) for c in terms])])

        return total_flux(squared, Expansion(collect(order, {1: 1}))).series

    return through(FLUX_SPIN_ORDER, q) + through(FLUX_ORDER, 0)[FLUX_SPIN_ORDER + 1 :]


def _source_series(q: Real, order: int) -> list[Series]:
    return [x.series for x in geodesics.sources(Expansion(collect(order, {1: 1})), q)]


def _log_tail_series(mode: Mode, v: Real, order: int) -> Series:
    """log T_lm, from the Taylor series of log Gamma about l + 1."""
    ell, m = mode
    gamma = {
        3 * n: float(polygamma(n - 1, ell + 1)) * (-2j * m) ** n / factorial(n)
        for n in range(1, order // 3 + 1)
    }
    return collect(order, gamma, {3: m * pi + 2j * m * (3 * np.log(v) + log(2 * m) + LOG_R0)})
