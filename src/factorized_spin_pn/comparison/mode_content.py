"""Know which modes each approximant has, and which of them an observer sees."""

from typing import NamedTuple

from ..inputs.options import checked_choices
from ..inputs.spellings import selected_modes
from ..plugins.pycbc_entry import APPROXIMANT, IMR
from ..theory.factors import MODES
from ..theory.harmonics import polarization_weights
from ..theory.series import Mode
from .source import Source

Modes = tuple[Mode, ...]

QUADRUPOLE: Modes = ((2, 2),)

_UNSEEN = 1e-6  # a harmonic this small is the rounding of an inclination in single precision


class Content(NamedTuple):
    """These are the modes of a model. Each (l, m) stands for both signs of m."""

    default: Modes | None
    """None if they are not known."""
    separable: bool = True
    """Whether it can leave modes out."""
    optional: Modes = ()
    """It has these too, but only if they are asked for."""


def _listed(modes: str, separable: bool = True) -> Content:
    return Content(selected_modes(modes, None), separable)


def _through(power: int) -> Content:
    """Return the modes of polarizations that are expanded to this power of the orbital speed."""
    modes = tuple((ell, m) for ell, m in MODES if ell - 2 + (ell + m) % 2 <= power)
    return Content(modes, separable=False)


# Each row was tried in lalsuite 7.26, except that those which need data files follow its source.
# A model that is not listed is examined when it is first used, and most have only (2,2).
_OF_LAL = {
    "EccentricTD HGimri": _listed("22"),
    "IMRPhenomXHM IMRPhenomXPHM IMRPhenomXO4a IMRPhenomXPNR": _listed("22 21 33 32 44"),
    "IMRPhenomHM IMRPhenomPv3HM": _listed("22 21 33 32 44 43"),
    "IMRPhenomTHM IMRPhenomTPHM EOBNRv2HM": _listed("22 21 33 44 55"),
    "EOBNRv2HM_ROM": _listed("22 21 33 44 55", separable=False),
    "SEOBNRv3 SEOBNRv3_opt SEOBNRv3_opt_rk4 SEOBNRv3_pert": _listed("22 21", separable=False),
    "SEOBNRv4P": _listed("22 21"),
    "SEOBNRv4HM SEOBNRv4HM_PA pSEOBNRv4HM_PA SEOBNRv4HM_ROM SEOBNRv4PHM": _listed("22 21 33 44 55"),
    "SEOBNRv5HM_ROM": _listed("22 21 33 32 44 43 55"),
    "NRSur7dq2 NRSur7dq4": Content(selected_modes(None, 4)),
    "NRHybSur3dq8": _listed("22 21 33 32 31 44 43 42 55"),
    "SpinTaylorT1 SpinTaylorT4 SpinTaylorT5": _through(3),
    "TaylorEt TaylorT1 TaylorT2 TaylorT3 TaylorT4": _through(6),
}


def known_content(approximant: str) -> Content | None:
    """Return the modes of one of our models or of LAL's, if they are on record."""
    name = approximant.removesuffix("_INTERP")
    if name in (APPROXIMANT, IMR):
        default = checked_choices({}, "", merger=name == IMR).modes
        return Content(default, optional=() if name == IMR else MODES)
    return next((row for names, row in _OF_LAL.items() if name in names.split()), None)


def is_radiated(mode: Mode, source: Source) -> bool:
    """Return whether a binary has a mode. Symmetry forbids odd m if its bodies are alike."""
    return mode[1] % 2 == 0 or source != source.exchanged


def is_seen(mode: Mode, source: Source) -> bool:
    """Return whether a mode adds to h+. Face-on, only those with m = 2 do."""
    real, imaginary, *_ = polarization_weights(*mode, source.inclination, 0.0, 0.0)
    return is_radiated(mode, source) and abs(complex(real, imaginary)) > _UNSEEN


def named(modes: Modes) -> str:
    return " ".join(f"h{ell}{m}" for ell, m in modes)
