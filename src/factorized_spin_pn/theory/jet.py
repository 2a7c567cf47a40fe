"""A value with its first two derivatives, so that a potential is written once."""

from dataclasses import dataclass

from .series import Real


@dataclass(frozen=True)
class Jet:
    """f, df/du and d^2 f/du^2."""

    value: Real
    first: Real = 0
    second: Real = 0

    __array_ufunc__ = None  # an array on the left then defers to the reflected operators

    def __add__(self, other: Real) -> "Jet":
        b = _lift(other)
        return Jet(self.value + b.value, self.first + b.first, self.second + b.second)

    def __mul__(self, other: Real) -> "Jet":
        if not isinstance(other, Jet):
            return Jet(self.value * other, self.first * other, self.second * other)
        return Jet(
            self.value * other.value,
            self.first * other.value + self.value * other.first,
            self.second * other.value + 2 * self.first * other.first + self.value * other.second,
        )

    def __rtruediv__(self, other: Real) -> "Jet":
        inverse = 1 / self.value
        slope = -self.first * inverse
        return other * Jet(
            inverse, slope * inverse, (2 * slope**2 - self.second * inverse) * inverse
        )

    def __pow__(self, n: int) -> Real:
        return self * self ** (n - 1) if n else 1

    def __sub__(self, other: Real) -> "Jet":
        return self + -1 * other

    def __rsub__(self, other: Real) -> "Jet":
        return -1 * self + other

    def __truediv__(self, other: Real) -> "Jet":
        return self * (1 / other)

    __radd__ = __add__
    __rmul__ = __mul__


def _lift(x: Real) -> Jet:
    return x if isinstance(x, Jet) else Jet(x)
