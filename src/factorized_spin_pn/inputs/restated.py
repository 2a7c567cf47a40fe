"""Refuse a column that restates a parameter, and disagrees with it.

pycbc converts none of these, so one that stands alone is a request that would be lost. Zero and
NaN are placeholders. Restated masses are not checked, since the masses cannot be left out. A
restated angle or distance only warns, since pycbc's likelihoods replace those and leave their
columns stale.
"""

from collections.abc import Callable, Collection, Mapping
from contextlib import suppress
from functools import partial
from math import isclose, isfinite, pi
from numbers import Number
from typing import Any, NamedTuple

from ..errors import invalid, warn_once
from ..parameter_table import BODIES, COMMON, PARAMETERS
from .keywords import pycbc_name
from .parameters import optional, positive
from .rounding import ROOT_ROUNDING, ROUNDING
from .spellings import is_unset, selected_modes
from .units import strip

_PRINTED_ROUNDING = 6e-3  # a spin that was derived from others, and printed to two decimals
_OF_MODES = ("mode_array", "ell_max")


class _Body(NamedTuple):
    """A body has its fraction of the total mass, its aligned spin and its tidal deformability."""

    x: float
    spin: float
    deformability: float


def _chi_eff(one: _Body, two: _Body) -> float:
    return one.x * one.spin + two.x * two.spin


def _lambda_tilde(one: _Body, two: _Body) -> float:
    return 16 / 13 * sum((12 - 11 * body.x) * body.x**4 * body.deformability for body in (one, two))


def _delta_lambda_tilde(one: _Body, two: _Body) -> float:
    """Compute `pycbc.conversions.delta_lambda_tilde`, which itself is as slow as a waveform."""
    heavy, light = _by_mass(one, two)
    eta = one.x * two.x
    of_sum = (heavy.x - light.x) * (1319 - 13272 * eta + 8944 * eta**2)
    of_difference = 1319 - 15910 * eta + 32850 * eta**2 + 3380 * eta**3
    return (
        of_sum * (one.deformability + two.deformability)
        + of_difference * (heavy.deformability - light.deformability)
    ) / 2638


def _by_direction(body: _Body, aligned: float, opposed: float) -> float | None:
    return None if abs(body.spin) < ROUNDING else aligned if body.spin > 0 else opposed


def _any_spin_combination(one: _Body, two: _Body) -> float | None:
    """Authors define these in several ways, so require only that they vanish without spin."""
    return None if one.spin or two.spin else 0.0


def _by_mass(one: _Body, two: _Body) -> tuple[_Body, _Body]:
    return (one, two) if one.x >= two.x else (two, one)


# The value that the two bodies give to each column, or None if any will do.
_Formula = Callable[[_Body, _Body], float | None]
_OF_SPINS: dict[str, _Formula] = {
    "spin1z": lambda one, two: one.spin,
    "spin2z": lambda one, two: two.spin,
    "spin1_a": lambda one, two: abs(one.spin),
    "spin2_a": lambda one, two: abs(two.spin),
    "spin1_polar": lambda one, two: _by_direction(one, 0, pi),
    "spin2_polar": lambda one, two: _by_direction(two, 0, pi),
    "cos_tilt_1": lambda one, two: _by_direction(one, 1, -1),
    "cos_tilt_2": lambda one, two: _by_direction(two, 1, -1),
    "spin_pz": lambda one, two: _by_mass(one, two)[0].spin,
    "spin_sz": lambda one, two: _by_mass(one, two)[1].spin,
    "chi_eff": _chi_eff,
    **dict.fromkeys(["chi_a", "chi_s"], _any_spin_combination),
}
_OF_TIDES: dict[str, _Formula] = {
    "lambda1": lambda one, two: one.deformability,
    "lambda2": lambda one, two: two.deformability,
    "lambda_tilde": _lambda_tilde,
    "lambda_symmetric": lambda one, two: (one.deformability + two.deformability) / 2,
    "delta_lambda_tilde": _delta_lambda_tilde,
}
_MAGNITUDES = ("spin1_a", "spin2_a")  # which some priors let carry the sign
_BODY_OF_TILT = {"spin1_polar": 0, "spin2_polar": 1, "cos_tilt_1": 0, "cos_tilt_2": 1}


