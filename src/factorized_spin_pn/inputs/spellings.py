"""Read options in the many forms that pycbc, its banks and its configuration files pass."""

import re
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from ..errors import invalid
from ..theory.factors import ELL_MAX, MODES
from ..theory.series import Mode
from .units import number

DEFAULT_ELL_MAX = 5
_MODES_THROUGH = {n: tuple(mode for mode in MODES if mode[0] <= n) for n in range(2, ELL_MAX + 1)}
_ALLOWED_MODES = (
    f"modes (l, m) with 2 <= l <= {ELL_MAX} and 1 <= |m| <= l, "
    "such as 22 33, or [(2, 2), (3, 3)] in Python"
)


def is_unset(value: Any) -> bool:
    """Return whether a value means that nothing was chosen."""
    if isinstance(value, str | bytes):
        return _text(value).lower() in ("", "none", "false")
    return value is None or value is False or value is np.False_


def flag(name: str, value: Any) -> bool:
    """Return an option that must be True or False."""
    if not isinstance(value, bool | np.bool_):
        raise invalid(name, value, "True or False")
    return bool(value)


def choice(name: str, value: Any, allowed: Sequence[str]) -> str | None:
    """Return one of the allowed words, or None if the option is unset."""
    if value is None or is_unset(value):
        return None
    word = spelt_word(value, allowed)
    if word is None:
        raise invalid(name, value, "one of " + ", ".join(map(repr, allowed)))
    return word


def spelt_word(value: Any, words: Sequence[str]) -> str | None:
    """Return the word that a value spells in any letter case, or None."""
    if isinstance(value, str | bytes):
        text = _text(value).lower()
        for word in words:
            if text == word.lower():
                return word
    return None


def selected_modes(mode_array: Any, ell_max: Any) -> tuple[Mode, ...]:
    """Return the chosen modes with m > 0, in the order of `MODES`."""
    limit = None if is_unset(ell_max) else number("ell_max", ell_max)
    if limit is not None and limit not in _MODES_THROUGH:
        raise invalid("ell_max", ell_max, f"a whole number from 2 to {ELL_MAX}")
    if is_unset(mode_array):
        return _MODES_THROUGH[int(limit or DEFAULT_ELL_MAX)]
    try:
        chosen = {(ell, abs(m)) for ell, m in _pairs(mode_array)}
    except (TypeError, ValueError, OverflowError):
        raise invalid("mode_array", mode_array, _ALLOWED_MODES) from None
    modes = tuple(filter(chosen.__contains__, MODES))
    if not modes or len(modes) < len(chosen):
        raise invalid("mode_array", mode_array, _ALLOWED_MODES)
    if limit is not None and modes[-1][0] > limit:
        raise invalid("ell_max", ell_max, f"at least {modes[-1][0]} for mode_array = {mode_array}")
    return modes


def _text(value: str | bytes) -> str:
    return (value.decode(errors="replace") if isinstance(value, bytes) else value).strip()


def _pairs(value: Any) -> list[Mode]:
    """Read (l, m) from nested pairs, from numbers such as 22, or from text such as "22 3-3"."""
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, str | bytes):
        words = _text(value).replace(",", " ").split()
        found = [re.fullmatch(r"(\d)([+-]?\d)", word) for word in words]
        if not all(found):
            raise ValueError
        return [(int(match[1]), int(match[2])) for match in found if match]
    if not isinstance(value, Iterable):
        return [divmod(_integer(value), 10)]
    items = [_digit(item) for item in value]
    if len(items) == 2 and all(isinstance(x, int | float | np.number) and x < 10 for x in items):
        return [(_integer(items[0]), _integer(items[1]))]
    return [pair for item in items for pair in _pairs(item)]


def _digit(value: Any) -> Any:
    """Convert an l or m that is still text, as bilby_pipe leaves it. Anything else is unchanged."""
    is_digit = isinstance(value, str | bytes) and re.fullmatch(r"[+-]?\d", _text(value))
    return int(value) if is_digit else value


def _integer(value: Any) -> int:
    if value != int(value):
        raise ValueError
    return int(value)
