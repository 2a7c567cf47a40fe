"""Refuse a column that restates the spins or the tides, and disagrees with them.

pycbc converts none of these, so one that stands alone is a request that would be lost. Zero and
NaN are placeholders. Restated masses, distances and inclinations are not checked: the masses
cannot be left out, and pycbc's own likelihoods replace the others and leave their columns stale.
"""

from collections.abc import Callable, Mapping
from math import isfinite, pi
from typing import Any, NamedTuple

from ..errors import invalid
from .parameters import optional, positive
from .rounding import ROOT_ROUNDING, ROUNDING
from .units import strip

_PRINTED_ROUNDING = 6e-3  # a spin that was derived from others, and printed to two decimals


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


def _tilt(body: _Body) -> float | None:
    return None if abs(body.spin) < ROUNDING else pi * (body.spin < 0)


def _any_spin_combination(one: _Body, two: _Body) -> float | None:
    """Authors define these in several ways, so require only that they vanish without spin."""
    return None if one.spin or two.spin else 0.0


def _by_mass(one: _Body, two: _Body) -> tuple[_Body, _Body]:
    return (one, two) if one.x >= two.x else (two, one)


# The value that the two bodies give to each column, or None if any will do.
_Formula = Callable[[_Body, _Body], float | None]
_OF_SPINS: dict[str, _Formula] = {
    **dict.fromkeys(["chi_eff", "chieff", "effective_spin"], _chi_eff),
    **dict.fromkeys(["chi_a", "chi_s"], _any_spin_combination),
    **dict.fromkeys(["chi_1", "spin_1z"], lambda one, two: one.spin),
    **dict.fromkeys(["chi_2", "spin_2z"], lambda one, two: two.spin),
    **dict.fromkeys(["spin1_a", "a_1"], lambda one, two: abs(one.spin)),
    **dict.fromkeys(["spin2_a", "a_2"], lambda one, two: abs(two.spin)),
    **dict.fromkeys(["spin1_polar", "tilt_1"], lambda one, two: _tilt(one)),
    **dict.fromkeys(["spin2_polar", "tilt_2"], lambda one, two: _tilt(two)),
    "spin_pz": lambda one, two: _by_mass(one, two)[0].spin,
    "spin_sz": lambda one, two: _by_mass(one, two)[1].spin,
}
_IN_PLANE = (
    *("chi_p", "xi1", "xi2", "spin1_perp", "spin2_perp", "chi_1_in_plane", "chi_2_in_plane"),
    *(f"spin_{body}{axis}" for body in "ps12" for axis in "xy"),
)
_OF_TIDES: dict[str, _Formula] = {
    **dict.fromkeys(["lambda_tilde", "lambdatilde"], _lambda_tilde),
    "lambda_symmetric": lambda one, two: (one.deformability + two.deformability) / 2,
    "delta_lambda_tilde": _delta_lambda_tilde,
    **dict.fromkeys(["lambda_1", "Lambda1"], lambda one, two: one.deformability),
    **dict.fromkeys(["lambda_2", "Lambda2"], lambda one, two: two.deformability),
}
_MAGNITUDES = ("spin1_a", "spin2_a", "a_1", "a_2")  # which some priors let carry the sign
RESTATED = frozenset([*_OF_SPINS, *_IN_PLANE, *_OF_TIDES])


def refuse_disagreement(given: Mapping[str, Any], name: str) -> None:
    """Raise if one of the `RESTATED` columns describes another binary than the one we make."""
    value = _stated(strip(name, given[name]))
    if not value:
        return
    if name in _IN_PLANE:
        if abs(value) > ROUNDING:
            raise invalid(name, given[name], "0: the spins are aligned with the orbit")
        return
    one, two = _bodies(given)
    if name in _OF_TIDES:
        expected, sources = _OF_TIDES[name](one, two), "lambda1 and lambda2"
        tolerance = 2 * ROOT_ROUNDING * max(abs(one.deformability) + abs(two.deformability), 1)
    else:
        expected, sources = _OF_SPINS[name](one, two), "spin1z and spin2z"
        tolerance = _PRINTED_ROUNDING if one.spin or two.spin else ROUNDING
    if (
        expected is not None
        and abs((abs(value) if name in _MAGNITUDES else value) - expected) > tolerance
    ):
        allowed = f"{expected:.7g} or left out: only {sources} are read, and they give that"
        raise invalid(name, given[name], allowed)


def _stated(value: Any) -> float:
    """Return a column's number, or zero if it holds none."""
    try:
        number = float(value)
    except (TypeError, ValueError):
        return 0.0
    return number if isfinite(number) else 0.0


def _bodies(given: Mapping[str, Any]) -> tuple[_Body, _Body]:
    mass1, mass2 = positive(given, "mass1"), positive(given, "mass2")
    total = mass1 + mass2
    return (
        _Body(mass1 / total, optional(given, "spin1z"), optional(given, "lambda1")),
        _Body(mass2 / total, optional(given, "spin2z"), optional(given, "lambda2")),
    )
