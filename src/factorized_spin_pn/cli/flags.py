"""The options that both commands have."""

import argparse
from collections.abc import Callable, Collection, Iterable, Mapping

from ..errors import invalid
from ..inputs.options import OPTIONS
from ..models.variants import Variant
from ..plugins.pycbc_entry import APPROXIMANT, IMR

BODIES = {
    "mass1": "the mass of body 1 in the detector frame, in solar masses",
    "mass2": "the same for body 2",
    "spin1z": "the dimensionless spin of body 1 along the orbital angular momentum (default 0)",
    "spin2z": "the same for body 2",
    "lambda1": "the dimensionless tidal deformability of body 1 (default 0, a black hole)",
    "lambda2": "the same for body 2",
    "dquad_mon1": (
        "the spin-induced quadrupole of body 1, minus the black hole's value of 1 "
        "(by default it follows from --lambda1)"
    ),
    "dquad_mon2": "the same for body 2",
}
VARIANT = {
    "model": Variant().name,
    "resummation": Variant().resummation,
    "kerr_spin": Variant().kerr_spin,
}
"""The options that choose a variant of our model, with their defaults."""
_PURPOSES = {
    "model": "the inspiral model; a BBH needs teukolsky beyond a mass ratio of about 20",
    "resummation": "how the amplitudes of the modes are resummed",
    "kerr_spin": "which spin of the binary enters the test-particle terms",
    "taper": "the ends of the signal at which to apply a window",
}


def flag(name: str) -> str:
    """A keyword as the command line spells it."""
    return "--" + name.replace("_", "-")


def add_numbers(
    add: Callable[..., object], meanings: Mapping[str, str], required: Collection[str] = ()
) -> None:
    """Declare options that each take a number."""
    for name, meaning in meanings.items():
        add(flag(name), type=float, required=name in required, metavar="X", help=meaning)


def add_words(add: Callable[..., object], names: Iterable[str]) -> None:
    """Declare options that each take one of the words in `OPTIONS`."""
    for name in names:
        words = f"one of {', '.join(OPTIONS[name])}; default {VARIANT.get(name, 'none')}"
        add(flag(name), metavar="WORD", help=f"{_PURPOSES[name]} ({words})")


def add_approximant(add: Callable[..., object], meaning: str) -> None:
    """Declare the two ways to choose an approximant."""
    add("--approximant", metavar="NAME", help=f"{meaning} (default {APPROXIMANT}, the inspiral)")
    add(
        "--merger",
        action="store_true",
        help=f"include the merger and ringdown; the same as --approximant {IMR}",
    )


def chosen_approximant(options: argparse.Namespace) -> str:
    """The name that ``--approximant`` and ``--merger`` stand for."""
    if options.approximant is None:
        return IMR if options.merger else APPROXIMANT
    if options.merger and options.approximant.lower() != IMR.lower():
        raise invalid("--approximant", options.approximant, f"{IMR} or left out, with --merger")
    return options.approximant
