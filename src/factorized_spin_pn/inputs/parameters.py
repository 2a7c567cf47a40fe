"""Check the keywords of a request, and turn them into a `Binary`."""

import sys
from collections.abc import Mapping, Sequence
from math import inf, ulp
from typing import Any, NamedTuple

import numpy as np

from ..errors import invalid, out_of_domain
from ..sampling.binary import Binary
from ..theory.series import Real
from .matter import checked_matter
from .options import MAX_MASS_RATIO, Choices, checked_choices, warn_of_default_model
from .rounding import ROOT_ROUNDING, ROUNDING, onto_limits
from .spellings import is_unset
from .units import SOLAR_MEGAPARSECS, SOLAR_SECONDS, number


class Range(NamedTuple):
    """A range gives the values that a parameter may have, and its default."""

    low: float
    high: float
    default: float | None
    allowed: str


_LARGEST = sys.float_info.max
POSITIVE = Range(ulp(0), _LARGEST, None, "positive")
FREQUENCY = Range(0, _LARGEST, 0.0, "a positive frequency, or 0 for the default")
DURATION = Range(ulp(0), _LARGEST, inf, "a positive time, or unset for the whole signal")
RANGES = {
    **dict.fromkeys(["mass1", "mass2"], POSITIVE),
    **dict.fromkeys(["spin1z", "spin2z"], Range(-1, 1, 0.0, "from -1 to 1")),
    "distance": Range(1e-60, 1e60, 1.0, "positive, from 1e-60 to 1e+60 Mpc"),
    **dict.fromkeys(
        ["inclination", "coa_phase", "long_asc_nodes"], Range(-_LARGEST, _LARGEST, 0.0, "finite")
    ),
    "f_ref": FREQUENCY,
}
"""These are the first fields of a `Binary`, in order."""
TOTAL_MASS = (0.01, 1e10)

_MASS_MARGIN = 1 + ROOT_ROUNDING  # nothing happens at these limits, so no mass is moved
_PLAIN = frozenset([float, int, np.float64])
_BOUNDS = [(name, float(x.low), float(x.high)) for name, x in RANGES.items()]


def checked_binary(
    given: Mapping[str, Any], prefix: str = "", merger: bool = False, quiet: bool = False
) -> Binary:
    """Return the binary that some keywords describe. The names in `OPTIONS` carry the ``prefix``.

    Unless it is ``quiet``, it warns of a mass ratio that is too large for the default model.
    """
    numbers = []
    for name, low, high in _BOUNDS:
        value: Any = given.get(name)
        is_usual = type(value) in _PLAIN and low <= value <= high
        numbers.append(float(value) if is_usual else _within(RANGES[name], name, value))
    choices = checked_choices(given, prefix, merger)
    matter = checked_matter(given, choices.variant.name)
    if choices.greatest_spin < 1:
        _check_heavier_spin(numbers, choices)
    if not masses_are_allowed(numbers[0], numbers[1], choices.warning_ratio):
        if not masses_are_allowed(numbers[0], numbers[1], choices.greatest_ratio):
            raise _wrong_masses(numbers[0], numbers[1], choices.greatest_ratio)
        if not (matter or quiet) and takes_model(given, prefix):
            warn_of_default_model()
    return make_binary(numbers, matter, choices)


def takes_model(given: Mapping[str, Any], prefix: str = "") -> bool:
    """Return whether the call has an option for the model, which `remnant` does not."""
    return bool(prefix) or "model" in given


def make_binary(numbers: Sequence[Real], matter: tuple[Real, ...], choices: Choices) -> Binary:
    """Return the binary with these values of `RANGES` and `MATTER`, as floats or arrays."""
    mass1, mass2, distance = numbers[0], numbers[1], numbers[4]
    modes, variant, taper, ending = choices[:4]
    seconds = (mass1 + mass2) * SOLAR_SECONDS
    strain_scale = mass1 * mass2 / (mass1 + mass2) * SOLAR_MEGAPARSECS / distance
    if matter:
        variant = variant._replace(matter=True)
    return Binary._make((*numbers, modes, variant, taper, seconds, strain_scale, matter, ending))


def masses_are_allowed(mass1: Real, mass2: Real, greatest_ratio: float) -> Any:
    """Return whether the total mass and the mass ratio are in range, elementwise."""
    total, ratio = mass1 + mass2, greatest_ratio * _MASS_MARGIN
    is_in_range = (total >= TOTAL_MASS[0] / _MASS_MARGIN) & (total <= TOTAL_MASS[1] * _MASS_MARGIN)
    return is_in_range & (mass1 <= mass2 * ratio) & (mass2 <= mass1 * ratio)


def positive(given: Mapping[str, Any], name: str) -> float:
    """Return a parameter that must be given, and must be positive."""
    return _within(POSITIVE, name, given.get(name))


def frequency_or_zero(given: Mapping[str, Any], name: str) -> float:
    """Return a frequency, or zero if it is to have its default."""
    return _within(FREQUENCY, name, given.get(name))


def duration_or_inf(given: Mapping[str, Any], name: str) -> float:
    """Return the duration of a time series in seconds, or infinity for the whole signal."""
    return _within(DURATION, name, given.get(name))


def start_or_zero(given: Mapping[str, Any], duration: float) -> float:
    """Return the ``f_lower`` of a time series, or zero if it starts a ``duration`` before t = 0."""
    if duration < inf:
        return frequency_or_zero(given, "f_lower")
    if given.get("f_lower") is None:
        raise invalid("f_lower", None, "given as a positive frequency, unless a duration is")
    return positive(given, "f_lower")


def optional(given: Mapping[str, Any], name: str, default: float = 0.0) -> float:
    """Return a number, or the default if it is unset."""
    value = given.get(name)
    return default if type(value) is not float and is_unset(value) else number(name, value)


def _within(allowed: Range, name: str, given: Any) -> float:
    if allowed.default is None:
        if given is None:
            raise invalid(name, None, "given, as a positive number")
    elif type(given) is not float and is_unset(given):
        return allowed.default
    value = number(name, given)
    if not allowed.low <= value <= allowed.high:
        value = float(onto_limits(value, allowed.low, allowed.high))
        if not allowed.low <= value <= allowed.high:
            raise invalid(name, value, allowed.allowed)
    return value


def _check_heavier_spin(numbers: Sequence[float], choices: Choices) -> None:
    masses, spins, limit = numbers[:2], numbers[2:4], choices.greatest_spin
    for name, mass, spin in zip(("spin1z", "spin2z"), masses, spins, strict=True):
        if mass == max(masses) and abs(spin) > limit * (1 + ROUNDING):
            allowed = f"from {-limit} to {limit} for the heavier body in the model"
            raise out_of_domain(name, spin, f"{allowed} {choices.variant.name!r}")


def _wrong_masses(mass1: float, mass2: float, greatest_ratio: float) -> ValueError:
    if masses_are_allowed(mass1, mass2, np.inf):
        allowed = f"a mass ratio from {1 / greatest_ratio:g} to {greatest_ratio:g}"
        if masses_are_allowed(mass1, mass2, MAX_MASS_RATIO):
            allowed += "; FactorizedSpinPN, or merger=False, gives the inspiral of this binary"
        return out_of_domain("mass1 / mass2", mass1 / mass2, allowed)
    allowed = "from {:g} to {:g} solar masses".format(*TOTAL_MASS)
    if max(mass1, mass2) > 1e25:
        return invalid("mass1 + mass2", mass1 + mass2, allowed + "; is a mass in kilograms?")
    return out_of_domain("mass1 + mass2", mass1 + mass2, allowed)
