"""Fit the join, and then the phase with the (2, 2) mode, of comparable masses."""

import numpy as np

from factorized_spin_pn.merger.model import usual_duration
from factorized_spin_pn.merger.table import Table
from factorized_spin_pn.merger.tables import Tables
from factorized_spin_pn.merger.terms import comparable_variables
from factorized_spin_pn.theory.bodies import Bodies

from ...references.simulations import Simulation, column_of
from . import guard
from .least_squares import Cost, Problem, improve
from .ours import Ours
from .output import products, term_matrix
from .targets import Targets, orbital_omega

TERMS = products(range(degree, -1, -1) for degree in (7, 5, 3, 1))
GAP_POINTS, DEPTH_POINTS = 8, 7
GUARD_STRENGTHS = (0, 1e-6, 1e-5, 1e-4, 3e-4, 1e-3, 1e-3)  # in steps, which the fit can follow
LEAST_FINAL_GAP = -0.4  # so that the frequency reaches the quasinormal one from below
LEAST_DEPTH = -4  # which keeps the peak from being flat


def fit_join(references: list[Simulation]) -> Table:
    """The join is where the references are `usual_duration` from their peaks."""
    bodies = column_of(references)
    omega = [orbital_omega(x, -t) for x, t in zip(references, usual_duration(bodies), strict=True)]
    weights = np.minimum(1, 50 * bodies.nu)
    numbers = np.linalg.lstsq(weights * _terms(bodies), weights * np.log(omega))[0]
    return Table(TERMS, ("log_omega",), numbers.T)


def seobnr_importance(bodies: Bodies) -> np.ndarray:
    """SEOBNRv5HM gives way to the surrogate, and far from simulations."""
    ratio, spin = bodies.x1 / bodies.x2, np.maximum(abs(bodies.chi1), abs(bodies.chi2))
    known = np.where((ratio < 2.2) & (spin < 0.85), 0.3, 1)
    return (known * np.minimum(1, 12 / ratio) * np.where(abs(bodies.chi1) > 0.92, 0.3, 1))[:, 0]


def fit_shape(references: list[Simulation], importance: np.ndarray, tables: Tables) -> list[Table]:
    """The phase and (2, 2), given the join of ``tables``.

    Toward a test particle, mismatches give way to the shapes of amplitude and frequency.
    """
    targets = Targets(references, tables)
    *noises, white = targets.dominant_measures()
    trust = np.minimum(1, 40 * targets.ours.bodies.nu[:, 0])
    domain = Ours.of("calibrated", guard.grid(np.geomspace(1, 1000, 22)), tables)

    def tried(numbers: np.ndarray) -> dict:
        phase, depth = np.split(numbers[..., None], [1 + GAP_POINTS])
        return {"phase": lambda _: list(phase), "mode22": lambda _: list(depth)}

    def accuracy(numbers: np.ndarray) -> list[Cost]:
        errors = targets.dominant_errors(targets.ours.merger(**tried(numbers)))
        return [
            *(Cost(noise(errors), importance * trust**4, tolerance=1e-4) for noise in noises),
            Cost(white(errors), 0.1 * importance * trust**2, tolerance=1e-4),
            Cost(targets.shape_errors(errors), 0.03 * (1 + 3 * (1 - trust))),
            Cost(numbers[:1].T, 1e-3),  # the stretch
        ]

    def sanity(strength: float) -> Problem:
        def costs(numbers: np.ndarray) -> list[Cost]:
            found = guard.Guard(domain.merger(**tried(numbers)), domain.join)
            overshoot = np.minimum(0, numbers[1:2].T - LEAST_FINAL_GAP)
            flat = np.minimum(0, numbers[1 + GAP_POINTS :].T - LEAST_DEPTH)
            return [
                Cost(np.hstack([found.peak_at_zero(), found.frequency()]), strength, tolerance=10),
                Cost(np.hstack([overshoot, flat]), 1e-2),
            ]

        return Problem(_terms(domain.bodies), costs)

    accurate = Problem(_terms(targets.ours.bodies), accuracy)
    matrix = np.zeros((1 + GAP_POINTS + DEPTH_POINTS, len(TERMS)))
    matrix[-DEPTH_POINTS:, 0] = np.linspace(-2, 1, DEPTH_POINTS)
    for strength in GUARD_STRENGTHS:
        matrix = improve(matrix, [accurate, sanity(strength)], ridge=1e-5, passes=3)

    phase, depth = np.split(matrix, [1 + GAP_POINTS])
    return [
        Table(TERMS, ("stretch", *(f"gap{k}" for k in range(GAP_POINTS))), phase),
        Table(TERMS, tuple(f"depth{k}" for k in range(DEPTH_POINTS)), depth),
    ]


def _terms(bodies: Bodies) -> np.ndarray:
    return term_matrix(TERMS, comparable_variables(bodies))
