"""Pade approximants of series whose coefficients are arrays."""

import numpy as np

from ..theory.series import Real, Series, evaluate, multiply


def pade(series: Series, above: int, below: int) -> tuple[Series, Series]:
    """The numerator and denominator, of degrees ``above`` and ``below``."""
    if below == 0:
        return series[: above + 1], [1]
    padded = np.stack(np.broadcast_arrays(*[0.0] * below, *series[: above + below + 1]), axis=-1)
    # Row k says that the product of the series and the denominator has no v^(above + 1 + k).
    system = padded[..., below + above + 1 + np.arange(below)[:, None] - np.arange(below + 1)]
    batch = system.reshape(-1, below, below + 1)
    solution = np.ones((len(batch), below + 1))
    regular = np.linalg.det(batch[:, :, 1:]) != 0
    solution[regular, 1:] = -np.linalg.solve(batch[regular, :, 1:], batch[regular, :, :1])[..., 0]
    # A series in v^2 makes some systems singular. Every null vector then gives the same ratio.
    solution[~regular] = np.linalg.svd(batch[~regular])[2][:, -1]
    denominator = list(solution.T.reshape(below + 1, *system.shape[:-2]))
    return multiply(series[: above + 1], denominator), denominator


def has_zero(polynomial: Series, limit: Real) -> Real:
    """Whether a polynomial changes sign between 0 and ``limit``."""
    first, *others = (evaluate(polynomial, limit * x) > 0 for x in np.linspace(1e-3, 1, 48))
    return np.any(np.not_equal(others, first), axis=0)
