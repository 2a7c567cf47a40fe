"""Convert Quantities to plain numbers in pycbc's units, and define the physical constants."""

from math import isfinite, tau
from typing import Any

import astropy.units as u
import numpy as np
from astropy.constants import c, iau2015

from ..errors import invalid
from ..parameter_table import PARAMETERS
from .quantity_like import as_quantity, is_pandas
from .rounding import ROUNDING

# LAL's Sun and parsec are those of IAU 2015, whichever constants astropy has been set to.
SOLAR_SECONDS = float(iau2015.GM_sun.value / c.si.value**3)
SOLAR_MEGAPARSECS = float(iau2015.GM_sun.value / c.si.value**2 / (1e6 * iau2015.pc.value))

UNITS = {
    **{name: parameter.unit for name, parameter in PARAMETERS.items() if parameter.unit != u.one},
    **dict.fromkeys(["f_lower", "f_final", "f_upper", "delta_f", "frequencies"], u.Hz),
    **dict.fromkeys(["delta_t", "duration", "fspn_duration"], u.s),
}
_ALL_UNITS = UNITS | {  # with bilby's names
    **dict.fromkeys(["mass_1", "mass_2"], u.Msun),
    **dict.fromkeys(["minimum_frequency", "maximum_frequency", "reference_frequency"], u.Hz),
    **dict.fromkeys(["theta_jn", "phase", "tilt_1", "tilt_2", "spin1_polar", "spin2_polar"], u.rad),
    "luminosity_distance": u.Mpc,
}
_NOT_REAL = (bool, np.bool_, np.complexfloating)


def strip(name: str, value: Any) -> Any:
    """Convert a value with a unit to numbers in the parameter's unit. Others pass unchanged."""
    value = as_quantity(name, value)
    if not isinstance(value, u.Quantity):
        return value
    unit = _ALL_UNITS.get(name, u.one)
    if value.unit is not unit and not value.unit.is_equivalent(unit):
        raise invalid(name, value, f"in a unit of {unit.physical_type}")
    return value.astype(np.result_type(value.dtype, float), copy=False).to_value(unit)


def number(name: str, value: Any) -> float:
    """Convert any scalar, numeric string or Quantity to a finite float."""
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
        if value is None or isinstance(value, u.Quantity):
            continue
        if unit is u.rad:
            if is_pandas(value) and _is_in_degrees(as_quantity(name, value)):
                raise missing_unit(name, value, u.deg)
        elif not (_is_zero(value) or isinstance(as_quantity(name, value), u.Quantity)):
            raise missing_unit(name, value, unit)


def missing_unit(name: str, value: Any, unit: u.UnitBase) -> ValueError:
    """Return the error for a value that lacks a unit of this kind."""
    spelt = "u.Msun" if unit is u.Msun else f"u.{unit}"
    if is_pandas(value):
        spelt = "u.rad or values.to_numpy() * u.deg" if unit is u.deg else spelt
        return ValueError(
            f"{name} is a pandas {type(value).__name__}, but it must be an astropy Quantity. "
            f"pandas drops units, even when multiplied by one, so give values.to_numpy() * {spelt}"
        )
    return invalid(name, value, f"an astropy Quantity, such as a number times {spelt}")


def _is_zero(value: Any) -> bool:
    return isinstance(value, int | float) and value == 0


def _is_in_degrees(angles: Any) -> bool:
    """Return whether bare angles exceed 2 pi, which suggests that they were in degrees."""
    if isinstance(angles, u.Quantity) or (values := np.asarray(angles)).dtype.kind not in "fiu":
        return False
    return bool((abs(values) > tau * (1 + ROUNDING)).any())