def restatements(
    names: Collection[str], quiet: bool
) -> dict[str, Callable[[Mapping[str, Any], str], None]]:
    """Return a check for each of these keywords that we know, but do not read."""
    checks: dict[str, Callable[..., None]] = {}
    for name in names:
        quantity = pycbc_name(name)
        if name == quantity and name in (*PARAMETERS, *_OF_MODES):
            continue
        if quantity in _BODY_OF_TILT and _lacks_magnitude(_BODY_OF_TILT[quantity], names):
            checks[name] = partial(_refuse_lone_tilt, quantity)
        elif quantity in _OF_SPINS or quantity in _OF_TIDES:
            checks[name] = partial(_refuse_other_bodies, quantity)
        elif quantity in _OF_MODES:
            checks[name] = partial(_refuse_other_modes, quantity)
        elif quantity in PARAMETERS and quantity not in COMMON:
            checks[name] = partial(_refuse_other_value, quantity)
        elif quantity in COMMON and quantity not in BODIES and not quiet:
            checks[name] = partial(_warn_of_lost_value, quantity)
    return checks


def stated(name: str, value: Any) -> float:
    """Return a column's number, or zero if it holds none."""
    value = strip(name, value)
    try:
        number = float(value)
    except (TypeError, ValueError):
        return 0.0
    return number if isfinite(number) else 0.0


def _refuse_other_bodies(quantity: str, given: Mapping[str, Any], name: str) -> None:
    value = stated(quantity, given[name])
    if not value:
        return
    one, two = _bodies(given)
    if quantity in _OF_TIDES:
        expected, sources = _OF_TIDES[quantity](one, two), "lambda1 and lambda2"
        tolerance = 2 * ROOT_ROUNDING * max(abs(one.deformability) + abs(two.deformability), 1)
    else:
        expected, sources = _OF_SPINS[quantity](one, two), "spin1z and spin2z"
        tolerance = _PRINTED_ROUNDING if one.spin or two.spin else ROUNDING
    if (
        expected is not None
        and abs((abs(value) if quantity in _MAGNITUDES else value) - expected) > tolerance
    ):
        allowed = f"{expected:.7g} or left out: only {sources} are read, and they give that"
        raise invalid(name, given[name], allowed)


def _lacks_magnitude(body: int, names: Collection[str]) -> bool:
    return _MAGNITUDES[body] not in map(pycbc_name, names)


def _refuse_lone_tilt(quantity: str, given: Mapping[str, Any], name: str) -> None:
    """A spin of zero may have any tilt, but only a column of magnitudes shows that it is meant."""
    body = _BODY_OF_TILT[quantity]
    if stated(quantity, given[name]) and not _bodies(given)[body].spin:
        allowed = f"left out: only spin{body + 1}z is read, and it gives no spin to tilt"
        raise invalid(name, given[name], allowed)
    _refuse_other_bodies(quantity, given, name)


def _refuse_other_modes(quantity: str, given: Mapping[str, Any], name: str) -> None:
    if is_unset(given[name]) or (isinstance(given[name], Number) and not given[name]):
        return
    read = {option: given.get(option) for option in _OF_MODES}
    with suppress(ValueError):
        if selected_modes(**read | {quantity: given[name]}) == selected_modes(**read):
            return
    raise invalid(name, given[name], f"given as {quantity} through pycbc")


def _refuse_other_value(quantity: str, given: Mapping[str, Any], name: str) -> None:
    value = stated(quantity, given[name])
    if value and not isclose(value, optional(given, quantity), rel_tol=ROUNDING):
        raise invalid(name, given[name], f"given as {quantity} through pycbc")


def _warn_of_lost_value(quantity: str, given: Mapping[str, Any], name: str) -> None:
    default = PARAMETERS[quantity].range.default or 0
    is_given = optional(given, quantity, default) != default
    if not is_given and stated(quantity, given[name]) not in (0, default):
        warn_once(f"{name} is ignored. Through pycbc, give it as {quantity}.")


def _bodies(given: Mapping[str, Any]) -> tuple[_Body, _Body]:
    mass1, mass2 = positive(given, "mass1"), positive(given, "mass2")
    total = mass1 + mass2
    return (
        _Body(mass1 / total, optional(given, "spin1z"), optional(given, "lambda1")),
        _Body(mass2 / total, optional(given, "spin2z"), optional(given, "lambda2")),
    )
