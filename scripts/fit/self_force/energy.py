"""Fit the Hamiltonian's terms in nu^2 and nu^3.

A spectrum measures only the ratio of dE/dv to the flux, so it cannot settle these. They are fitted
to dE/dv of `calibrated`, at mass ratios up to 10. The inspirals of comparable masses then end where
that model's do, and the flux needs only a small correction.
"""

import numpy as np

from factorized_spin_pn.models.calibrated import CALIBRATED
from factorized_spin_pn.models.record import Model, circular_stability
from factorized_spin_pn.models.self_force_fit import Fit, Term
from factorized_spin_pn.models.teukolsky import with_fit
from factorized_spin_pn.theory.bodies import Bodies

from ..merger.inspiral import end

RATIOS = (1, 1.5, 2, 3, 4, 6, 10)
TERMS = [
    *(
        Term("radial", power, nu, primary, 0)
        for power, nu in [(6, 2), (7, 2), (8, 2), (7, 3), (8, 3)]
        for primary in range(3)
    ),
    *(
        Term("spin_orbit", power, nu, *spins)
        for power, nu in [(3, 2), (4, 2), (4, 3)]
        for spins in [(1, 0), (0, 1)]
    ),
]
PASSES, STEP = 6, 0.1


def with_energy(fit: Fit, ridge: float) -> Fit:
    """``fit`` with `TERMS`. Each of their numbers costs ``ridge`` times its size."""
    grid = np.meshgrid(RATIOS, np.linspace(-0.99, 0.99, 9), (-0.99, 0, 0.99))
    ratio, chi1, chi2 = (x.reshape(-1, 1) for x in grid)
    bodies = Bodies(ratio / (1 + ratio), 1 / (1 + ratio), chi1, chi2)
    omega = end(bodies) * np.linspace(0.6, 1, 6) ** 3
    weight = (0.09 / omega) ** 2  # slow orbits make the most cycles; 0.09 is a typical end

    def stability(model: Model) -> np.ndarray:
        return (weight * circular_stability(model.orbit_at(bodies, omega))).ravel()

    def tried(numbers: np.ndarray) -> Fit:
        return {**fit, **dict(zip(TERMS, numbers.tolist(), strict=True))}

    target, numbers, identity = stability(CALIBRATED), np.zeros(len(TERMS)), np.eye(len(TERMS))
    for _ in range(PASSES):
        now = stability(with_fit(tried(numbers)))
        moved = np.array([stability(with_fit(tried(numbers + STEP * row))) for row in identity])
        design = np.vstack([(moved - now).T / STEP, ridge * identity])
        numbers = numbers - np.linalg.lstsq(design, np.r_[now - target, ridge * numbers])[0]
    return tried(numbers)
