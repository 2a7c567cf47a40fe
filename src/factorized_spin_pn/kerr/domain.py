"""Check the arguments of `kerr`, and name the first value that is outside the domain."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from ..errors import invalid
from ..inputs.units import strip
from ..models.teukolsky_fit import GREATEST_SPIN
from ..theory.bodies import Bodies
from ..theory.factors import ELL_MAX, parity
from ..theory.series import Mode
from . import geodesics

ANY_ELL = 500
"""The limit for closed forms. Far beyond it, powers of the mass fractions underflow."""
_LEAST_V = 1e-100  # so that v^3 does not underflow
_ROUNDING = 1 + 1e-5  # a limit that is quoted to six digits is still inside


def finite(name: str, value: Any) -> Any:
    """Finite doubles."""
    values = _real(name, value)
    _require(name, values, np.isfinite(values), "finite")
    return values


def spin(name: str, value: Any) -> Any:
    """Dimensionless spins."""
    values = _real(name, value)
    _require(name, values, abs(values) <= 1, "from -1 to 1")
    return values


def orbit(v: Any, q: Any) -> tuple[Any, Any]:
    """The v and spin of circular orbits that exist."""
    v, q = finite("v", v), spin("spin", q)
    _require("v", v, v >= _LEAST_V, f"positive (at least {_LEAST_V})")
    ring = geodesics.light_ring(q)
    with np.errstate(invalid="ignore", divide="ignore"):  # rounding decides right at the ring
        outside = (v < ring) & np.isfinite(geodesics.sources(v, q)[0])
    if not outside.all():
        v, q, ring = (x[~outside][0] for x in np.broadcast_arrays(v, q, ring))
        raise invalid("v", v, f"below {ring}, the light ring for spin = {q}")
    return v, q


def fitted_orbit(v: Any, q: Any) -> tuple[Any, Any]:
    """The v and spin of orbits that the fit to the Teukolsky equation covers."""
    v, q = finite("v", v), _real("spin", q)
    allowed = f"from {-GREATEST_SPIN} to {GREATEST_SPIN}, the range of the Teukolsky fit"
    _require("spin", q, abs(q) <= GREATEST_SPIN * _ROUNDING, allowed)
    last = geodesics.last_stable_orbit(q)
    beyond = v > last * _ROUNDING
    if beyond.any():
        v, q, last = (x[beyond][0] for x in np.broadcast_arrays(v, q, last))
        allowed = f"at most {last}, the last stable orbit for spin = {q}, where the fit ends"
        raise invalid("v", v, allowed)
    return orbit(v, q)


def mode(ell: Any, m: Any, ell_max: int = ELL_MAX, name: str = "ell") -> Mode:
    """(l, |m|) of a mode that exists."""
    if not (_is_whole(ell) and 2 <= ell <= ell_max):
        raise invalid(name, ell, f"a whole number from 2 to {ell_max}")
    if not (_is_whole(m) and 1 <= abs(m) <= ell):
        raise invalid("m", m, f"a whole number with 1 <= |m| <= {name} = {ell}")
    return int(ell), int(abs(m))


def mode_of_parity(ell: Any, m: Any, wanted: int) -> Mode:
    """(l, |m|) for any l, where l + m is odd (1) or even (0)."""
    indices = mode(ell, m, ANY_ELL)
    if parity(*indices) != wanted:
        raise invalid("ell + m", ell + m, "odd" if wanted else "even")
    return indices


def options(resummation: Any, allowed: Sequence[str], source: Any, orders: Any) -> None:
    """Check the choice of resummation."""
    for name, value, words in (("resummation", resummation, allowed), ("source", source, "LH")):
        if value not in tuple(words):
            raise invalid(name, value, "one of " + ", ".join(map(repr, words)))
    if orders is None:
        return
    if resummation != "pade":
        raise invalid("orders", orders, "None, unless resummation is 'pade'")
    is_pair = isinstance(orders, tuple | list) and len(orders) == 2
    if not (is_pair and all(_is_whole(n) and n >= 0 for n in orders)):
        raise invalid("orders", orders, "two whole degrees, such as (4, 4)")


def bodies(mass_ratio: Any, spin1: Any, spin2: Any) -> Bodies:
    """The bodies of any mass ratio, a test particle's included."""
    ratio = _real("mass_ratio", mass_ratio)
    _require("mass_ratio", ratio, ratio >= 0, "from 0 to infinity")
    with np.errstate(divide="ignore"):
        fractions = 1 / (1 + 1 / ratio), 1 / (1 + ratio)
    return Bodies(*fractions, spin("spin1", spin1), spin("spin2", spin2))


def divisor(mass_factor: Any, m: int) -> Any:
    """A Newtonian mass factor that is not zero."""
    if np.any(mass_factor == 0):
        raise invalid("mass_ratio", 1, f"another value for m = {m}, unless weighted=True")
    return mass_factor


def _real(name: str, value: Any) -> Any:
    values = np.asarray(strip(name, value))
    if values.dtype.kind not in "fiu":
        raise invalid(name, value, "real")
    return values.astype(float, copy=False)


def _require(name: str, values: Any, good: Any, allowed: str) -> None:
    if not np.all(good):
        raise invalid(name, values[~good][0], allowed)


def _is_whole(value: Any) -> bool:
    number = np.asarray(value)
    return number.ndim == 0 and number.dtype.kind in "fiu" and float(number).is_integer()
