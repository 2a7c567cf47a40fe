"""Match a name that a user typed to one of the known names."""

from collections.abc import Iterable
from difflib import get_close_matches

from ..errors import invalid


def choose(parameter: str, value: str, names: Iterable[str], allowed: str) -> str:
    """Return the name that ``value`` spells in any case, or raise and suggest the nearest."""
    known = {name.lower(): name for name in names}
    if value.lower() in known:
        return known[value.lower()]
    near = [known[name] for name in get_close_matches(value.lower(), known)]
    hint = f" (the nearest are {', '.join(near)})" if near else ""
    raise invalid(parameter, value, allowed + hint)
