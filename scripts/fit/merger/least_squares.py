"""Fit one table by Gauss-Newton steps on a sum of squares."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

STEP = 1e-4  # for derivatives; a smaller one would see the rounding of the phase


@dataclass
class Measure:
    """Weights that turn errors into residuals, whose squares add up to a mismatch."""

    weights: np.ndarray
    """A row for each binary."""
    shifts: tuple[np.ndarray, ...]
    """Errors that cost nothing, such as those of a shift in time."""

    def __post_init__(self) -> None:
        self._free = np.linalg.qr(np.stack([self.weights * x for x in self.shifts], axis=-1))[0]

    def __call__(self, errors: np.ndarray) -> np.ndarray:
        weighted = self.weights * errors
        return weighted - (self._free @ (weighted[:, None] @ self._free).swapaxes(1, 2))[..., 0]


class Cost(NamedTuple):
    """Residuals with a row for each binary, and how much each row matters."""

    residuals: np.ndarray
    importance: np.ndarray | float
    tolerance: float = np.inf
    """Beyond it a row's sum of squares counts as its square root, so that outliers do not lead."""

    def total(self) -> float:
        square = np.sum(self.residuals**2, axis=1)
        return np.sum(self.importance * 2 * square / (1 + np.sqrt(1 + square / self.tolerance)))

    def weight(self) -> np.ndarray:
        """The derivative of `total` by each row's sum of squares."""
        return self.importance / np.sqrt(1 + np.sum(self.residuals**2, axis=1) / self.tolerance)


class Problem(NamedTuple):
    """Some binaries' terms, and the costs of giving them numbers, a row of binaries for each."""

    terms: np.ndarray
    costs: Callable[[np.ndarray], list[Cost]]

    def total(self, matrix: np.ndarray) -> float:
        return sum(cost.total() for cost in self.costs(matrix @ self.terms.T))

    def normal_equations(self, matrix: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """Half of the second and first derivatives of `total` by the flattened matrix."""
        gram, (count, size) = self._gram(matrix @ self.terms.T), matrix.shape
        products = (self.terms[:, :, None] * self.terms[:, None]).reshape(len(gram), -1)
        normal = gram[:, :-1, :-1].reshape(len(gram), -1).T @ products
        normal = normal.reshape(count, count, size, size).swapaxes(1, 2).reshape(matrix.size, -1)
        return normal, (gram[:, :-1, -1].T @ self.terms).ravel()

    def _gram(self, numbers: np.ndarray) -> np.ndarray:
        """For each binary, the products of the residuals' slopes and, last, of the residuals."""
        moved = [self.costs(numbers + STEP * unit[:, None]) for unit in np.eye(len(numbers))]
        gram = 0
        for now, *others in zip(self.costs(numbers), *moved, strict=True):
            slopes = [(other.residuals - now.residuals) / STEP for other in others]
            rows = np.stack([*slopes, now.residuals], axis=1)
            gram = gram + rows @ rows.swapaxes(1, 2) * now.weight()[:, None, None]
        return gram


def improve(
    matrix: np.ndarray, problems: Sequence[Problem], ridge: float, passes: int
) -> np.ndarray:
    """Lower the problems' costs, plus ``ridge`` times the squares of the matrix."""

    def total(trial: np.ndarray) -> float:
        return ridge * np.sum(trial**2) + sum(problem.total(trial) for problem in problems)

    for _ in range(passes):
        normals, gradients = zip(*(each.normal_equations(matrix) for each in problems), strict=True)
        normal = sum(normals) + ridge * np.eye(matrix.size)
        change = np.linalg.solve(normal, sum(gradients) + ridge * matrix.ravel())
        trials = [matrix - x * change.reshape(matrix.shape) for x in (1, 0.5, 0.2, 0.05, 0)]
        matrix = min(trials, key=total)
    return matrix
