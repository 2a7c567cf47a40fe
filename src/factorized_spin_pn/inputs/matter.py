"""Check what the bodies are made of: their tidal deformabilities and spin-induced quadrupoles."""

from collections.abc import Mapping
from math import inf
from typing import Any

import numpy as np

from ..errors import invalid
from ..models.variants import MODELS
from ..theory.series import Real
from ..theory.universal import resolved_quadrupole
from .rounding import ROOT_ROUNDING, in_range
from .spellings import is_unset
from .units import number

LAMBDA = (0.0, 1e6)
DQUAD_MON = (-1.0, 100.0)
MATTER = {"lambda1": LAMBDA, "lambda2": LAMBDA, "dquad_mon1": DQUAD_MON, "dquad_mon2": DQUAD_MON}
"""The keywords in the order of `Binary.matter`, each with its range."""


def checked_matter(given: Mapping[str, Any], model: str) -> tuple[float, ...]:
    """The values of `MATTER` with the quadrupoles resolved, or nothing for two black holes."""
    get = given.get
    if get("lambda1") is get("lambda2") is get("dquad_mon1") is get("dquad_mon2") is None:
        return ()
    lambda1, lambda2, dquad1, dquad2 = values = matter_in_range(given)
    if not (lambda1 or lambda2 or dquad1 or dquad2):
        return ()
    if MODELS[model].with_matter is None:
        name, value = next(pair for pair in zip(MATTER, values, strict=True) if pair[1])
        raise invalid(name, value, f"0 or None: the model {model!r} has no terms for matter")
    return (
        lambda1,
        lambda2,
        resolved_quadrupole(lambda1, dquad1),
        resolved_quadrupole(lambda2, dquad2),
    )


def matter_in_range(given: Mapping[str, Any]) -> tuple[float, ...]:
    """The values of `MATTER`, with zero for one that is unset."""
    lambda1, lambda2, dquad1, dquad2 = [_number(name, given.get(name)) for name in MATTER]
    return (
        *tides_in_range(("lambda1", "lambda2"), lambda1, lambda2),
        in_range("dquad_mon1", dquad1, *DQUAD_MON, physical=(-inf, inf)),
        in_range("dquad_mon2", dquad2, *DQUAD_MON, physical=(-inf, inf)),
    )


def tides_in_range(names: tuple[str, str], one: float, two: float) -> tuple[float, float]:
    """Both deformabilities, which an error calls by these names."""
    low, high = LAMBDA
    if low <= one <= high and low <= two <= high:
        return one, two
    limits = low, high, tidal_slack(one, two), (0, inf)
    return in_range(names[0], one, *limits), in_range(names[1], two, *limits)


def tidal_slack(one: Real, two: Real) -> Any:
    """Deformabilities are rebuilt from two sums of both, so each has the rounding of the larger."""
    return ROOT_ROUNDING * np.clip(np.fmax(one, two), 1, LAMBDA[1])


def _number(name: str, given: Any) -> float:
    if given is None or (type(given) is not float and is_unset(given)):
        return 0.0
    return number(name, given)
