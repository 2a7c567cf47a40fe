"""Record the arithmetic that a Python function does, by calling it with stand-ins for numbers."""

from functools import partialmethod
from typing import Any, TypeAlias

Operand: TypeAlias = "Value | float"


class Recording:
    """Values in the order of their making. An operation that is repeated is made once."""

    def __init__(self) -> None:
        self.values: dict[tuple, Value] = {}
        self.rows: dict[Value, list[float]] = {}

    def input(self, varying: bool = False) -> "Value":
        """A new input. A varying one has its own value at each node."""
        return self._keep(("input", len(self.values)), (), varying)

    def apply(self, operation: str, *operands: Operand) -> "Value":
        """The result of an operation."""
        key = (operation, *_identities(operands))
        if key in self.values:
            return self.values[key]
        return self._keep(key, operands, any(map(is_varying, operands)))

    def combine(self, matrix: list[list[float]], terms: tuple[Operand, ...]) -> list["Value"]:
        """The product of a matrix with terms that do not vary."""
        identities = _identities(terms)
        keys = [("row", tuple(row), identities) for row in matrix]
        for key, row in zip(keys, matrix, strict=True):
            if key not in self.values:
                self.rows[self._keep(key, terms, False)] = row
        return [self.values[key] for key in keys]

    def _keep(self, key: tuple, operands: tuple[Operand, ...], varying: bool) -> "Value":
        self.values[key] = Value(self, len(self.values), key[0], operands, varying)
        return self.values[key]


class Value:
    """A number that is not known yet. It has no truth value, so a branch on one fails loudly."""

    __slots__ = ("index", "operands", "operation", "recording", "varying")

    def __init__(
        self,
        recording: Recording,
        index: int,
        operation: str,
        operands: tuple[Operand, ...],
        varying: bool,
    ) -> None:
        self.recording = recording
        self.index = index
        self.operation = operation
        self.operands = operands
        self.varying = varying

    def __add__(self, other: Any) -> Any:
        if isinstance(other, int | float) and other == 0:
            return self
        return self._commuting("add", other)

    def __mul__(self, other: Any) -> Any:
        if isinstance(other, int | float):
            if other in (0, 1):
                return self if other else 0
            if self.operation == "multiply" and not is_varying(self.operands[1]):
                return self.operands[0] * (self.operands[1] * other)
        return self._commuting("multiply", other)

    def __rtruediv__(self, other: Any) -> Any:
        return self.recording.apply("reciprocal", self) * other

    def __pow__(self, exponent: Any) -> Any:
        if isinstance(exponent, Value) or exponent % 1:
            return (self.log() * exponent).exp()
        if exponent < 0:
            return (1 / self) ** -exponent
        if exponent < 2:
            return self if exponent else 1
        return self ** (exponent // 2) * self ** (exponent - exponent // 2)

    def __neg__(self) -> Any:
        return self * -1

    def __sub__(self, other: Any) -> Any:
        return self + -1 * other

    def __rsub__(self, other: Any) -> Any:
        return -self + other

    def __truediv__(self, other: Any) -> Any:
        return self * (1 / other)

    __radd__ = __add__
    __rmul__ = __mul__

    def __eq__(self, other: object) -> bool:
        return bool(self) if isinstance(other, int | float) else self is other

    __hash__ = object.__hash__

    def __bool__(self) -> bool:
        raise TypeError("a formula that is compiled cannot branch on a value")

    def _function(self, name: str) -> "Value":
        return self.recording.apply(name, self)

    # NumPy's functions call the method of their own name on an object that is not a number.
    sqrt = partialmethod(_function, "sqrt")
    log = partialmethod(_function, "log")
    exp = partialmethod(_function, "exp")
    expm1 = partialmethod(_function, "expm1")
    sin = partialmethod(_function, "sin")
    cos = partialmethod(_function, "cos")
    arctan = partialmethod(_function, "arctan")

    def _commuting(self, operation: str, other: Any) -> Any:
        """Put the operands in one order: what varies first, and a constant last."""
        if isinstance(other, Value):
            swap = (other.varying, other.index) > (self.varying, self.index)
            return self.recording.apply(operation, *((other, self) if swap else (self, other)))
        if isinstance(other, int | float):
            return self.recording.apply(operation, self, other)
        return NotImplemented


def is_varying(operand: Operand) -> bool:
    """Whether an operand differs from node to node."""
    return isinstance(operand, Value) and operand.varying


def _identities(operands: tuple[Operand, ...]) -> tuple:
    return tuple((x.index,) if isinstance(x, Value) else float(x) for x in operands)
