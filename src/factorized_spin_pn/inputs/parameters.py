"""Check the keywords of a request, and turn them into a `Binary`."""

from collections.abc import Mapping, Sequence
from math import inf
from typing import Any

import numpy as np

from ..errors import invalid, out_of_domain
from ..parameter_table import COMMON, DEVIATIONS, FREQUENCY, POSITIVE, Range
from ..sampling.binary import Binary
from ..theory.series import Real
from .domain import is_inside, refuse_lacking, why_outside
from .matter import checked_matter
from .options import Choices, checked_choices, warn_of_default_model
from .rounding import onto_limits
from .spellings import is_unset
from .units import SOLAR_MEGAPARSECS, SOLAR_SECONDS, number

DURATION = POSITIVE._replace(default=inf, words="a positive time, or unset for the whole signal")

_PLAIN = frozenset([float, int, np.float64])
_BOUNDS = [(name, float(x.range.low), float(x.range.high)) for name, x in COMMON.items()]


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
        numbers.append(float(value) if is_usual else _within(COMMON[name].range, name, value))
    choices = checked_choices(given, prefix, merger)
    matter, deviations = checked_matter(given, choices), checked_deviations(given)
    if deviations:
        refuse_lacking(deviations, choices)
    if not is_inside(numbers, choices.warning_ratio, choices.greatest_spin):
        if not is_inside(numbers, choices.greatest_ratio, choices.greatest_spin):
            raise why_outside(numbers, choices, takes_model(given, prefix))
        if not quiet and takes_model(given, prefix):
            warn_of_default_model()
    return make_binary(numbers, matter, deviations, choices)


def checked_deviations(given: Mapping[str, Any]) -> dict[str, float]:
    """Return the deviations from general relativity that are not zero."""
    try:
        if not any(map(given.get, DEVIATIONS)):
            return {}
    except (TypeError, ValueError):  # neither an array nor a Quantity has a truth
        pass
    names = (name for name in DEVIATIONS if given.get(name) is not None)
    values = {name: _within(DEVIATIONS[name].range, name, given[name]) for name in names}
    return {name: value for name, value in values.items() if value}


def takes_model(given: Mapping[str, Any], prefix: str = "") -> bool:
    """Return whether the call has an option for the model, which `remnant` does not."""
    return bool(prefix) or "model" in given


def make_binary(
    numbers: Sequence[Real], matter: dict[str, Real], deviations: dict[str, Real], choices: Choices
) -> Binary:
    """Return the binary with these values, as floats or arrays. The ``numbers`` are `COMMON`."""
    mass1, mass2, distance = numbers[0], numbers[1], numbers[4]
    modes, variant, taper, ending = choices[:4]
    seconds = (mass1 + mass2) * SOLAR_SECONDS
    strain_scale = mass1 * mass2 / (mass1 + mass2) * SOLAR_MEGAPARSECS / distance
    if matter:
        variant = variant._replace(matter=True)
    if deviations:
        variant = variant._replace(deviations=tuple(deviations))
    scales = seconds, strain_scale
    return Binary._make((*numbers, modes, variant, taper, *scales, matter, deviations, ending))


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
            raise (out_of_domain if allowed.physical else invalid)(name, value, allowed.allowed)
    return value
