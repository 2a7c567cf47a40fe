"""Name the parameters that a fit may move, and move a binary along them."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from math import inf

from pycbc.conversions import chi_eff, mchirp_from_mass1_mass2

from ..errors import invalid
from ..inputs.names import choose
from ..parameter_table import DEFORMABILITIES
from .source import Source

MASSES = ("mass1", "mass2", "chirp_mass")
"""These are in solar masses, and the other parameters have no unit."""
FITTED = (*MASSES, "mass_ratio", "spin1z", "spin2z", "chi_eff", *DEFORMABILITIES)

_EITHER_OR = (
    ({"mass1", "mass2"}, {"chirp_mass", "mass_ratio"}),
    ({"spin1z", "spin2z"}, {"chi_eff"}),
)
_TYPICAL_DEFORMABILITY = 1000.0


def checked_names(fit: str | Iterable[str] | None) -> tuple[str, ...]:
    """Return the parameters to fit, which must be independent of each other."""
    given = fit.replace(",", " ").split() if isinstance(fit, str) else fit or ()
    allowed = "among " + ", ".join(FITTED)
    if not isinstance(given, Iterable):
        raise invalid("fit", fit, f"a list of names {allowed}")
    names = tuple(dict.fromkeys(choose("fit", str(name), FITTED, allowed) for name in given))
    for one, other in _EITHER_OR:
        if one.intersection(names) and other.intersection(names):
            sets = (" and ".join(sorted(each)) for each in (one, other))
            raise invalid("fit", list(names), "among either {}, or else {}".format(*sets))
    return names


def value(source: Source, name: str) -> float:
    """Return one of the `FITTED` parameters of a binary."""
    if name == "chirp_mass":
        return float(mchirp_from_mass1_mass2(source.mass1, source.mass2))
    if name == "chi_eff":
        return float(chi_eff(source.mass1, source.mass2, source.spin1z, source.spin2z))
    return source.mass2 / source.mass1 if name == "mass_ratio" else getattr(source, name)


def scale(source: Source, name: str) -> float:
    """Return a large change of a parameter."""
    if name in DEFORMABILITIES:
        return _TYPICAL_DEFORMABILITY
    return value(source, name) if "mass" in name else 1.0


def limits(source: Source, name: str) -> tuple[float, float]:
    """Return a parameter's range. The mass ratio stays on its side of one."""
    if name == "mass_ratio":
        return (0, 1) if source.mass2 <= source.mass1 else (1, inf)
    if name == "chi_eff":
        room = 1 + min(source.spin1z, source.spin2z), 1 - max(source.spin1z, source.spin2z)
        if not any(room):
            raise invalid("fit", name, "spin1z or spin2z, as spins of 1 and -1 cannot move alike")
        return value(source, name) - room[0], value(source, name) + room[1]
    return (-1, 1) if name.startswith("spin") else (0, inf)


def moved(source: Source, values: Mapping[str, float]) -> Source:
    """Return the binary with other values of some parameters.

    The chirp mass and the mass ratio each keep the other fixed. chi_eff moves both spins alike.
    """
    changes = {name: x for name, x in values.items() if hasattr(source, name)}
    if values.keys() & {"chirp_mass", "mass_ratio"}:
        chirp_mass, q = (values.get(x, value(source, x)) for x in ("chirp_mass", "mass_ratio"))
        mass1 = chirp_mass * (1 + q) ** (1 / 5) / q ** (3 / 5)
        changes |= {"mass1": mass1, "mass2": q * mass1}
    source = replace(source, **changes)
    if "chi_eff" not in values:
        return source
    change = values["chi_eff"] - value(source, "chi_eff")
    return replace(source, spin1z=source.spin1z + change, spin2z=source.spin2z + change)
