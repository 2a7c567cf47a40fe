"""Check the keywords that choose the model, its modes and whether it has a merger."""

from collections.abc import Mapping
from functools import lru_cache
from typing import Any, NamedTuple

from ..errors import invalid, warn_once
from ..models.record import KERR_SPINS
from ..models.variants import GREATEST_SPINS, MODELS, Variant
from ..sampling.binary import Ending
from ..theory.resummation import RESUMMATIONS
from ..theory.series import Mode
from .spellings import choice, is_unset, selected_modes

OPTIONS = {
    "model": tuple(MODELS),
    "resummation": RESUMMATIONS,
    "kerr_spin": tuple(KERR_SPINS),
    "taper": ("start", "end", "startend"),
}
MAX_MASS_RATIO = 1e6
MAX_MERGER_RATIO = 1e3
MAX_DEFAULT_RATIO = 20
"""The default model is accurate up to about this mass ratio. Its phase error grows as the ratio."""


class Choices(NamedTuple):
    """These are the options that all the binaries of one call share."""

    modes: tuple[Mode, ...]
    variant: Variant
    taper: str | None
    ending: Ending | None
    greatest_ratio: float
    greatest_spin: float
    """This limit applies to the heavier body."""
    warning_ratio: float
    """Up to this mass ratio there is neither an error nor a warning."""


def checked_choices(given: Mapping[str, Any], prefix: str, merger: bool) -> Choices:
    """Check the options among some keywords. The names in `OPTIONS` carry the ``prefix``."""
    mode_array, *others = map(given.get, _keywords(prefix))
    try:  # a run repeats one choice a million times
        key = tuple(mode_array) if type(mode_array) is list else mode_array
        return _cached_choices(prefix, merger, key, *others)
    except (TypeError, ValueError):  # not hashable, or to be refused in the user's own spelling
        pass
    return _choices(prefix, merger, mode_array, *others)


def warn_of_default_model() -> None:
    """Say that a binary beyond `MAX_DEFAULT_RATIO` needs another model than the default."""
    warn_once(
        f"the default model is inaccurate beyond a mass ratio of {MAX_DEFAULT_RATIO}: its phase "
        "error grows to about 20 rad at 1000. Use model='teukolsky', which is "
        "fspn_model='teukolsky' through pycbc and --model teukolsky in the shell. Naming any model "
        "silences this warning."
    )


@lru_cache
def _keywords(prefix: str) -> tuple[str, ...]:
    return "mode_array", "ell_max", *(prefix + name for name in OPTIONS)


def _choices(prefix: str, merger: bool, mode_array: Any, ell_max: Any, *words: Any) -> Choices:
    chosen = zip(OPTIONS.items(), words, strict=True)
    *names, taper = [choice(prefix + name, word, allowed) for (name, allowed), word in chosen]
    default = Variant()
    model, resummation, kerr_spin = (x or y for x, y in zip(names, default[:3], strict=True))
    variant, modes = Variant(model, resummation, kerr_spin), selected_modes(mode_array, ell_max)
    greatest_ratio = MAX_MERGER_RATIO if merger else MAX_MASS_RATIO
    warning_ratio = greatest_ratio if names[0] else MAX_DEFAULT_RATIO
    limits = greatest_ratio, GREATEST_SPINS.get(model, 1), warning_ratio
    if not merger:
        return Choices(modes, variant, taper, None, *limits)

    from ..merger.programs import MODES, ending  # an inspiral does not pay for loading it

    known = tuple(mode for mode in modes if mode in MODES)
    if known != modes and not is_unset(mode_array):
        listed = " ".join(f"{ell}{m}" for ell, m in MODES)
        raise invalid("mode_array", mode_array, f"among the modes of a merger: {listed}")
    return Choices(known, variant, taper, ending, *limits)


_cached_choices = lru_cache(typed=True)(_choices)
