"""Refuse the pycbc keywords that we would otherwise have to ignore.

These ask for physics that the model lacks, or are our options misspelt or without their prefix.
Other keywords pass, because pycbc hands on every column of a template bank.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from ..errors import invalid, warn_once
from ..models.variants import Variant
from .options import OPTIONS
from .parameters import optional
from .restated import RESTATED, refuse_disagreement
from .rounding import IN_PLANE_ROUNDING
from .spellings import choice, is_unset, spelt_word

PREFIX = "fspn_"
DURATION = PREFIX + "duration"

_UNSUPPORTED = {
    "0: the spins are aligned with the orbit": "spin1x spin1y spin2x spin2y",
    "0: the orbit is quasi-circular": "eccentricity ecc",
    "0 or None: through pycbc they are called dquad_mon1 and dquad_mon2": "dQuadMon1 dQuadMon2",
    "0 or None: the octupolar tide follows from lambda1 and lambda2": "lambda_octu1 lambda_octu2",
    "0 or None: the tides are adiabatic, without resonances": (
        "quadfmode1 quadfmode2 octufmode1 octufmode2"
    ),
    "0: it scales a fitted number of IMRPhenomD, and means nothing here": (
        "dalpha1 dalpha2 dalpha3 dalpha4 dalpha5 dbeta1 dbeta2 dbeta3"
    ),
    "0: it is an option of LAL's own models": "frame_axis modes_choice side_bands",
    "-1, the default: a resummed model has no PN order to choose": (
        "phase_order amplitude_order spin_order tidal_order eccentricity_order"
    ),
}
_ALLOWED = {name: allowed for allowed, names in _UNSUPPORTED.items() for name in names.split()}
# The word taper is pycbc's own, which pycbc applies.
_DEFAULT_WORDS = dict(zip(("model", "resummation", "kerr_spin"), Variant(), strict=False))

_Check = Callable[[Mapping[str, Any], str], None]


class _Checks(NamedTuple):
    """These are the checks for every request that has the same keywords."""

    unsupported: tuple[str, ...]
    read_unsupported: Callable[[Mapping[str, Any]], Any]
    defaults: Any
    """`read_unsupported` gives these values for pycbc's defaults."""
    others: tuple[tuple[_Check, str], ...]


def refuse_unsupported(given: Mapping[str, Any], estimate: bool = False) -> None:
    """Raise if a keyword asks for something that the model would have to ignore.

    An ``estimate`` of the length or of the end takes any PN order, as pycbc's tools pass their own.
    """
    unsupported, read_unsupported, defaults, others = _checks_for(tuple(given), estimate)
    try:
        is_usual = read_unsupported(given) == defaults
    except ValueError:  # an array has no truth
        is_usual = False
    if is_usual is not True:
        for name in unsupported:
            _require_default(given, name)
    for check, name in others:
        check(given, name)


@lru_cache
def _checks_for(names: tuple[str, ...], estimate: bool) -> _Checks:
    _refuse_unknown_options(names)
    checked = (name for name in names if not (estimate and name.endswith("_order")))
    unsupported = tuple(name for name in checked if name in _ALLOWED)
    read = itemgetter(*unsupported) if unsupported else lambda given: ()
    defaults = {name: None if "None" in _ALLOWED[name] else _default(name) for name in unsupported}
    checks: dict[str, _Check] = {
        **dict.fromkeys(RESTATED, refuse_disagreement),
        **dict.fromkeys(_DEFAULT_WORDS, _refuse_unprefixed),
        "merger": _refuse_merger,
        DURATION: _refuse_duration,
    }
    # pycbc's get_waveform_filter passes a duration of its own, always together with return_hc.
    if not (estimate or "return_hc" in names):
        checks["duration"] = _warn_of_unprefixed_duration
    others = tuple((checks[name], name) for name in names if name in checks)
    return _Checks(unsupported, read, read(defaults), others)


def _default(name: str) -> int:
    return -1 if name.endswith("_order") else 0


def _require_default(given: Mapping[str, Any], name: str) -> None:
    value, default = given[name], _default(name)
    if value is None or (type(value) in (float, int) and value == default):
        return
    rounding = IN_PLANE_ROUNDING if name.startswith("spin") and default == 0 else 0
    if abs(optional(given, name, default) - default) > rounding:
        raise invalid(name, value, _ALLOWED[name])


def _refuse_unprefixed(given: Mapping[str, Any], name: str) -> None:
    """Refuse an option without its prefix, unless its value shows it to be an unrelated column."""
    wanted = spelt_word(given[name], OPTIONS[name])
    used = choice(PREFIX + name, given.get(PREFIX + name), OPTIONS[name]) or _DEFAULT_WORDS[name]
    if wanted and wanted != used:
        raise invalid(name, wanted, f"given as {PREFIX}{name} through pycbc")


def _refuse_merger(given: Mapping[str, Any], name: str) -> None:
    """Refuse a ``merger`` that contradicts the approximant. An estimate may have no approximant."""
    value, approximant = given[name], given.get("approximant")
    word = str(value) if isinstance(value, bool | np.bool_) else value
    wanted = spelt_word(word, ("True", "False"))
    if approximant and wanted and (wanted == "True") != ("IMR" in str(approximant)):
        allowed = "left out: FactorizedSpinIMR has a merger, and FactorizedSpinPN has none"
        raise invalid(name, value, allowed)


def _refuse_duration(given: Mapping[str, Any], name: str) -> None:
    """Refuse a duration for a spectrum. The time-domain calls have removed theirs by now."""
    if not is_unset(given[name]):
        raise invalid(name, given[name], "unset for a spectrum: it is a window in time")


def _warn_of_unprefixed_duration(given: Mapping[str, Any], name: str) -> None:
    """Only warn, since a table may have such a column. pycbc's _INTERP approximants do take it."""
    if not (is_unset(given[name]) or str(given.get("approximant")).endswith("_INTERP")):
        warn_once(
            f"{name} is ignored, so the whole signal is returned. To keep only the first seconds "
            f"of a time series, give {DURATION}."
        )


def _refuse_unknown_options(names: tuple[str, ...]) -> None:
    """Raise if a keyword has our prefix but is none of our options."""
    options = [*(PREFIX + option for option in OPTIONS), DURATION]
    for name in names:
        if name.lower().startswith(PREFIX) and name not in options:
            known = ", ".join(options)
            raise ValueError(f"{name} is not an option of FactorizedSpinPN, which has {known}")
