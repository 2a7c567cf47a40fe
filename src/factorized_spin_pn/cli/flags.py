"""Declare the options that both commands have."""

import argparse
from collections.abc import Callable, Collection, Iterable, Mapping

from .. import parameter_table
from ..errors import invalid
from ..inputs.options import OPTIONS
from ..models.variants import Variant
from ..plugins.pycbc_entry import APPROXIMANT, IMR


def meanings(parameters: Mapping[str, parameter_table.Parameter]) -> dict[str, str]:
    """Return the help of some parameters' flags."""
    return {name: f"Set {parameter.meaning}" for name, parameter in parameters.items()}


BODIES = meanings(parameter_table.BODIES | parameter_table.MATTER)
VARIANT = {
    "model": Variant().name,
    "resummation": Variant().resummation,
    "kerr_spin": Variant().kerr_spin,
}
"""These options choose a variant of our model. The values are their defaults."""
_PURPOSES = {
    "model": "Choose the inspiral model. Use teukolsky beyond a mass ratio of 20.",
    "resummation": "Choose how the amplitudes of the modes are resummed.",
    "kerr_spin": "Choose which spin of the binary enters the test-particle terms.",
    "taper": "Taper one or both ends of the signal.",
}


def flag(name: str) -> str:
    """Return the command-line flag for a keyword."""
    return "--" + name.replace("_", "-")


def add_numbers(
    add: Callable[..., object], helps: Mapping[str, str], required: Collection[str] = ()
) -> None:
    """Declare options that each take a number."""
    for name, meaning in helps.items():
        add(flag(name), type=float, required=name in required, metavar="X", help=meaning)


def add_words(add: Callable[..., object], names: Iterable[str]) -> None:
    """Declare options that each take one of the words in `OPTIONS`."""
    for name in names:
        words = f"The choices are {', '.join(OPTIONS[name])}."
        default = f"The default is {VARIANT.get(name, 'none')}."
        add(flag(name), metavar="WORD", help=f"{_PURPOSES[name]} {words} {default}")


def add_approximant(add: Callable[..., object], meaning: str) -> None:
    """Declare the two ways to choose an approximant."""
    add("--approximant", metavar="NAME", help=f"{meaning} The default is {APPROXIMANT}.")
    add(
        "--merger",
        action="store_true",
        help=f"Include the merger and ringdown. This is the same as --approximant {IMR}.",
    )


def chosen_approximant(options: argparse.Namespace) -> str:
    """Return the approximant that ``--approximant`` and ``--merger`` ask for."""
    if options.approximant is None:
        return IMR if options.merger else APPROXIMANT
    if options.merger and options.approximant.lower() != IMR.lower():
        raise invalid("--approximant", options.approximant, f"{IMR} or left out, with --merger")
    return options.approximant
