"""What other libraries and people's tables call each parameter, and the physics that we lack.

The names are those of pycbc, LAL, gwsignal, pyseobnr, bilby and bilby_tgr. Letter case and
underscores do not count, so the patterns below have neither capitals nor underscores.
"""

import re
from functools import lru_cache
from typing import Any, NamedTuple

from ..parameter_table import PARAMETERS


class Lack(NamedTuple):
    """Physics that no model of ours has."""

    reason: str
    default: Any = 0
    """pycbc's value for not asking for it."""


def _of_each_body(name: str, pattern: str) -> dict[str, str]:
    return {name.replace("#", body): pattern.replace("#", body) for body in "12"}


# pycbc's name for each quantity, and its other spellings.
_SPELLINGS = {
    **dict.fromkeys(PARAMETERS, ""),
    **_of_each_body("mass#", "m#"),
    **_of_each_body("spin#x", "(spin|s|chi|a)(#x|x#)"),
    **_of_each_body("spin#y", "(spin|s|chi|a)(#y|y#)"),
    **_of_each_body("spin#z", "(spin|s|chi|a)(#z|z#)|(chi|spin)#|chi#l"),
    **_of_each_body("lambda#", "(tidallambda|lam)#"),
    "distance": "luminositydistance",
    "inclination": "iota|incl?|thetajn|inclinationangle",
    "coa_phase": "phase|phiref|refphase",
    "f_ref": "f22ref|referencefrequency",
    "eccentricity": "ecc0?|e0",
    "mode_array": "modes",
    "ell_max": "lmax",
    # Other forms of the spins and the tides, which inputs/restated.py computes.
    **_of_each_body("spin#_a", "[as]#|spin#(norm|mag)"),
    **_of_each_body("spin#_polar", "(tilt|theta)#|spin#tilt"),
    **_of_each_body("cos_tilt_#", ""),
    **dict.fromkeys(["spin_pz", "spin_sz", "chi_a", "chi_s"], ""),
    "chi_eff": "effectivespin",
    "lambda_tilde": "tildelambda|lambdat",
    "delta_lambda_tilde": "d(elta)?lambdat?",
    "lambda_symmetric": "",
}

PRECESSION = Lack("the spins are aligned with the orbit")
PN_ORDER = Lack("a resummed model has no PN order to choose", default=-1)
_LACKS = {
    "spin[12ps][xy]|chip|xi[12]|(spin|chi)[12](perp|inplane|p)": PRECESSION,
    "eccentricity": Lack("the orbit is quasi-circular"),
    "lambdaoctu[12]|tidal(octupolar|hexadecapolar)lambda[12]": Lack(
        "the higher tides follow from lambda1 and lambda2", default=None
    ),
    "(quad|octu|tidalquadrupolar|tidaloctupolar)fmode[12]|nltides[afn][12]": Lack(
        "the tides are adiabatic, without resonances", default=None
    ),
    r"d(alpha|beta|sigma|b|c)\d|dcl": Lack(
        "it scales a fitted number of LAL's Phenom models, and means nothing here"
    ),
    "d(omega|tau)dict": Lack("give each mode's as a number, such as domega220 or dtau330"),
    (
        r"nongr.*|dchi.*|dxi\d|phi[1-4]|(alpha|beta)ppe\d?"  # LAL
        r"|(enable)?liv|livasign|log10lambdaeff"  # its violation of Lorentz invariance
        r"|d(omega|tau|a|w)\d+|d[aw]dict|dtpeak|ddso|omegaprecdeviation"  # pyseobnr
    ): Lack("the model has no such deviation from general relativity"),
    "(frame)?axis|modeschoice|sidebands?|modearrayjframe|lscorr|g[em]tide[so]": Lack(
        "it is an option of LAL's own models"
    ),
    "numreldata|numericalrelativityfile": Lack("the model reads no simulation", default=""),
    (
        "(pn)?(phase|spin|tidal|eccentricity)order|amplitudeorder|(phase|amp|spin|tide|ecc)o"
    ): PN_ORDER,
}
_AZIMUTHS = ("phi_1", "phi_2")  # of bilby's spins, whereas phi1 and phi2 are LAL's deviations


@lru_cache(maxsize=1024)
def pycbc_name(spelling: str) -> str | None:
    """Return the name of the quantity that a keyword or a heading stands for, or None."""
    folded = _folded(spelling)
    for name, pattern in _SPELLINGS.items():
        if folded == _folded(name) or (pattern and re.fullmatch(pattern, folded)):
            return name
    return None


@lru_cache(maxsize=1024)
def lack(spelling: str) -> Lack | None:
    """Return the physics that a keyword or a heading asks for, if we lack it."""
    name = pycbc_name(spelling) or spelling
    if name in PARAMETERS or name in _AZIMUTHS:
        return None
    return next((x for pattern, x in _LACKS.items() if re.fullmatch(pattern, _folded(name))), None)


def _folded(name: str) -> str:
    return name.lower().replace("_", "")
