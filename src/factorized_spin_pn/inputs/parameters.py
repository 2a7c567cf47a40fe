"""Check the keywords of a request, and turn them into a `Binary`."""

from collections.abc import Mapping
from typing import Any

from ..errors import invalid
from ..inspiral.binary import Binary
from ..theory.model import KERR_SPINS
from ..theory.models import MODELS, Variant
from ..theory.resummation import RESUMMATIONS
from .matter import checked_matter
from .spellings import choice, is_unset, selected_modes
from .units import SOLAR_MEGAPARSECS, SOLAR_SECONDS, number

OPTIONS = {
    "model": tuple(MODELS),
    "resummation": RESUMMATIONS,
    "kerr_spin": tuple(KERR_SPINS),
    "taper": ("start", "end", "startend"),
}
TOTAL_MASS = (0.01, 1e10)
MAX_MASS_RATIO = 1e6
DISTANCE = (1e-60, 1e60)

_ROUNDING = 1 + 1e-6  # a bank's single precision must not push a limit out of range


def checked_binary(given: Mapping[str, Any], prefix: str = "", merger: bool = False) -> Binary:
    """The binary that some keywords describe. The names in `OPTIONS` carry the ``prefix``."""
    mass1, mass2 = positive(given, "mass1"), positive(given, "mass2")
    _check_masses(mass1, mass2)
    distance = optional(given, "distance", 1.0)
    if not DISTANCE[0] <= distance <= DISTANCE[1]:
        raise invalid("distance", distance, "positive, from {:g} to {:g} Mpc".format(*DISTANCE))
    model, resummation, kerr_spin, taper = [
        choice(prefix + name, given.get(prefix + name), words) for name, words in OPTIONS.items()
    ]
    default = Variant()
    matter = checked_matter(given, model or default.name)
    return Binary(
        mass1,
        mass2,
        _spin(given, "spin1z"),
        _spin(given, "spin2z"),
        distance,
        optional(given, "inclination"),
        optional(given, "coa_phase"),
        optional(given, "long_asc_nodes"),
        frequency_or_zero(given, "f_ref"),
        selected_modes(given.get("mode_array"), given.get("ell_max")),
        Variant(
            model or default.name,
            resummation or default.resummation,
            kerr_spin or default.kerr_spin,
            matter=bool(matter),
        ),
        taper,
        seconds=(mass1 + mass2) * SOLAR_SECONDS,
        strain_scale=mass1 * mass2 / (mass1 + mass2) * SOLAR_MEGAPARSECS / distance,
        matter=matter,
    )


def positive(given: Mapping[str, Any], name: str) -> float:
    """A number that must be given, and be above zero."""
    if given.get(name) is None:
        raise invalid(name, None, "given, as a positive number")
    value = number(name, given[name])
    if value <= 0:
        raise invalid(name, value, "positive")
    return value


def optional(given: Mapping[str, Any], name: str, default: float = 0.0) -> float:
    """A number that may be left unset."""
    value = given.get(name)
    return default if type(value) is not float and is_unset(value) else number(name, value)


def frequency_or_zero(given: Mapping[str, Any], name: str) -> float:
    """A frequency for which zero asks for the default."""
    value = optional(given, name)
    if value < 0:
        raise invalid(name, value, "a positive frequency, or 0 for the default")
    return value


def _spin(given: Mapping[str, Any], name: str) -> float:
    value = optional(given, name)
    if abs(value) > 1:
        raise invalid(name, value, "from -1 to 1")
    return value


def _check_masses(mass1: float, mass2: float) -> None:
    light, heavy = (mass1, mass2) if mass1 < mass2 else (mass2, mass1)
    if not TOTAL_MASS[0] / _ROUNDING <= light + heavy <= TOTAL_MASS[1] * _ROUNDING:
        allowed = "from {:g} to {:g} solar masses".format(*TOTAL_MASS)
        if heavy > 1e25:
            allowed += "; is a mass in kilograms?"
        raise invalid("mass1 + mass2", mass1 + mass2, allowed)
    if heavy > light * MAX_MASS_RATIO * _ROUNDING:
        allowed = f"a mass ratio from {1 / MAX_MASS_RATIO:g} to {MAX_MASS_RATIO:g}"
        raise invalid("mass1 / mass2", mass1 / mass2, allowed)
