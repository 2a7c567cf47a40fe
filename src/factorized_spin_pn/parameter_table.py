"""The parameters of a binary, under pycbc's names.

The checks, the arrays, the derivatives, the files and every front end read this one table.
docs/architecture.md says how to add to it.
"""

import sys
from math import inf, ulp
from typing import NamedTuple

import astropy.units as u

_LARGEST = sys.float_info.max


class Range(NamedTuple):
    """A range gives the values that a number may have, and its default if it has one."""

    low: float
    high: float
    default: float | None = 0.0
    words: str = ""
    """How an error describes the range, if its two limits do not say it well."""
    physical: tuple[float, float] | None = None
    """A wider range that still describes a binary, but one outside our domain."""

    @property
    def allowed(self) -> str:
        return self.words or f"from {self.low:g} to {self.high:g}"


class Parameter(NamedTuple):
    """One row of the table."""

    meaning: str
    """It completes a sentence that starts with "Set", in the help of a command."""
    range: Range
    unit: u.UnitBase = u.one
    scale: float | None = 1
    """The change over which its effect stays roughly linear, or None if it has no derivative.

    sampling/paths.py refines it for the masses and for matter.
    """


def _pair(stem: str, first: Parameter) -> dict[str, Parameter]:
    """A parameter of each body. The two are exchanged with the bodies, so they stay together."""
    return {stem.format(1): first, stem.format(2): first._replace(meaning="the same for body 2.")}


POSITIVE = Range(ulp(0), _LARGEST, None, "positive")
FINITE = Range(-_LARGEST, _LARGEST, words="finite")
FREQUENCY = Range(0, _LARGEST, words="a positive frequency, or 0 for the default")

_MASS = Parameter("the detector-frame mass of body 1, in solar masses.", POSITIVE, u.Msun)
_SPIN = Parameter("the dimensionless aligned spin of body 1. The default is 0.", Range(-1, 1))
BODIES = _pair("mass{}", _MASS) | _pair("spin{}z", _SPIN)

OBSERVER = {
    "distance": Parameter(
        "the luminosity distance in Mpc. The default is 1.",
        Range(1e-60, 1e60, 1.0, "positive, from 1e-60 to 1e+60 Mpc"),
        u.Mpc,
    ),
    "inclination": Parameter(
        "the inclination in radians. The default, 0, is face-on.", FINITE, u.rad
    ),
    "coa_phase": Parameter(
        "the orbital phase at --f-ref, in radians. The default is 0.", FINITE, u.rad
    ),
    "long_asc_nodes": Parameter(
        "the angle by which the polarization axes turn, in radians. The default is 0.",
        FINITE,
        u.rad,
    ),
}

_F_REF = Parameter(
    "the reference frequency in Hz. The default is the frequency at the start.",
    FREQUENCY,
    u.Hz,
    scale=None,
)
COMMON = BODIES | OBSERVER | {"f_ref": _F_REF}
"""Every binary has these. They are the first fields of a `Binary`, in order."""

_DEFORMABILITY = Parameter(
    "the tidal deformability of body 1. The default, 0, is a black hole.",
    Range(0.0, 1e6, physical=(0, inf)),
    scale=5,  # tides act weakly and almost linearly, so even at zero their scale is large
)
_QUADRUPOLE = Parameter(
    "the spin-induced quadrupole of body 1, minus the black hole's value of 1. "
    "By default it follows from --lambda1.",
    Range(-1.0, 100.0, physical=(-inf, inf)),
    scale=10,  # about that of a neutron star
)
DEFORMABILITIES = _pair("lambda{}", _DEFORMABILITY)
QUADRUPOLES = _pair("dquad_mon{}", _QUADRUPOLE)
MATTER = DEFORMABILITIES | QUADRUPOLES
"""These are the fields of `Bodies` after the spins, in order. A BBH has none."""


def _of_phase(order: str, scale: float = 1, kind: str = "fractional change of") -> Parameter:
    return Parameter(f"the {kind} the phase's {order} term.", FINITE, scale=scale)


INSPIRAL_DEVIATIONS = {
    "dchi_minus2": _of_phase("-1PN", 1e-3, "coefficient of"),  # it counts against v^2
    "dchi0": _of_phase("0PN"),
    "dchi1": _of_phase("0.5PN", kind="coefficient of"),
    "dchi2": _of_phase("1PN"),
    "dchi3": _of_phase("1.5PN"),
    "dchi4": _of_phase("2PN"),
    "dchi5": _of_phase("constant 2.5PN"),
    "dchi5l": _of_phase("logarithmic 2.5PN"),
    "dchi6": _of_phase("3PN"),
    "dchi6l": _of_phase("logarithmic 3PN"),
    "dchi7": _of_phase("3.5PN"),
}
"""theory/deviations.py has their terms."""

RINGDOWN_DEVIATIONS = {
    f"{stem}{ell}{m}0": Parameter(
        f"the fractional change of the ({ell},{m}) ringdown's {quantity}.",
        Range(-0.8, greatest, physical=(-inf, inf)),
        scale=0.2,
    )
    for ell, m in ("22", "21", "33", "32", "44", "43", "55")
    for stem, quantity, greatest in (("domega", "frequency", 2), ("dtau", "damping time", 4))
}
DEVIATIONS = INSPIRAL_DEVIATIONS | RINGDOWN_DEVIATIONS
"""These are the deviations from general relativity. A binary has only those that are not zero."""

PARAMETERS = COMMON | MATTER | DEVIATIONS
