"""Translate gwsignal's parameters into ours."""

from ast import literal_eval
from collections.abc import Iterator
from typing import Any

import astropy.units as u
from lalsimulation.gwsignal.core import parameter_conventions

from ..errors import invalid
from ..inputs.keywords import lack, pycbc_name
from ..inputs.parameters import frequency_or_zero, optional, positive
from ..inputs.quantity_like import as_quantity
from ..inputs.units import missing_unit, number
from ..inputs.unsupported import refuse_if_lacked
from ..parameter_table import BODIES, DEFORMABILITIES, DEVIATIONS

_UNITS = {
    **dict.fromkeys(["mass1", "mass2"], u.Msun),
    **dict.fromkeys(["f22_start", "f22_ref", "f_max", "deltaF"], u.Hz),
    **dict.fromkeys(["inclination", "phi_ref", "longAscNodes"], u.rad),
    "distance": u.Mpc,
    "deltaT": u.s,
}
_RENAMED = {
    name: pycbc_name(name) or name
    for name in (
        "phi_ref",
        "longAscNodes",
        "lmax",
        "ModeArray",
        "dQuadMon1",
        "dQuadMon2",
        "dchiMinus2",
    )
}
_OPTIONS = ("model", "resummation", "kerr_spin", "dQuadMon1", "dQuadMon2")
_READ = {
    *_UNITS,
    *_RENAMED,
    *_OPTIONS,
    *BODIES,
    *DEFORMABILITIES,
    *DEVIATIONS,
    *("condition", "lmax_nyquist"),
}
_BY_MODE = {"domega_dict": "domega", "dtau_dict": "dtau"}  # pyseobnr's form, as in {"2,2": 0.1}
# A circular orbit has no periastron. The other two name the class, for LAL's ExternalPython.
_IGNORED = ("meanPerAno", "module", "object")
_DEFAULTS = {"f22_start": 20.0, "f22_ref": 20.0, "deltaF": 1 / 16, "condition": 0}  # gwsignal's


def translated(parameters: dict[str, Any], approximant: str) -> dict[str, Any]:
    """Return plain numbers in pycbc's units.

    The binary's parameters get pycbc's names, and those of the sampling keep gwsignal's.
    """
    given: dict[str, Any] = {**_DEFAULTS, "model": None}
    for name, value in _flattened(parameters):
        if name not in _READ:
            _refuse_request(name, value, approximant)
        elif value is not None:
            ours, plain = _RENAMED.get(name, name), _plain(name, value)
            given[ours] = _either(ours, given.get(ours), plain) if ours in DEVIATIONS else plain
    if given["condition"] not in (0, 1):
        raise invalid("condition", given["condition"], "0 or 1")
    # Up to this l, pyseobnr refuses a ringdown above the Nyquist frequency. Ours fade out there.
    if optional(given, "lmax_nyquist") % 1:
        raise invalid("lmax_nyquist", given["lmax_nyquist"], "a whole number")
    given["f_ref"] = frequency_or_zero(given, "f22_ref") or positive(given, "f22_start")
    return given


def _flattened(parameters: dict[str, Any]) -> Iterator[tuple[str, Any]]:
    for name, value in parameters.items():
        if name in _BY_MODE and isinstance(value, dict):
            for mode, x in value.items():
                yield _BY_MODE[name] + "".join(filter(str.isdigit, str(mode))) + "0", x
        else:
            yield name, value


def _either(name: str, earlier: float | None, value: Any) -> float:
    """Return a deviation that may come in two forms, of which one may be left at zero."""
    later = optional({name: value}, name)
    if earlier and later and earlier != later:
        raise invalid(name, later, f"given once, and it is also given as {earlier}")
    return earlier or later


def _plain(name: str, value: Any) -> Any:
    if name == "ModeArray" and isinstance(value, str) and value.startswith("["):
        return _parse_mode_array(value)
    if name not in _UNITS:
        return value
    unit, value = _UNITS[name], as_quantity(name, value)
    if not (isinstance(value, u.Quantity) and value.unit.is_equivalent(unit)):
        raise missing_unit(name, value, unit)
    return number(name, value.astype(float).to_value(unit))


def _parse_mode_array(text: str) -> Any:
    """Read modes in LAL's own notation, such as "[(2,+2),(3,-3)]"."""
    try:
        return literal_eval(text)
    except (SyntaxError, ValueError):
        raise invalid("ModeArray", text, 'a list such as "[(2,+2),(3,+3)]"') from None


def _refuse_request(name: str, value: Any, approximant: str) -> None:
    """Raise unless a parameter that we do not read asks for nothing."""
    if name == "approximant":
        if value != approximant:
            raise invalid(name, value, f"{approximant!r}: this generator makes no other")
    elif lack(name):
        refuse_if_lacked(name, value)
    elif pycbc_name(name) in DEVIATIONS:
        raise invalid(name, value, f"given as {pycbc_name(name)} in gwsignal")
    elif name not in parameter_conventions.full_parameter_list and name not in _IGNORED:
        allowed = f"left out: beyond gwsignal's parameters there are {', '.join(_OPTIONS)}"
        raise invalid(name, value, allowed)
    elif name not in _IGNORED and optional({name: getattr(value, "value", value)}, name):
        raise invalid(name, value, f"0 or left out: {approximant} does not read it")
