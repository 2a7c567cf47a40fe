"""The limits that tie a binary's parameters to one another, and to the model.

Each test is elementwise, so one binary and arrays of them pass the same ones.
"""

from collections.abc import Sequence
from functools import cache
from math import inf
from typing import Any

from ..errors import invalid, out_of_domain
from ..models.variants import MODELS
from ..parameter_table import MATTER, RINGDOWN_DEVIATIONS
from ..sampling.binary import Binary
from ..sampling.evolution import Evolution, require_fast_enough
from ..theory.series import Real
from .options import MAX_MASS_RATIO, Choices
from .rounding import ROOT_ROUNDING, ROUNDING

TOTAL_MASS = (0.01, 1e10)

_MASS_MARGIN = 1 + ROOT_ROUNDING  # nothing happens at these limits, so no mass is moved


def is_inside(numbers: Sequence[Real], greatest_ratio: float, greatest_spin: float = 1) -> Any:
    """Return whether the masses and spins, which are the first four numbers, are in the domain."""
    mass1, mass2 = numbers[0], numbers[1]
    total, ratio = mass1 + mass2, greatest_ratio * _MASS_MARGIN
    inside = (total >= TOTAL_MASS[0] / _MASS_MARGIN) & (total <= TOTAL_MASS[1] * _MASS_MARGIN)
    if greatest_spin < 1:
        inside &= _may_spin(numbers, 0, greatest_spin) & _may_spin(numbers, 1, greatest_spin)
    return inside & (mass1 <= mass2 * ratio) & (mass2 <= mass1 * ratio)


def why_outside(numbers: Sequence[float], choices: Choices, has_options: bool) -> ValueError:
    """Return the error for a binary that `is_inside` has refused, with advice on any options."""
    mass1, mass2, limit = numbers[0], numbers[1], choices.greatest_spin
    for body, name in enumerate(["spin1z", "spin2z"]):
        if not _may_spin(numbers, body, limit):
            allowed = f"from {-limit} to {limit} for the heavier body in the model"
            return out_of_domain(name, numbers[2 + body], f"{allowed} {choices.variant.name!r}")
    if is_inside(numbers, inf):
        allowed = f"a mass ratio from {1 / choices.greatest_ratio:g} to {choices.greatest_ratio:g}"
        if has_options and is_inside(numbers, MAX_MASS_RATIO):
            allowed += "; FactorizedSpinPN, or merger=False, gives the inspiral of this binary"
        return out_of_domain("mass1 / mass2", mass1 / mass2, allowed)
    allowed = "from {:g} to {:g} solar masses".format(*TOTAL_MASS)
    if max(mass1, mass2) > 1e25:
        return invalid("mass1 + mass2", mass1 + mass2, allowed + "; is a mass in kilograms?")
    return out_of_domain("mass1 + mass2", mass1 + mass2, allowed)


def lacking(choices: Choices) -> dict[str, str]:
    """Return the parameters that the chosen model cannot take, each with the reason."""
    return _lacking(choices.variant.name, choices.ending is not None)


def refuse_lacking(values: dict[str, float], choices: Choices) -> None:
    """Raise if one of those is not zero."""
    reasons = lacking(choices)
    for name, value in values.items():
        if name in reasons and value:
            raise invalid(name, value, f"0 or None: {reasons[name]}")


def require_band(binary: Binary, f_lower: float, lowest: float) -> None:
    """Refuse a spectrum that starts too slow, or whose frequency would stop rising.

    ``lowest`` is the default of ``f_lower``.
    """
    name = "f_lower" if f_lower else "the lowest frequency"
    f_start, f_ref = f_lower or lowest, binary.reference_frequency(f_lower or lowest)
    require_fast_enough(name, f_start, binary.seconds)
    require_fast_enough("f_ref", f_ref, binary.seconds)
    if binary.deviations and f_start < inf:
        Evolution(binary, f_ref).require_rising(f_start)


@cache
def _lacking(model: str, merger: bool) -> dict[str, str]:
    reasons: dict[str, str] = {}
    if MODELS[model].with_matter is None:
        reasons |= dict.fromkeys(MATTER, f"the model {model!r} has no terms for matter")
    if not merger:
        reason = "an inspiral has no ringdown; use FactorizedSpinIMR, or merger=True"
        reasons |= dict.fromkeys(RINGDOWN_DEVIATIONS, reason)
    return reasons


def _may_spin(numbers: Sequence[Real], body: int, limit: float) -> Any:
    """The limit applies to the heavier body, and to both if they are equal."""
    is_lighter = numbers[body] < numbers[1 - body]
    return is_lighter | (abs(numbers[2 + body]) <= limit * (1 + ROUNDING))
