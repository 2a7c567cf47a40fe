"""The options that both commands have."""

from collections.abc import Callable, Collection, Iterable, Mapping

from ..inputs.options import OPTIONS
from ..models.variants import Variant

BODIES = {
    "mass1": "solar masses",
    "mass2": "solar masses",
    "spin1z": "dimensionless, along the orbital angular momentum (default 0)",
    "spin2z": "the same for body 2",
    "lambda1": "the dimensionless tidal deformability (default 0, a black hole)",
    "lambda2": "the same for body 2",
    "dquad_mon1": "the spin-induced quadrupole less a black hole's 1 (default: from --lambda1)",
    "dquad_mon2": "the same for body 2",
}
VARIANT = {
    "model": Variant().name,
    "resummation": Variant().resummation,
    "kerr_spin": Variant().kerr_spin,
}
"""The options that choose a variant of our model, with their defaults."""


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
        words = f"{', '.join(OPTIONS[name])} (default {VARIANT.get(name, 'none')})"
        add(flag(name), metavar="WORD", help=words)
