"""Where Quantities and physical constants enter. Plain numbers are in pycbc's units."""

from math import isfinite, tau
from typing import Any

import astropy.units as u
import numpy as np
from astropy.constants import c, iau2015

from ..errors import invalid
from .rounding import ROUNDING

# LAL's Sun and parsec are those of IAU 2015, whichever constants astropy has been set to.
SOLAR_SECONDS = float(iau2015.GM_sun.value / c.si.value**3)
SOLAR_MEGAPARSECS = float(iau2015.GM_sun.value / c.si.value**2 / (1e6 * iau2015.pc.value))

UNITS = {
    **dict.fromkeys(["mass1", "mass2"], u.Msun),
    **dict.fromkeys(["f_lower", "f_ref", "f_final", "f_upper", "delta_f", "frequencies"], u.Hz),
    **dict.fromkeys(["inclination", "coa_phase", "long_asc_nodes"], u.rad),
    "distance": u.Mpc,
    **dict.fromkeys(["delta_t", "duration", "fspn_duration"], u.s),
}
_NOT_REAL = (bool, np.bool_, np.complexfloating)


def strip(name: str, value: Any) -> Any:
    """A Quantity's value in the parameter's unit. Anything else passes unchanged."""
    if not isinstance(value, u.Quantity):
        return value
    unit = UNITS.get(name, u.one)
    if not value.unit.is_equivalent(unit):
        raise invalid(name, value, f"in a unit of {unit.physical_type}")
    return value.astype(np.result_type(value.dtype, float), copy=False).to_value(unit)


def number(name: str, value: Any) -> float:
    """A finite double, from any scalar, numeric string or Quantity."""
    if type(value) is not float:
        value = strip(name, value)
        try:
            if isinstance(value, _NOT_REAL) or (isinstance(value, np.ndarray) and value.ndim):
                raise TypeError
            value = float(value)
        except (TypeError, ValueError, OverflowError):
            raise invalid(name, value, "a single real number") from None
    if not isfinite(value):
        raise invalid(name, value, "finite")
    return value


def require_radians(name: str, angle: float) -> None:
    """Refuse an angle that was typed or tabulated in degrees, as far as its size can tell."""
    if abs(angle) > tau * (1 + ROUNDING):
        raise invalid(name, angle, "in radians, and within a turn of zero")


def require_units(parameters: dict[str, Any]) -> None:
    """Refuse a bare number where a unit is needed. Angles and zeros need none."""
    for name, unit in UNITS.items():
        value = parameters.get(name)
        if value is None or isinstance(value, u.Quantity) or unit is u.rad:
            continue
        if not (isinstance(value, int | float) and value == 0):
            raise invalid(name, value, f"an astropy Quantity, such as a number times u.{unit}")
