"""Fit the terms of first order in nu that the self-force fixes at every spin."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

import numpy as np

from factorized_spin_pn.models.record import Model
from factorized_spin_pn.models.self_force_fit import Fit, Term
from factorized_spin_pn.models.teukolsky import with_fit

from ...references import self_force as references
from . import first_order

UNSEEN_ROWS = (4, 8, 12, 16, 20, 24)
"""The spins of the Kerr table that are left out: -0.54, 0.19, 0.69, 0.90, 0.97 and 0.99."""
LAST_ROW, LAST_ORBIT = 25, 28
"""The fit stops at a spin of 0.992, and at 80 times the radius of the last stable orbit."""
RADIANS = 1e-3
"""The error of phase that counts as 1 in a residual."""
ENERGY_RIDGE, FLUX_RIDGE = 1e-2, 1e-3
"""A number costs this times its size. That costs a few hundredths of a radian, and keeps the series
tame beyond Kerr's last stable orbit, where comparable masses go and the table does not."""


def triangle(quantity: str, first: int, degree: int, spins: int, secondary: int) -> list[Term]:
    """Terms linear in nu, to a total degree in the primary's spin and the powers past `first`."""
    return [
        Term(quantity, first + k, 1, j, secondary)
        for k in range(degree)
        for j in range(spins)
        if k + j <= degree
    ]


REDSHIFT = [Term("spin_orbit", 3, 1, 1, 0), *triangle("radial", 6, 6, 5, 0)]
PRECESSION = triangle("spin_orbit", 3, 6, 5, 1)
SECONDARY_FLUX = triangle("flux", 8, 8, 5, 1)


def known_terms(external: Path) -> Fit:
    """The energy at second order, and the energy and flux of the small body's spin."""
    seen = [row for row in range(LAST_ROW + 1) if row not in UNSEEN_ROWS]
    orbits = references.kerr_table(external)[seen, :LAST_ORBIT].ravel()
    spin = orbits["spin"]
    omega = references.frequency(orbits["radius"], spin)
    flux = orbits["infinity"] + orbits["horizon"]
    energy, log_flux = (
        partial(f, omega=omega, spin=spin) for f in (first_order.free_energy, first_order.flux)
    )

    def per_spin(quantity: Callable) -> Callable[[Model], np.ndarray]:
        return lambda model: quantity(model, chi2=1) - quantity(model, chi2=0)

    # An error dF of the free energy makes about Omega dF / flux radians, and a relative error of
    # the flux about 0.01 v^-5 times itself.
    tolerance = RADIANS * flux / omega
    uncertainty = np.hypot(tolerance, orbits["redshift_error"] / 2)
    fit = extended({}, REDSHIFT, energy, orbits["redshift"] / 2, uncertainty, ENERGY_RIDGE)
    precession = references.precession(omega, spin)
    fit = extended(fit, PRECESSION, per_spin(energy), precession, tolerance, ENERGY_RIDGE)
    added = (orbits["infinity_spin2"] + orbits["horizon_spin2"]) / flux
    tolerance = 100 * RADIANS * omega ** (5 / 3)
    return extended(fit, SECONDARY_FLUX, per_spin(log_flux), added, tolerance, FLUX_RIDGE)


def extended(
    fit: Fit,
    terms: list[Term],
    quantity: Callable[[Model], np.ndarray],
    target: np.ndarray,
    tolerance: np.ndarray,
    ridge: float,
) -> Fit:
    """``fit`` with more terms, which bring a quantity that is linear in them to its target."""
    start = quantity(with_fit(fit))
    slopes = np.array([quantity(with_fit({**fit, term: 1.0})) - start for term in terms])
    design = np.vstack([(slopes / tolerance).T, ridge * np.eye(len(terms))])
    wanted = np.r_[(target - start) / tolerance, np.zeros(len(terms))]
    return {**fit, **dict(zip(terms, np.linalg.lstsq(design, wanted)[0].tolist(), strict=True))}
