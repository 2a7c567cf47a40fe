"""Accept a value that another program's rounding has left just beyond a limit."""

from typing import Any

import numpy as np

from ..errors import invalid, out_of_domain
from ..theory.series import Real

ROUNDING = 1e-5
"""This relative error covers a few operations in single precision, or an XML table's six digits."""
ROOT_ROUNDING = 5e-4
"""In single precision, sqrt(1 - 4 eta) gives masses or deformabilities this relative error."""
IN_PLANE_ROUNDING = 1e-7
"""An in-plane spin this small is taken for the sine of pi in single precision."""


def onto_limits(value: Real, low: Real, high: Real, slack: Real = 0.0) -> Any:
    """Clip the values that exceed a limit only by rounding or by ``slack``, elementwise."""
    nearest = np.clip(value, low, high)
    is_near = abs(value - nearest) <= np.maximum(ROUNDING * abs(nearest), slack)
    return np.where(is_near, nearest, value)


def in_range(
    name: str,
    value: float,
    low: float,
    high: float,
    slack: float = 0.0,
    physical: tuple[float, float] | None = None,
) -> float:
    """Return a number that is within its limits to rounding, and raise for any other.

    ``physical`` is a wider range in which the number still describes a valid binary. There it is
    refused with a DomainError.
    """
    if not low <= value <= high:
        value = float(onto_limits(value, low, high, slack))
        if not low <= value <= high:
            refusal = out_of_domain if physical and physical[0] <= value <= physical[1] else invalid
            raise refusal(name, value, f"from {low:g} to {high:g}")
    return value
