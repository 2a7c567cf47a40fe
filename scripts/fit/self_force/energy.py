"""Fit the Hamiltonian's terms in nu^2 and nu^3.

A spectrum measures only the ratio of dE/dv to the flux, so it cannot settle these. They are fitted
to dE/dv of `calibrated`, at mass ratios up to 10. The inspirals of comparable masses then end near
where that model's do, and the flux needs only a small correction.
"""

from itertools import product

import numpy as np

from factorized_spin_pn.models.calibrated import CALIBRATED
from factorized_spin_pn.models.record import Model, circular_stability
from factorized_spin_pn.models.self_force_fit import Fit, Term
from factorized_spin_pn.models.teukolsky import with_fit
from factorized_spin_pn.theory.bodies import Bodies

from ..merger.inspiral import Inspiral

RATIOS = (1, 1.5, 2, 3, 4, 6, 10)
FIRST_POWER = {"radial": 6, "spin_orbit": 3}
SPINS = {"radial": [(0, 0), (1, 0), (2, 0)], "spin_orbit": [(1, 0), (0, 1)]}
TERMS = [
    Term(quantity, first + k, nu, *spins)
    for quantity, first in FIRST_POWER.items()
    for k, nu, spins in product((0, 2, 4), (2, 3), SPINS[quantity])
]
"""They reach powers of u as high as the terms linear in nu do. Otherwise those would take over
late in the inspiral and remove the last stable orbit, so that the end would jump."""
SCALES = np.array([4.0 ** (x.power - FIRST_POWER[x.quantity] + x.nu - 2) for x in TERMS])
"""Numbers of these sizes have like effects, since both nu and the last u are about 1/4."""
REACH = (0.85, 0.93, 1, 1, 1, 1)
"""The last v of each Gauss-Newton step, over that at the end. The first steps stop early, because
the last orbits do not exist until the fit is close."""
STEP = 0.01


def with_energy(fit: Fit, ridge: float) -> Fit:
    """``fit`` with `TERMS`. Each of their numbers costs ``ridge`` times its scaled size."""
    grid = np.meshgrid(RATIOS, np.linspace(-0.99, 0.99, 9), (-0.99, 0, 0.99))
    ratio, chi1, chi2 = (x.reshape(-1, 1) for x in grid)
    bodies = Bodies(ratio / (1 + ratio), 1 / (1 + ratio), chi1, chi2)
    last = Inspiral(CALIBRATED, bodies).end()

    def stability(model: Model, omega: np.ndarray) -> np.ndarray:
        weight = (0.09 / omega) ** 2  # slow orbits make the most cycles; 0.09 is a typical end
        return (weight * circular_stability(model.orbit_at(bodies, omega))).ravel()

    def tried(numbers: np.ndarray) -> Fit:
        return {**fit, **dict(zip(TERMS, (SCALES * numbers).tolist(), strict=True))}

    numbers, identity = np.zeros(len(TERMS)), np.eye(len(TERMS))
    for reach in REACH:
        omega = last * np.linspace(0.6, reach, 9) ** 3
        now = stability(with_fit(tried(numbers)), omega)
        moved = np.array([stability(with_fit(tried(numbers + STEP * x)), omega) for x in identity])
        design = np.vstack([(moved - now).T / STEP, ridge * identity])
        errors = np.r_[now - stability(CALIBRATED, omega), ridge * numbers]
        numbers = numbers - np.linalg.lstsq(design, errors)[0]
    return tried(numbers)
