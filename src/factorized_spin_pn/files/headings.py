"""Tell from a column's heading which parameter it holds, and in which unit."""

import re
import unicodedata
from collections.abc import Iterable

import astropy.units as u
import numpy as np

from ..inputs.keywords import Lack, lack, pycbc_name
from ..parameter_table import DEVIATIONS, MATTER

PARAMETERS = ("mass1", "mass2", "spin1z", "spin2z", "inclination", "coa_phase")

_READ = (*PARAMETERS, *MATTER, "lambda_tilde")
# What our waveforms can have, but a row of a comparison cannot.
_NOT_COMPARED = {
    **dict.fromkeys(DEVIATIONS, Lack("a comparison is made in general relativity")),
    "long_asc_nodes": Lack("a comparison does not turn the polarizations"),
    **dict.fromkeys(("mode_array", "ell_max"), Lack("--modes chooses the modes", default="")),
}
# Other forms of a parameter. To pass over one would compare a different binary.
_OTHER_FORMS = {
    ("spin1z", "spin2z"): re.compile(
        r".*spin|chi(?!sq|rp)|[asx]eff|[as][xyz]$"
        r"|(a|s|(cos)?(tilt|theta))[12]($|mag|perp|par|polar)"
    ),
    ("inclination",): re.compile(r".*(inclin|iota|theta[jl]n|viewing)|(cos|sin)(i|incl?|theta)$"),
    ("lambda1", "lambda2"): re.compile(r".*(deformab|tidallambda)|lambda(s|ns|eff)?$"),
}
_GREEK = str.maketrans(
    {"\u03c7": "chi", "\u03bb": "lambda", "\u0303": "tilde", "\u03b9": "iota", "\u03b8": "theta"}
    | {"\u03b4": "d"}
)
# What becomes of a Greek letter or a subscript that is saved in, or read as, another code page.
_GARBLED = re.compile(
    r".*(\ufffd|\?.)|.?\?$|(lambda|chi|spin|mass)\?"  # a mark in its place
    r"|[^\0-\x7f\u03b1-\u03c9]{1,2}([12][xyz]?|eff)$"  # a letter of another alphabet
    r"|[\xee\xef][^a-z\d]"  # the two bytes of UTF-8, each as a letter
)
_SOLAR = re.compile(r"m?(sun|sol(ar)?(mass(es)?)?|o|odot|\u2609|\u2299)?")
_HEADING = re.compile(r"(.*?)\s*(?:[(\[/](.*?)[)\]]?|[_ ](msun|deg|rad|[kmg]pc))?", re.DOTALL)


def parameter(heading: str) -> str | None:
    """Return the parameter that a heading names, if it is read or is `unsupported`."""
    spelling = _parse_heading(heading)[0]
    name = pycbc_name(spelling) or spelling
    if spelling == "modes":  # a column of our own results, which may serve as a table
        return None
    return name if name in _READ or unsupported(name) else None


def unsupported(name: str) -> Lack | None:
    """Return what a parameter asks for that a comparison lacks. Such a row is never simplified."""
    return _NOT_COMPARED.get(name) or lack(name)


def is_garbled(heading: str) -> bool:
    """Return whether a heading seems to have lost a letter to a wrong encoding."""
    return bool(_GARBLED.match(_letters(heading)))


def megaparsecs(heading: str) -> float | None:
    """Return the unit of a luminosity distance in Mpc, or None if the heading names none."""
    spelling, unit = _parse_heading(heading)
    units = {"": 1.0, "pc": 1e-6, "kpc": 1e-3, "mpc": 1.0, "gpc": 1e3}
    return units.get(unit) if pycbc_name(spelling) == "distance" else None


def recognise(headings: Iterable[str]) -> dict[int, tuple[str, float]]:
    """Map each column that holds a parameter to its name, and to the factor that gives our unit."""
    headings = list(headings)
    found: dict[int, tuple[str, float]] = {}
    for column, heading in enumerate(headings):
        if name := parameter(heading):
            if twins := [headings[k] for k in found if found[k][0] == name]:
                raise ValueError(f"columns {twins[0]!r} and {heading!r} both give {name}; keep one")
            found[column] = name, _factor(name, heading)
    names = {name for name, _ in found.values()}
    if not {"mass1", "mass2"} <= names:
        raise ValueError(f"it needs columns mass1 and mass2, and has {', '.join(headings)[:200]}")
    unread = [heading for column, heading in enumerate(headings) if column not in found]
    for wanted, form in _OTHER_FORMS.items():
        others = [heading for heading in unread if form.match(_letters(heading))]
        if others and (missing := [name for name in wanted if name not in names]):
            raise ValueError(
                f"its column {others[0]!r} is not read, so {' and '.join(missing)} would be 0; "
                f"give {' and '.join(wanted)}"
            )
    return found


def _factor(name: str, heading: str) -> float:
    unit = _parse_heading(heading)[1]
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


def _letters(heading: str) -> str:
    return _parse_heading(heading)[0].replace("_", "")


def _parse_heading(heading: str) -> tuple[str, str]:
    """Split a heading such as 'Mass 1 (Msun)' into its name and unit, in lower case."""
    plain = unicodedata.normalize("NFKC", heading)  # which lifts subscripts
    match = _HEADING.fullmatch(plain.lower().translate(_GREEK))
    assert match is not None
    name, unit = (
        re.sub(r"[\s{}$\\'.#%-]", "", part or "") for part in (match[1], match[2] or match[3])
    )
    unit = unit.replace("_", "")
    is_name = unit in ("x", "y", "z") or name in ("cos", "sin")  # as in spin1(x) and cos(iota)
    return (name + unit, "") if is_name else (name, unit)
