"""The public calls for spheroidal harmonics."""

from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from ..theory.series import evaluate
from . import domain as checked
from . import spheroidal


def spheroidal_mode(ell: int, m: int, v: ArrayLike, spin: ArrayLike) -> Any:
    """The Taylor-expanded amplitude Z-hat_lm, in spheroidal harmonics (Appendix A)."""
    each, (v, q) = checked.mode(ell, m), checked.orbit(v, spin)
    value = evaluate(spheroidal.spheroidal_series(each, v, q).whole, v) + 0 * q
    return value if m > 0 else np.conj(value)


def mixing(ell: int, ell_spherical: int, m: int, a_omega: ArrayLike) -> Any:
    """The coefficient of a spherical harmonic in the spheroidal harmonic (l, m), to (a omega)^2.

    This is Eq. StoY, for any l. For a circular orbit, ``a_omega`` is m spin v^3.
    """
    checked.mode(ell, m, checked.ANY_ELL)
    checked.mode(ell_spherical, m, checked.ANY_ELL, "ell_spherical")
    series = spheroidal.mixing_series(int(ell), int(ell_spherical), int(m))
    return evaluate(series, checked.finite("a_omega", a_omega))
