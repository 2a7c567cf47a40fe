"""Differentiate a formula while it is recorded, by the chain rule."""

from collections.abc import Callable
from typing import Any

from .recorder import Value

_SLOPES: dict[str, Callable[[Value, Any], Any]] = {
    "reciprocal": lambda y, x: -y * y,
    "sqrt": lambda y, x: 0.5 / y,
    "log": lambda y, x: 1 / x,
    "exp": lambda y, x: y,
    "expm1": lambda y, x: y + 1,
    "sin": lambda y, x: x.cos(),
    "cos": lambda y, x: -x.sin(),
    "arctan": lambda y, x: 1 / (1 + x * x),
}
"""dy/dx for each function y(x) that can be recorded."""


def with_derivative(function: Callable[[Value], Value], at: Value) -> tuple[Value, Any]:
    """A function's value and its derivative, which is exact to rounding."""
    recording = at.recording
    argument = recording.apply("add", at, 0)  # a copy, which only the function reads
    result = function(argument)
    slopes: dict[Any, Any] = {argument: 1}
    for value in list(recording.values.values())[argument.index + 1 : result.index + 1]:
        changing = [(k, slopes[x]) for k, x in enumerate(value.operands) if x in slopes]
        if changing:
            slopes[value] = sum(_partial(value, k) * slope for k, slope in changing)
    return result, slopes.get(result, 0)


def _partial(value: Value, k: int) -> Any:
    """The derivative of a value by its operand number ``k``."""
    if value.operation == "add":
        return 1
    if value.operation == "multiply":
        return value.operands[1 - k]
    if value.operation == "row":
        return value.recording.rows[value][k]
    return _SLOPES[value.operation](value, value.operands[0])
