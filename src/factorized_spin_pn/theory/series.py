"""Truncated power series in v, as lists of coefficients from the constant term up."""

from dataclasses import dataclass
from typing import Any, TypeAlias

Real: TypeAlias = Any
"""Anything with arithmetic and ufuncs: a float, an array, or a value being recorded."""
Series: TypeAlias = list[Real]
Terms: TypeAlias = dict[int, Real]
"""Coefficients by power, as the tables hold them."""
Mode: TypeAlias = tuple[int, int]
"""The indices (l, m)."""


def collect(order: int, *tables: Terms) -> Series:
    """The sum of some tables through v^order."""
    return [sum(table[k] for table in tables if k in table) for k in range(order + 1)]


def evaluate(series: Series, v: Real) -> Real:
    """The value of a series, by Horner's rule."""
    total = series[-1]
    for coefficient in reversed(series[:-1]):
        total = total * v + coefficient
    return total


def multiply(a: Series, b: Series) -> Series:
    """a b, to the order of a."""
    return [sum(a[k - j] * b[j] for j in range(min(k + 1, len(b)))) for k in range(len(a))]


def divide(a: Series, b: Series) -> Series:
    """a / b, to the order of a, where b starts with 1."""
    quotient: Series = []
    for k, term in enumerate(a):
        quotient.append(term - sum(quotient[k - j] * b[j] for j in range(1, min(k + 1, len(b)))))
    return quotient


def power(a: Series, exponent: float) -> Series:
    """a^exponent, where a starts with 1. The recurrence is a p' = exponent a' p."""
    p: Series = [1]
    for k in range(1, len(a)):
        p.append(sum((exponent * j - k + j) / k * a[j] * p[k - j] for j in range(1, k + 1)))
    return p


def exponential(a: Series) -> Series:
    """exp(a), where a starts with 0. The recurrence is e' = a' e."""
    e: Series = [1]
    for k in range(1, len(a)):
        e.append(sum(j / k * a[j] * e[k - j] for j in range(1, k + 1)))
    return e


@dataclass(frozen=True)
class Expansion:
    """A series that acts as a number, so that a closed formula can expand itself."""

    series: Series

    __array_ufunc__ = None  # an array on the left then defers to the reflected operators

    def __add__(self, other: Real) -> "Expansion":
        return Expansion([a + b for a, b in zip(self.series, self._lift(other), strict=True)])

    def __mul__(self, other: Real) -> "Expansion":
        return Expansion(multiply(self.series, self._lift(other)))

    def __rsub__(self, other: Real) -> "Expansion":
        return -1 * self + other

    def __pow__(self, exponent: float) -> Real:
        if isinstance(exponent, int) and exponent >= 0:
            return self * self ** (exponent - 1) if exponent else 1
        return Expansion(power(self.series, exponent))

    __radd__ = __add__
    __rmul__ = __mul__

    def _lift(self, x: Real) -> Series:
        return x.series if isinstance(x, Expansion) else collect(len(self.series) - 1, {0: x})
