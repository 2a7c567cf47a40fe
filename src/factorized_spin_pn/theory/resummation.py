"""The residual amplitude of a mode, and the paper's ways of summing it (Secs. II C and III B)."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Self

from . import particle_terms
from .factors import parity
from .series import Expansion, Mode, Real, Series, Terms, collect, divide, evaluate, power

RESUMMATIONS = ("f", "rho", "rho_f")

# The order through which rho^f factors rho out, where Eq. rholmtplfac departs from Eq. rhof.
_FACTORED_ORDER = {(3, 2): 4, (4, 4): 2, (4, 3): 0, (4, 1): 4}


def known_spin_order(ell: int, m: int) -> int:
    """The highest power of v whose test-particle spin term the paper has (its Table I)."""
    return 10 - ell - parity(ell, m)


@dataclass(frozen=True)
class PartialSeries:
    """A series whose spin terms are known only through v^spin_order."""

    whole: Series
    spinless: Series
    spin_order: int

    def map(self, function: Callable[[Series], Series]) -> Self:
        """Apply a series operation, and drop the spin terms that it makes beyond those known."""
        return self.joined(function(self.whole), function(self.spinless), self.spin_order)

    @classmethod
    def joined(cls, whole: Series, spinless: Series, spin_order: int) -> Self:
        """``whole`` through v^spin_order, and ``spinless`` beyond."""
        return cls(whole[: spin_order + 1] + spinless[spin_order + 1 :], spinless, spin_order)


def particle_terms_of(mode: Mode, q: Real, log: Real) -> tuple[Terms, Terms]:
    """The test-particle terms of rho, without spin and with it."""
    spin = particle_terms.RHO_SPIN.get(mode)
    return particle_terms.RHO[mode](log), spin(q, log) if spin else {}


def rho_series(mode: Mode, nonspinning: Terms, spin: Terms) -> PartialSeries:
    """rho as a series, from its terms."""
    order = max(*nonspinning, *spin, 0)
    return PartialSeries(
        whole=collect(order, {0: 1}, nonspinning, spin),
        spinless=collect(order, {0: 1}, nonspinning),
        spin_order=max([known_spin_order(*mode), *spin]),
    )


def f_series(mode: Mode, rho: PartialSeries) -> PartialSeries:
    """f = rho^l, re-expanded."""
    return rho.map(lambda series: power(series, mode[0]))


def factored_rho(mode: Mode, rho: Series, v: Real) -> Real:
    """rho^f: the first few terms of rho, times the series that restores the rest (Eq. rhof)."""
    order = _FACTORED_ORDER.get(mode, 3)
    if not 0 < order < len(rho) - 1:
        return evaluate(rho, v)
    first = rho[: order + 1]
    rest = divide([0] * (order + 1) + rho[order + 1 :], first)
    return evaluate(first, v) * (1 + evaluate(rest[order + 1 :], v) * v ** (order + 1))


def residual(mode: Mode, rho: PartialSeries, v: Real, resummation: str) -> Real:
    """The value of f_lm under one of `RESUMMATIONS`."""
    if resummation == "f":
        return evaluate(f_series(mode, rho).whole, v)
    if resummation == "rho":
        return evaluate(rho.whole, v) ** mode[0]
    return factored_rho(mode, rho.whole, v) ** mode[0]


def spin_part(mode: Mode, rho: PartialSeries, resummation: str, order: int) -> Series:
    """The terms with spin that `residual` has when it is re-expanded through v^order."""
    if order <= min(rho.spin_order, len(rho.whole) - 1):  # every resummation agrees that far
        f = f_series(mode, rho)
        return [a - b for a, b in zip(f.whole, f.spinless, strict=True)]
    v = Expansion(collect(order, {1: 1}))
    spinless = replace(rho, whole=rho.spinless)
    return (
        residual(mode, rho, v, resummation) + -1 * residual(mode, spinless, v, resummation)
    ).series
