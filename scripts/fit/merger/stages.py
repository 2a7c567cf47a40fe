"""Fit the join, then the phase with the (2, 2) mode, and then each higher mode."""

from collections.abc import Iterable

import numpy as np

from factorized_spin_pn.merger.model import (
    MIXED,
    MIXED_TERMS,
    Merger,
    bbh_merger,
    table_name,
    usual_duration,
)
from factorized_spin_pn.merger.tables import table
from factorized_spin_pn.merger.terms import dominant_terms, higher_terms
from factorized_spin_pn.models.linear import combine
from factorized_spin_pn.theory.series import Mode

from ...references.simulations import Simulation
from .guard import Guard
from .least_squares import Cost, Problem, improve
from .output import write
from .targets import Targets, column_of, orbital_omega

GAP_POINTS, DEPTH_POINTS, HIGHER_POINTS = 8, 7, 7
GUARD_STRENGTHS = (0, 1e-6, 1e-5, 1e-4, 3e-4, 1e-3, 1e-3)  # in steps, which the fit can follow
LEAST_FINAL_GAP = -0.4  # so that the frequency reaches the quasinormal one from below
LEAST_DEPTH = -4  # which keeps the peak from being flat
DOMINANT = "A line for each of terms.dominant_terms."


def fit_join(references: list[Simulation]) -> None:
    """The join is where the references are `usual_duration` from their peaks."""
    bodies = column_of(references)
    omega = [orbital_omega(x, -t) for x, t in zip(references, usual_duration(bodies), strict=True)]
    weights = np.minimum(1, 50 * bodies.nu)
    terms = _matrix(dominant_terms(bodies))
    numbers = np.linalg.lstsq(weights * terms, weights * np.log(omega))[0]
    write("join", numbers.T, DOMINANT, ["log_omega"], 6)


def fit_dominant(targets: Targets, importance: np.ndarray) -> None:
    """Toward a test particle, mismatches give way to the shapes of amplitude and frequency."""
    *noises, white = targets.dominant_measures()
    nu = targets.bodies.nu[:, 0]
    trust, guard = np.minimum(1, 40 * nu), Guard()

    def merger(binaries: Targets | Guard, numbers: np.ndarray) -> Merger:
        phase, depth = np.split(numbers[..., None], [1 + GAP_POINTS])
        tried = {"phase": list(phase), table_name((2, 2)): list(depth)}
        return bbh_merger(binaries.bodies, binaries.join, tried)

    def accuracy(numbers: np.ndarray) -> list[Cost]:
        errors = targets.dominant_errors(merger(targets, numbers))
        return [
            *(Cost(noise(errors), importance * trust**4, tolerance=1e-4) for noise in noises),
            Cost(white(errors), 0.1 * importance * trust**2, tolerance=1e-4),
            Cost(targets.shape_errors(errors), 0.03 * (1 + 3 * (1 - trust))),
            Cost(numbers[:1].T, 1e-3),  # the stretch
        ]

    def sanity(strength: float) -> Problem:
        def costs(numbers: np.ndarray) -> list[Cost]:
            overshoot = np.minimum(0, numbers[1:2].T - LEAST_FINAL_GAP)
            flat = np.minimum(0, numbers[1 + GAP_POINTS :].T - LEAST_DEPTH)
            return [
                Cost(guard.shortfalls(merger(guard, numbers)), strength, tolerance=10),
                Cost(np.hstack([overshoot, flat]), 1e-2),
            ]

        return Problem(_matrix(dominant_terms(guard.bodies)), costs)

    accurate = Problem(_matrix(dominant_terms(targets.bodies)), accuracy)
    matrix = np.zeros((1 + GAP_POINTS + DEPTH_POINTS, accurate.terms.shape[1]))
    matrix[-DEPTH_POINTS:, 0] = np.linspace(-2, 1, DEPTH_POINTS)
    for strength in GUARD_STRENGTHS:
        matrix = improve(matrix, [accurate, sanity(strength)], ridge=1e-5, passes=3)

    phase, depth = np.split(matrix, [1 + GAP_POINTS])
    write("phase", phase, DOMINANT, ["stretch", *(f"gap{k}" for k in range(GAP_POINTS))], 5)
    write(table_name((2, 2)), depth, DOMINANT, [f"depth{k}" for k in range(DEPTH_POINTS)], 5)


def fit_higher(targets: Targets, mode: Mode, envelope: np.ndarray, importance: np.ndarray) -> None:
    """The envelope is linear in the numbers. A small cost on bends keeps it from rippling."""
    name, weights = table_name(mode), targets.higher_weights(mode)
    phase = combine(table("phase"), dominant_terms(targets.bodies))
    labels = [f"share{k}" for k in range(MIXED_TERMS if mode in MIXED else 0)]
    labels += [f"point{k}" for k in range(HIGHER_POINTS)]

    def costs(numbers: np.ndarray) -> list[Cost]:
        tried = {"phase": phase, name: list(numbers[..., None])}
        re, im = bbh_merger(targets.bodies, targets.join, tried).envelope(mode, targets.late)
        errors = np.hstack([weights * (re - envelope.real), weights * (im - envelope.imag)])
        shares, points = np.split(numbers, [-2 * HIGHER_POINTS])
        bends = points[4:] - 2 * points[2:-2] + points[:-4]
        return [Cost(errors, importance, tolerance=1e-3), Cost(bends.T, 1e-7), Cost(shares.T, 3e-6)]

    problem = Problem(_matrix(higher_terms(targets.bodies, mode)), costs)
    zeros = np.zeros((2 * len(labels), problem.terms.shape[1]))
    matrix = improve(zeros, [problem], ridge=1e-4, passes=3)
    columns = [f"{part}_{label}" for label in labels for part in ("re", "im")]
    write(name, matrix, "A line for each of terms.higher_terms.", columns, 4)


def _matrix(terms: Iterable[np.ndarray]) -> np.ndarray:
    """A row of terms for each binary."""
    return np.hstack(np.broadcast_arrays(*terms))
