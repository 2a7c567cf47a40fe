"""The fitted tables that each model's merger reads, and the numbers that they give a binary."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from functools import cache
from typing import NamedTuple, TypeAlias

from ..theory.bodies import Bodies
from ..theory.series import Mode, Real
from .ringdown import MODES
from .table import released
from .terms import comparable_variables, plunge_share, plunge_variables

Fitted: TypeAlias = Callable[[Mapping[str, Real]], list[Real]]
"""A `Table`, or what a fit tries in its place."""


class Shape(NamedTuple):
    """The numbers of one binary's phase and (2, 2) mode. The lists are control points."""

    log_omega: Real
    """Of the orbital frequency at the join."""
    stretch: Real
    """The logarithm of the time from the join to t = 0, over the `usual_duration`."""
    gap: list[Real]
    depth: list[Real]
    log_size: list[Real]
    """Of a test particle's amplitude. It is empty in a model that has none."""
    plunge_share: Real = 0
    """How much of the merger is a test particle's."""


@dataclass(frozen=True, eq=False)
class Tables:
    """A merger of comparable masses, whose amplitude peaks at t = 0, and the higher modes."""

    join: Fitted
    phase: Fitted
    mode22: Fitted
    higher: Mapping[Mode, Fitted]

    def shape(self, bodies: Bodies) -> Shape:
        variables = comparable_variables(bodies)
        (log_omega,), (stretch, *gap) = self.join(variables), self.phase(variables)
        return Shape(log_omega, stretch, gap, self.mode22(variables), [])


@dataclass(frozen=True, eq=False)
class PlungeTables(Tables):
    """The same, but passing over to a test particle's plunge as one body becomes small."""

    plunge_join: Fitted
    plunge: Fitted
    share: Callable[[Bodies], Real] = plunge_share

    def shape(self, bodies: Bodies) -> Shape:
        comparable, share = super().shape(bodies), self.share(bodies)
        variables, count = plunge_variables(bodies), len(comparable.gap)
        (log_omega,), points = self.plunge_join(variables), self.plunge(variables)

        return Shape(
            between(comparable.log_omega, log_omega, share),
            between(comparable.stretch, 0, share),
            [between(*pair, share) for pair in zip(comparable.gap, points[:count], strict=True)],
            comparable.depth,
            points[count:],
            share,
        )


def between(comparable: Real, plunge: Real, share: Real) -> Real:
    return comparable + share * (plunge - comparable)


@cache
def tables_of(model: str) -> Tables:
    """Those of a model, by its name."""
    higher = {mode: released(table_name(mode)) for mode in MODES[1:]}
    comparable = released("join"), released("phase"), released("mode22"), higher
    if model == "teukolsky":
        return PlungeTables(*comparable, released("plunge_join"), released("plunge"))
    return Tables(*comparable)


def table_name(mode: Mode) -> str:
    return "mode{}{}".format(*mode)
