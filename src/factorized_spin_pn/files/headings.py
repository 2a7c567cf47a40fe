"""Tell from a column's heading which parameter it holds, and in which unit."""

import re
from collections.abc import Iterable

import astropy.units as u
import numpy as np

from ..inputs.matter import MATTER

PARAMETERS = ("mass1", "mass2", "spin1z", "spin2z", "inclination", "coa_phase")

# What our models lack. A row that has any of it is refused, never simplified.
UNSUPPORTED = {
    **dict.fromkeys(("spin1x", "spin1y", "spin2x", "spin2y", "chi_p"), "spins must be aligned"),
    **dict.fromkeys(("lambda_octu1", "lambda_octu2"), "it follows from lambda1 and lambda2"),
    **dict.fromkeys(
        ("quadfmode1", "quadfmode2", "octufmode1", "octufmode2"), "the tides must be adiabatic"
    ),
    "eccentricity": "the orbit must be circular",
}
_SPELLINGS = {
    **{name.replace("_", ""): name for name in (*PARAMETERS, *MATTER, *UNSUPPORTED)},
    **{f"m{n}": f"mass{n}" for n in "12"},
    **{
        stem + suffix: f"spin{n}{axis}"
        for stem in ("spin", "s", "chi", "a")
        for n in "12"
        for axis in "xyz"
        for suffix in (n + axis, axis + n)
    },
    **{f"{stem}{n}": f"spin{n}z" for stem in ("chi", "spin") for n in "12"},
    **dict.fromkeys(("iota", "incl", "inc", "thetajn", "inclinationangle"), "inclination"),
    **dict.fromkeys(("lambdatilde", "tildelambda", "lambdat"), "lambda_tilde"),
    "phase": "coa_phase",
    "ecc": "eccentricity",
}
# Other forms of a parameter. To pass over one would compare a different binary.
_OTHER_FORMS = {
    ("spin1z", "spin2z"): re.compile(
        r".*spin|chi(?!sq|rp)|[asx]eff|[as][xyz]$"
        r"|(a|s|(cos)?(tilt|theta))[12]($|mag|perp|par|polar)"
    ),
    ("inclination",): re.compile(r".*(inclin|iota|theta[jl]n|viewing)|(cos|sin)(i|incl?|theta)$"),
    ("lambda1", "lambda2"): re.compile(r".*(deformab|tidallambda)|lambda(s|ns|eff)?$|lam[12]$"),
}
_GREEK = str.maketrans({"\u03c7": "chi", "\u03bb": "lambda", "\u0303": "tilde"})
_SOLAR = re.compile(r"m?(sun|sol(ar)?(mass(es)?)?|o|odot|\u2609|\u2299)?")
_HEADING = re.compile(r"(.*?)\s*(?:[(\[/](.*?)[)\]]?|[_ ](msun|deg|rad))?", re.DOTALL)


def parameter(heading: str) -> str | None:
    """Return the parameter that a heading names, or None."""
    return _SPELLINGS.get(_parse_heading(heading)[0])


def recognise(headings: Iterable[str]) -> dict[int, tuple[str, float]]:
    """Map each column that holds a parameter to its name, and to the factor that gives our unit."""
    headings = list(headings)
    found: dict[int, tuple[str, float]] = {}
    for column, heading in enumerate(headings):
        spelling, unit = _parse_heading(heading)
        if name := _SPELLINGS.get(spelling):
            if twins := [headings[k] for k in found if found[k][0] == name]:
                raise ValueError(f"columns {twins[0]!r} and {heading!r} both give {name}; keep one")
            found[column] = name, _factor(name, unit, heading)
    names = {name for name, _ in found.values()}
    if not {"mass1", "mass2"} <= names:
        raise ValueError(f"it needs columns mass1 and mass2, and has {', '.join(headings)[:200]}")
    unread = [heading for column, heading in enumerate(headings) if column not in found]
    for wanted, form in _OTHER_FORMS.items():
        others = [heading for heading in unread if form.match(_parse_heading(heading)[0])]
        if others and (missing := [name for name in wanted if name not in names]):
            raise ValueError(
                f"its column {others[0]!r} is not read, so {' and '.join(missing)} would be 0; "
                f"give {' and '.join(wanted)}"
            )
    return found


def _factor(name: str, unit: str, heading: str) -> float:
    if name.startswith("mass"):
        factors = {"kg": u.kg.to(u.Msun), unit if _SOLAR.fullmatch(unit) else "msun": 1.0}
    elif name in ("inclination", "coa_phase"):
        factors = dict.fromkeys(("deg", "degree", "degrees", "\xb0"), np.pi / 180)
        factors |= dict.fromkeys(("", "rad", "radian", "radians"), 1.0)
    else:
        return 1.0
    if unit not in factors:
        raise ValueError(f"the unit of {heading!r} is unknown; use Msun or kg, and rad or deg")
    return factors[unit]


def _parse_heading(heading: str) -> tuple[str, str]:
    """Split a heading such as 'Mass 1 (Msun)' into its name and unit, in lower case."""
    match = _HEADING.fullmatch(heading.lower().translate(_GREEK))
    assert match is not None
    name, unit = (
        re.sub(r"[\s_{}$\\'.#%-]", "", part or "") for part in (match[1], match[2] or match[3])
    )
    is_name = unit in ("x", "y", "z") or name in ("cos", "sin")  # as in spin1(x) and cos(iota)
    return (name + unit, "") if is_name else (name, unit)
