"""Declare the options that both commands have."""

from collections.abc import Callable, Collection, Iterable, Mapping

from .. import parameter_table
from ..inputs.options import OPTIONS
from ..models.variants import Variant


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
