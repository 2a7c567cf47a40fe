"""Check what the bodies are made of: their tidal deformabilities and spin-induced quadrupoles."""

from collections.abc import Mapping
from typing import Any

import numpy as np

from ..parameter_table import DEFORMABILITIES, MATTER, QUADRUPOLES
from ..theory.series import Real
from ..theory.universal import resolved_quadrupole
from .domain import refuse_lacking
from .options import Choices
from .rounding import ROOT_ROUNDING, in_range
from .spellings import is_unset
from .units import number

_LAMBDA = MATTER["lambda1"].range
_DQUAD_MON = MATTER["dquad_mon1"].range
_OF_EACH_BODY = list(zip(DEFORMABILITIES, QUADRUPOLES, strict=True))


def checked_matter(given: Mapping[str, Any], choices: Choices) -> dict[str, float]:
    """The values of `MATTER` with the quadrupoles resolved, or nothing for two black holes."""
    get = given.get
    if get("lambda1") is get("lambda2") is get("dquad_mon1") is get("dquad_mon2") is None:
        return {}
    values = matter_in_range(given)
    if not any(values):
        return {}
    matter = dict(zip(MATTER, values, strict=True))
    refuse_lacking(matter, choices)
    resolve_quadrupoles(matter)
    return matter


def resolve_quadrupoles(matter: dict[str, Real]) -> None:
    """Replace a quadrupole of zero by the one that follows from its tidal deformability."""
    for tide, quadrupole in _OF_EACH_BODY:
        matter[quadrupole] = resolved_quadrupole(matter[tide], matter[quadrupole])


def matter_in_range(given: Mapping[str, Any]) -> tuple[float, ...]:
    """The values of `MATTER`, with zero for one that is unset."""
    lambda1, lambda2, dquad1, dquad2 = [_number(name, given.get(name)) for name in MATTER]
    low, high, _, _, physical = _DQUAD_MON
    return (
        *tides_in_range(("lambda1", "lambda2"), lambda1, lambda2),
        in_range("dquad_mon1", dquad1, low, high, 0, physical),
        in_range("dquad_mon2", dquad2, low, high, 0, physical),
    )


def tides_in_range(names: tuple[str, str], one: float, two: float) -> tuple[float, float]:
    """Both deformabilities, which an error calls by these names."""
    low, high, _, _, physical = _LAMBDA
    if low <= one <= high and low <= two <= high:
        return one, two
    limits = low, high, tidal_slack(one, two), physical
    return in_range(names[0], one, *limits), in_range(names[1], two, *limits)


def tidal_slack(one: Real, two: Real) -> Any:
    """Deformabilities are rebuilt from two sums of both, so each has the rounding of the larger."""
    return ROOT_ROUNDING * np.clip(np.fmax(one, two), 1, _LAMBDA.high)


def _number(name: str, given: Any) -> float:
    if given is None or (type(given) is not float and is_unset(given)):
        return 0.0
    return number(name, given)
