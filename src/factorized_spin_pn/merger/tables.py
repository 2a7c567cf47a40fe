"""The fitted tables that each model's merger reads, and the numbers that they give a binary."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, TypeAlias

from ..theory.bodies import Bodies
from ..theory.series import Real
from .table import released
from .terms import comparable_variables

Fitted: TypeAlias = Callable[[Mapping[str, Real]], list[Real]]
"""A `Table`, or what a fit tries in its place."""


class Shape(NamedTuple):
    """The numbers of one binary's phase and (2, 2) mode."""

    log_omega: Real
    """Of the orbital frequency at the join."""
    stretch: Real
    """The logarithm of the time from the join to t = 0, over the `usual_duration`."""
    gap: list[Real]
    depth: list[Real]
    """The control points of those curves."""


@dataclass(frozen=True, eq=False)
class Tables:
    """A model's merger."""

    join: Fitted
    phase: Fitted
    mode22: Fitted

    def shape(self, bodies: Bodies) -> Shape:
        variables = comparable_variables(bodies)
        (log_omega,), (stretch, *gap) = self.join(variables), self.phase(variables)
        return Shape(log_omega, stretch, gap, self.mode22(variables))


@cache
def tables_of(model: str) -> Tables:
    """Those of a model, by its name."""
    return Tables(released("join"), released("phase"), released("mode22"))
