"""Fit a higher mode, which is linear in its numbers, with as few of them as will do."""

import re
from collections.abc import Sequence

import numpy as np

from factorized_spin_pn.merger.higher_modes import PARENTS
from factorized_spin_pn.merger.table import Table
from factorized_spin_pn.merger.terms import higher_variables
from factorized_spin_pn.theory.series import Mode

from .lessons import Lesson
from .nodes import envelope
from .output import products, term_matrix

BENDS = 5
DEGREES = [(7, 6, 4, 3, 2), (3, 2, 1, 0), (1, 0)]
"""The terms that the fit may choose from, as `products` takes them."""
COUNTS = {(2, 1): 110, (3, 3): 100, (3, 2): 155, (4, 4): 115, (4, 3): 165, (5, 5): 130}
"""How many complex numbers each mode keeps. More would hardly lower its errors."""
SIZES = {(2, 1): 0.9, (3, 3): 1.2, (3, 2): 0.45, (4, 4): 0.6, (4, 3): 0.2, (5, 5): 0.3}
FALL = 1.6
"""A term of degree n is expected to be no larger than its mode's size over FALL^n."""
OUTLIER = 2
"""Beyond this many times its source's error, a binary's squared error counts as its root."""
PASSES = 4


class Linear:
    """One mode of a lesson: an offset, plus a function of time for each fitted quantity."""

    def __init__(self, lesson: Lesson, mode: Mode, terms: tuple[str, ...]) -> None:
        def ours(numbers: np.ndarray) -> np.ndarray:
            merger = lesson.ours.merger(higher={mode: lambda _: numbers.tolist()})
            return envelope(merger, mode, lesson.times)

        units = np.eye(2 * len(quantities(mode)))
        self._offset = ours(0 * units[0])
        self._basis = np.stack([ours(unit) - self._offset for unit in units[::2]], axis=-1)
        self._terms = term_matrix(terms, higher_variables(lesson.ours.bodies))
        self._target, self._weights = lesson.envelopes[mode], lesson.weights[mode]
        self.has_phase = lesson.has_phase

    def normal_equations(self, numbers: np.ndarray | None) -> tuple[np.ndarray, np.ndarray]:
        """``numbers`` are the last pass's, which give the outliers and any missing phase."""
        target, weights, terms = self._target, self._weights, self._terms
        if numbers is not None:
            ours = self._offset + np.einsum("btk,bk->bt", self._basis, terms @ numbers.T)
            target = target if self.has_phase else abs(target) * np.exp(1j * np.angle(ours))
            errors = np.linalg.norm(weights * (ours - target), axis=1, keepdims=True)
            weights = weights / (1 + (errors / OUTLIER) ** 2) ** (1 / 4)
        adjoint = (self._basis.conj() * weights[..., None] ** 2).swapaxes(1, 2)
        right = np.einsum("bkt,bt,bi->ki", adjoint, target - self._offset, terms, optimize=True)
        pairs = terms[:, :, None] * terms[:, None]
        normal = np.tensordot(adjoint @ self._basis, pairs, (0, 0)).swapaxes(1, 2)
        return normal.reshape(right.size, -1), right.ravel()


def quantities(mode: Mode) -> list[str]:
    """The complex numbers of a binary, in the order in which the merger reads them."""
    return [*(["share"] if mode in PARENTS else []), "final", *(f"bend{k}" for k in range(BENDS))]


def fit_mode(mode: Mode, lessons: Sequence[Lesson]) -> Table:
    terms, numbers = products(DEGREES, mode[1]), None
    problems = [Linear(lesson, mode, terms) for lesson in lessons if mode in lesson.weights]
    for _ in range(PASSES):
        usable = (x for x in problems if x.has_phase or numbers is not None)
        normals, rights = zip(*(x.normal_equations(numbers) for x in usable), strict=True)
        normal = sum(normals) + np.diag(_expected_sizes(mode, terms).ravel() ** -2)
        numbers = _pruned(normal, sum(rights), COUNTS[mode]).reshape(-1, len(terms))
    columns = tuple(f"{part}_{name}" for name in quantities(mode) for part in ("re", "im"))
    parts = np.stack([numbers.real, numbers.imag], axis=1)
    return Table(terms, columns, parts.reshape(len(columns), -1))


def _expected_sizes(mode: Mode, terms: tuple[str, ...]) -> np.ndarray:
    """A bend's degree counts half as much as a term's."""
    degrees = [sum(int(x or 1) for x in re.findall(r"(?:T|split\^?)(\d*)", term)) for term in terms]
    bends = np.maximum(np.arange(-len(quantities(mode)), 0) + BENDS, 0)
    return SIZES[mode] / FALL ** (bends[:, None] / 2 + degrees)


def _pruned(normal: np.ndarray, right: np.ndarray, count: int) -> np.ndarray:
    """Solve the normal equations, and drop the least useful number until ``count`` are left."""
    inverse = np.linalg.inv(normal)
    numbers, kept = inverse @ right, np.ones(len(right), bool)
    while kept.sum() > count:
        costs = abs(numbers[kept]) ** 2 / inverse.diagonal().real[kept]
        k = np.flatnonzero(kept)[costs.argmin()]
        column, kept[k] = inverse[:, k] / inverse[k, k], False
        numbers, inverse = numbers - column * numbers[k], inverse - np.outer(column, inverse[k])
    return np.where(kept, numbers, 0)
