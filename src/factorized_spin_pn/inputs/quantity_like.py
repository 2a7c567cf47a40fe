"""Turn whatever carries a unit into an astropy Quantity, since NumPy would drop the unit."""

from datetime import timedelta
from typing import Any

import astropy.units as u
import numpy as np

from ..errors import invalid

_BARE = frozenset([float, int, np.float64, np.float32, str, type(None)])


def as_quantity(name: str, value: Any) -> Any:
    """Return a Quantity if the value carries a unit in any form, and otherwise the value itself.

    The forms are a table's column or NDData, a list of Quantities, a unit alone, a time
    difference, and the arrays of pint, unyt and xarray.
    """
    if type(value) in _BARE or isinstance(value, u.Quantity):
        return value
    if type(value) is np.ndarray and value.dtype.kind in "fiu":
        return value
    if isinstance(value, list | tuple):
        return _from_items(name, value, value)
    if isinstance(value, u.UnitBase):
        return 1.0 * value
    if hasattr(value, "sec"):  # astropy's TimeDelta
        return value.sec * u.s
    kind = getattr(getattr(value, "dtype", None), "kind", None)
    if isinstance(value, timedelta) or kind == "m":
        return np.asarray(value, "m8") / np.timedelta64(1, "s") * u.s
    if isinstance(getattr(value, "unit", None), u.UnitBase | u.FunctionUnitBase):
        return _with_unit(name, value, getattr(value, "data", value), value.unit)
    if kind == "O":
        return _from_items(name, value, np.ravel(value).tolist(), np.shape(value))
    if not is_pandas(value) and getattr(value, "units", None) is not None:
        unit = str(value.units).replace("dimensionless", "")
        return _with_unit(name, value, getattr(value, "magnitude", value), unit)
    return value


def is_pandas(value: Any) -> bool:
    """Return whether the value is a pandas container, which cannot hold a unit."""
    return type(value).__module__.partition(".")[0] == "pandas"


def _with_unit(name: str, value: Any, numbers: Any, unit: Any) -> u.Quantity:
    if np.any(getattr(value, "mask", False)):
        raise invalid(name, value, "an array in which nothing is masked")
    try:
        return u.Quantity(np.asarray(numbers), u.Unit(unit), subok=True)  # dex needs a subclass
    except (TypeError, ValueError):
        raise invalid(name, value, f"numbers in a unit that astropy knows, not '{unit}'") from None


def _from_items(name: str, value: Any, items: Any, shape: tuple[int, ...] | None = None) -> Any:
    if _BARE.issuperset(map(type, items)):
        return value
    items = [as_quantity(name, item) for item in items]
    if not any(isinstance(item, u.Quantity) for item in items):
        return value
    try:
        quantity = u.Quantity(items)
    except (TypeError, ValueError):
        raise invalid(name, value, "an array whose items all have units of one kind") from None
    return quantity if shape is None else quantity.reshape(shape + quantity.shape[1:])
