"""Fit the second-order flux, the flux's higher terms in nu, and the lag.

Without spin, the self-force fixes the second-order flux. With spin it is learnt from SEOBNRv5HM at
mass ratios up to 10, and a prior keeps it moderate on the fast orbits that those never reach.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.integrate import cumulative_simpson

from factorized_spin_pn.models.record import Model
from factorized_spin_pn.models.self_force_fit import Fit, Term, series
from factorized_spin_pn.models.teukolsky import with_fit
from factorized_spin_pn.theory.last_orbit import last_stable_orbit

from ...references import self_force as references
from ..inspiral import Reference
from . import first_order
from .known import triangle

WEIGHTS = {"seobnrv5hm_22.npz": 1.0, "seobnrv5hm_22_late.npz": 0.5}
_SPINS = [(0, 0), (1, 0), (0, 1), (2, 0), (1, 1), (0, 2), (3, 0)]
HIGHER = [
    *(Term("flux", power, 2, *spins) for power in (8, 9, 10) for spins in _SPINS),
    *(Term("flux", power, 3, *spins) for power in (8, 9) for spins in _SPINS[:2]),
]
LAG = [Term(name, 0, 1, primary, 0) for name in ("lag_width", "lag_height") for primary in (0, 1)]
SECOND_ORDER_RIDGE, LAG_RIDGE = 1e-7, 3e-3
"""A number costs this times its size. The sum of squares is otherwise a sum of mismatches."""
PASSES, LAG_STEP = 8, 1e-6

Rows: TypeAlias = tuple[np.ndarray, np.ndarray]
"""Residuals, and their derivatives with a column for each term."""


class Choices(NamedTuple):
    """What the data do not decide."""

    degree: int = 8
    """That of the second-order flux, as in `triangle`."""
    prior: float = 0.02
    """The cost of the second-order flux: of its root mean square, as a fraction of nu F."""
    higher_ridge: float = 1e-6
    """The cost of each number of `HIGHER`."""
    energy_ridge: float = 1e-3
    """The same for the Hamiltonian's terms in nu^2 and nu^3."""
    poor_mismatch: float = 1e-4
    """A binary with this mismatch counts twice. That trades the median for the worst case."""


def with_flux(fit: Fit, external: Path, choices: Choices) -> Fit:
    """``fit`` with the remaining terms, by Gauss-Newton steps from zero."""
    second_order = triangle("flux", 8, choices.degree, 5, 0)
    terms = [*second_order, *HIGHER, *LAG]
    ridges = np.repeat(
        [SECOND_ORDER_RIDGE, choices.higher_ridge, LAG_RIDGE],
        [len(second_order), len(HIGHER), len(LAG)],
    )
    table, numbers = references.without_spin(external), np.zeros(len(terms))

    def tried() -> Fit:
        return {**fit, **dict(zip(terms, numbers.tolist(), strict=True))}

    for _ in range(PASSES):
        model = with_fit(tried())
        parts = [
            (weight, _comparable(reference(name), tried(), terms, choices.poor_mismatch))
            for name, weight in WEIGHTS.items()
        ]
        parts += [
            (1, _without_spin(table, model, terms)),
            (choices.prior, _second_order_flux(model, terms)),
            (1, (ridges * numbers, np.diag(ridges))),
        ]
        residuals, slopes = (np.concatenate([w * rows[k] for w, rows in parts]) for k in (0, 1))
        numbers = numbers - np.linalg.lstsq(slopes, residuals)[0]
    return tried()


@cache
def reference(name: str) -> Reference:
    """A file of SEOBNRv5HM's spectra, read once."""
    return Reference(name)


def _comparable(spectra: Reference, fit: Fit, terms: list[Term], poor: float) -> Rows:
    """The errors against SEOBNRv5HM. No term moves the orbits or the modes, only dt/dOmega."""
    model, bodies = with_fit(fit), spectra.bodies
    orbit = spectra.orbit(model)
    rate, stability = model.dt_domega(bodies, orbit), model.stability(bodies, orbit)

    def slope_of_log_rate(term: Term) -> np.ndarray:
        if term.quantity == "flux":
            return -series({term: 1.0}, "flux", bodies)[term.power] * orbit.v**term.power
        moved = with_fit({**fit, term: fit[term] + LAG_STEP})
        return (moved.stability(bodies, orbit) / stability - 1) / LAG_STEP

    def column(term: Term) -> np.ndarray:
        slope = slope_of_log_rate(term)
        phase = spectra.aligned(spectra.spectrum_phase(rate * slope))
        mean = np.sum(slope * spectra.weight**2, axis=1, keepdims=True)
        return np.hstack([phase, (slope - mean) / 2 * spectra.weight]).ravel() / np.sqrt(2)

    errors = spectra.residuals(model)
    mismatch = np.minimum(np.sum(errors**2, axis=1), 10 * poor)  # the first steps are far off
    weight = np.repeat(np.sqrt(1 + mismatch / poor), errors.shape[1])
    return weight * errors.ravel(), np.transpose([weight * column(term) for term in terms])


def _without_spin(table: np.ndarray, model: Model, terms: list[Term]) -> Rows:
    """The error of the first post-adiabatic phase, whose mean square is in rad^2."""
    omega = table["omega"]
    error = first_order.phase_rate(model, omega) - table["Q1"]
    slopes = -table["Q0"][:, None] * _flux_slopes(terms, np.cbrt(omega), 0)
    phase = 2 * cumulative_simpson(np.column_stack([error, slopes]), x=np.log(omega), axis=0)
    phase /= np.sqrt(len(phase))
    return phase[:, 0], phase[:, 1:]


def _second_order_flux(model: Model, terms: list[Term]) -> Rows:
    """Its size on the last orbits, at spins that crowd toward 0.99."""
    spins = 1 - np.linspace(np.cbrt(0.01), np.cbrt(1.99), 16) ** 3
    spin, x = (each.ravel() for each in np.meshgrid(spins, np.linspace(0.6, 1, 13)))
    v, norm = x * last_stable_orbit(spin), np.sqrt(x.size)
    return first_order.flux(model, v**3, spin) / norm, _flux_slopes(terms, v, spin) / norm


def _flux_slopes(terms: list[Term], v: np.ndarray, spin: np.ndarray | float) -> np.ndarray:
    """What each term adds to `first_order.flux`."""
    return np.transpose(
        [(x.quantity == "flux" and x.nu == 1) * v**x.power * spin**x.primary for x in terms]
    )
