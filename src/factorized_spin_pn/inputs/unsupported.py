"""Refuse the pycbc keywords that we would otherwise have to ignore.

These ask for physics that the model lacks, or are a parameter or an option under another name.
Other keywords pass, because pycbc hands on every column of a template bank.
"""

from collections.abc import Callable, Mapping
from functools import lru_cache
from operator import itemgetter
from typing import Any, NamedTuple

import numpy as np

from ..errors import invalid, warn_once
from ..models.variants import Variant
from .keywords import PN_ORDER, PRECESSION, lack, pycbc_name
from .options import OPTIONS
from .restated import restatements, stated
from .rounding import IN_PLANE_ROUNDING, ROUNDING
from .spellings import choice, is_unset, spelt_word
from .units import number

PREFIX = "fspn_"
DURATION = PREFIX + "duration"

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
            refuse_if_lacked(name, given[name])
    for check, name in others:
        check(given, name)


def refuse_if_lacked(name: str, value: Any) -> None:
    """Raise if a keyword names physics that we lack, and its value asks for some."""
    missing = lack(name)
    if missing is None or _is_blank(value):
        return
    neutral = -1 if missing is PN_ORDER else 0
    rounding = 0.0
    if missing is PRECESSION:
        is_component = name == pycbc_name(name)
        rounding = IN_PLANE_ROUNDING if is_component else ROUNDING
        if not (is_component or stated(name, value)):
            return
    try:
        asks = abs(number(name, value) - neutral) > rounding
    except ValueError:
        asks = True
    if asks:
        allowed = "0 or None" if missing.default is None else repr(missing.default)
        raise invalid(name, value, f"{allowed}: {missing.reason}")


def _is_blank(value: Any) -> bool:
    """pyseobnr takes a deviation for each mode, in a dictionary."""
    return not any(value.values()) if isinstance(value, dict) else is_unset(value)


@lru_cache
def _checks_for(names: tuple[str, ...], estimate: bool) -> _Checks:
    _refuse_unknown_options(names)
    lacks = {name: x for name in names if (x := lack(name)) and not (estimate and x is PN_ORDER)}
    read = itemgetter(*lacks) if lacks else lambda given: ()
    checks: dict[str, _Check] = {
        **restatements(names, quiet=estimate),
        **dict.fromkeys(_DEFAULT_WORDS, _refuse_unprefixed),
        "merger": _refuse_merger,
        DURATION: _refuse_duration,
    }
    # pycbc's get_waveform_filter passes a duration of its own, always together with return_hc.
    if not (estimate or "return_hc" in names):
        checks["duration"] = _warn_of_unprefixed_duration
    others = tuple((checks[name], name) for name in names if name in checks)
    return _Checks(tuple(lacks), read, read({name: x.default for name, x in lacks.items()}), others)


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
