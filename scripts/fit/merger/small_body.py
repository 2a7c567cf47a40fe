"""Fit the join, the phase and the (2, 2) mode of a small body to plunges, for `teukolsky`."""

from collections.abc import Callable
from dataclasses import replace
from functools import partial

import numpy as np

from factorized_spin_pn.merger.model import Merger
from factorized_spin_pn.merger.table import Table
from factorized_spin_pn.merger.tables import PlungeTables
from factorized_spin_pn.merger.terms import plunge_variables
from factorized_spin_pn.models.teukolsky_fit import GREATEST_SPIN
from factorized_spin_pn.theory.bodies import Bodies

from . import guard
from .hybrids import Hybrids, Plunge, join_omegas, plunge_bodies
from .least_squares import Cost, Problem, improve
from .nodes import log_dominant
from .ours import Ours
from .output import products, term_matrix

JOIN_TERMS = products([(8, 7, 5, 3, 1), (2,)])
TERMS = products([(7, 5, 4, 3)])
GAP_POINTS, SIZE_POINTS = 8, 7
GUARD_STRENGTHS = (0, 1e-5, 1e-4)
RIDGE = 1e-7
TRUSTED_NU = 0.004
"""A plunge errs at first order in nu, and here counts half as much as a test particle's."""


def importance(bodies: Bodies) -> np.ndarray:
    return 1 / (1 + (bodies.nu[:, 0] / TRUSTED_NU) ** 2)


def fit_join(plunges: list[Plunge]) -> Table:
    """The plunges have no spin on the small body. The inspiral says how that moves the join."""
    rows = []
    for bodies in (plunge_bodies(plunges, chi2) for chi2 in (-1, 0, 1)):
        terms = term_matrix(JOIN_TERMS, plunge_variables(bodies))
        wanted = np.log(join_omegas(plunges, bodies))
        rows.append(np.hstack([terms, wanted]) * np.sqrt(importance(bodies))[:, None])
    matrix = np.vstack(rows)
    return Table(JOIN_TERMS, ("log_omega",), np.linalg.lstsq(matrix[:, :-1], matrix[:, -1:])[0].T)


def untried(_: object) -> list[float]:
    """What stands for the table of `fit_shape` until it is fitted."""
    return [0.0] * (GAP_POINTS + SIZE_POINTS)


def alone(tables: PlungeTables) -> PlungeTables:
    """The small body's tables at every mass ratio."""
    return replace(tables, share=lambda bodies: 1)


def fit_shape(plunges: list[Plunge], tables: PlungeTables) -> Table:
    """``tables`` has the new join."""
    rough, problem = _accuracy(plunges, alone(tables))
    numbers = np.zeros((GAP_POINTS + SIZE_POINTS, len(TERMS)))
    numbers, sanity = improve(numbers, [rough], ridge=RIDGE, passes=1), _sanity(tables)
    for strength in GUARD_STRENGTHS:
        problems = [problem, sanity(strength)] if strength else [problem]
        numbers = improve(numbers, problems, ridge=RIDGE, passes=3)
    columns = [f"gap{k}" for k in range(GAP_POINTS)]
    return Table(TERMS, (*columns, *(f"log_size{k}" for k in range(SIZE_POINTS))), numbers)


def _tried(ours: Ours, numbers: np.ndarray) -> Merger:
    return ours.merger(plunge=lambda _: list(numbers[..., None]))


def _accuracy(plunges: list[Plunge], tables: PlungeTables) -> list[Problem]:
    """One that is linear, to start from, and the true one."""
    bodies = plunge_bodies(plunges)
    ours = Ours.of("teukolsky", bodies, tables)
    hybrids = Hybrids(plunges, bodies, ours.join)
    t, size = hybrids.times, abs(hybrids.envelopes[2, 2])
    # The last 100 M and the ringdown count alike, and the earlier cycles for less.
    is_late, steps = t >= 0, np.gradient(t, axis=1)
    plunge = ~is_late * steps * 100 / (100 + abs(t)) ** 2 / size[:, :1] ** 2
    ringdown = is_late * steps / np.sum(is_late * steps * size**2, axis=1, keepdims=True)
    weights = np.sqrt(plunge + ringdown)

    def costs(late: Callable, numbers: np.ndarray) -> list[Cost]:
        error = log_dominant(_tried(ours, numbers), t) - np.log(size) + 2j * hybrids.phi
        error -= 1j * np.average(error.imag, axis=1, weights=plunge, keepdims=True)
        # Late on, counter-rotating modes can bring the plunge's amplitude close to zero.
        error = weights * size * np.where(is_late, late(error), error)
        return [Cost(np.hstack([error.real, error.imag]), importance(bodies), tolerance=3e-3)]

    terms = term_matrix(TERMS, plunge_variables(bodies))
    return [
        Problem(terms, partial(costs, late))
        for late in (lambda x: x * np.exp(-t * is_late / 4), np.expm1)
    ]


def _sanity(tables: PlungeTables) -> Callable[[float], Problem]:
    bodies = guard.grid(np.geomspace(25, 1000, 11), GREATEST_SPIN)
    ours = Ours.of("teukolsky", bodies, tables)

    def problem(strength: float) -> Problem:
        def costs(numbers: np.ndarray) -> list[Cost]:
            found = guard.Guard(_tried(ours, numbers), ours.join)
            return [
                Cost(found.frequency(), strength, tolerance=10),
                Cost(np.hstack([found.one_peak(), found.overshoot()]), 1e5 * strength),
            ]

        return Problem(term_matrix(TERMS, plunge_variables(bodies)), costs)

    return problem
