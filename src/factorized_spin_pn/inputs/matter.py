"""Check what the bodies are made of: their tidal deformabilities and spin-induced quadrupoles."""

from collections.abc import Mapping
from typing import Any

from ..errors import invalid
from ..models.variants import MODELS
from ..theory.universal import resolved_quadrupole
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
    lambda1, lambda2, dquad1, dquad2 = [_checked(name, get(name), model) for name in MATTER]
    if not (lambda1 or lambda2 or dquad1 or dquad2):
        return ()
    return (
        lambda1,
        lambda2,
        resolved_quadrupole(lambda1, dquad1),
        resolved_quadrupole(lambda2, dquad2),
    )


def in_range(name: str, given: Any, limits: tuple[float, float]) -> float:
    """A number that lies within one of the ranges above."""
    value, (low, high) = number(name, given), limits
    if not low <= value <= high:
        raise invalid(name, value, f"from {low:g} to {high:g}")
    return value


def _checked(name: str, given: Any, model: str) -> float:
    if given is None or (type(given) is not float and is_unset(given)):
        return 0.0
    value = in_range(name, given, MATTER[name])
    if value and MODELS[model].with_matter is None:
        raise invalid(name, value, f"0 or None: the model {model!r} has no terms for matter")
    return value
