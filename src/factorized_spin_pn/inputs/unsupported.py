"""Refuse physics that the model lacks, and misspelt options. Other keywords pass: they are the
columns of somebody's table."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any

from ..errors import invalid
from .parameters import OPTIONS, optional

PREFIX = "fspn_"

_LACKING = {
    "0: the spins are aligned with the orbit": "spin1x spin1y spin2x spin2y",
    "0: the orbit is quasi-circular": "eccentricity",
    "0 or None: the octupolar tide follows from lambda1 and lambda2": "lambda_octu1 lambda_octu2",
    "0 or None: the tides are adiabatic, without resonances": (
        "quadfmode1 quadfmode2 octufmode1 octufmode2"
    ),
    "0: the model has no terms beyond general relativity": (
        "dchi0 dchi1 dchi2 dchi3 dchi4 dchi5 dchi5l dchi6 dchi6l dchi7 "
        "dalpha1 dalpha2 dalpha3 dalpha4 dalpha5 dbeta1 dbeta2 dbeta3"
    ),
    "0: it is an option of LAL's own models": "frame_axis modes_choice side_bands",
    "-1, the default: a resummed model has no PN order to choose": (
        "phase_order amplitude_order spin_order tidal_order eccentricity_order"
    ),
}
_ALLOWED = {name: allowed for allowed, names in _LACKING.items() for name in names.split()}
_NEUTRAL = {name: -1 if name.endswith("_order") else 0 for name in _ALLOWED}


def refuse_unsupported(given: Mapping[str, Any]) -> None:
    """Raise if a keyword asks for something that the model would have to ignore."""
    for name, neutral in _NEUTRAL.items():
        value = given.get(name)
        if value is None or (type(value) in (float, int) and value == neutral):
            continue
        if optional(given, name, neutral) != neutral:
            raise invalid(name, value, _ALLOWED[name])


@lru_cache
def refuse_unknown_options(names: tuple[str, ...]) -> None:
    """Raise if a keyword has our prefix but is none of our options."""
    for name in names:
        if name.lower().startswith(PREFIX) and name.removeprefix(PREFIX) not in OPTIONS:
            known = ", ".join(PREFIX + option for option in OPTIONS)
            raise ValueError(f"{name} is not an option of FactorizedSpinPN, which has {known}")
