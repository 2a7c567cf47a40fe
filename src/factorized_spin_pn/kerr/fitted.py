"""The rho^f modes and flux with their remainders from the Teukolsky equation."""

import numpy as np

from ..models import teukolsky_fit as fit
from ..theory.series import Mode, Real
from . import geodesics, resummed


def mode(each: Mode, v: Real, q: Real, source: str) -> Real:
    """The complex h-hat_lm. The choice of source matters only for the unfitted modes."""
    if each[0] > fit.FITTED_ELL:
        return resummed.mode(each, v, q, "rho_f", source, None)
    form, x = (each, v, q, "rho_f", "L", None), _isco_fraction(v, q)
    size = 1 + fit.added_amplitude(each, x, q) / resummed.residual(*form)
    return resummed.mode(*form) * size * np.exp(1j * fit.added_phase(each, x, q))


def flux(v: Real, q: Real) -> Real:
    """The flux to infinity."""
    return resummed.flux(v, q, "rho_f", "L", None) * fit.flux_factor(_isco_fraction(v, q), q)


def horizon_flux(v: Real, q: Real) -> Real:
    """The flux into the horizon."""
    return fit.horizon_flux(v, 1, q, fit.added_absorption(_isco_fraction(v, q), q))


def _isco_fraction(v: Real, q: Real) -> Real:
    return v / geodesics.last_stable_orbit(q)
