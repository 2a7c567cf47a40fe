"""How far other people's conversions overshoot a limit. Such a value is moved onto the limit."""

from typing import Any

import numpy as np

from ..errors import invalid, out_of_domain
from ..theory.series import Real

ROUNDING = 1e-5
"""Of a limit's size: a few operations in single precision, or the six digits of an XML table."""
ROOT_ROUNDING = 5e-4
"""What sqrt(1 - 4 eta) makes of single precision, when masses or tides are rebuilt from eta."""
IN_PLANE_ROUNDING = 1e-7
"""The sine of pi in single precision."""


def onto_limits(value: Real, low: Real, high: Real, slack: Real = 0.0) -> Any:
    """Values that overshoot by rounding, or by ``slack``, moved onto their limit, elementwise."""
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
    """A number that lies within its limits, or has been moved onto one.

    ``physical`` is a wider range in which the number still describes a valid binary. There it is
    refused with a DomainError.
    """
    if not low <= value <= high:
        value = float(onto_limits(value, low, high, slack))
        if not low <= value <= high:
            refusal = out_of_domain if physical and physical[0] <= value <= physical[1] else invalid
            raise refusal(name, value, f"from {low:g} to {high:g}")
    return value
