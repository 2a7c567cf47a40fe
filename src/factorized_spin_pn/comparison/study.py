"""Hold the models, the band and the figures that were asked for, and apply them to a binary."""

import os
import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, TypeAlias

import astropy.units as u
import numpy as np
from pycbc.types import Array, FrequencySeries, TimeSeries
from pycbc.waveform import fd_approximants, td_approximants

from ..errors import invalid
from ..files.noise import Noise
from ..inputs.names import choose
from ..inputs.options import MAX_DEFAULT_RATIO, OPTIONS, warn_of_default_model
from ..inputs.spellings import choice, is_unset, selected_modes, spelt_word
from ..parameter_table import OBSERVER
from ..plugins.pycbc_entry import APPROXIMANT, IMR
from . import coordinates
from .approximants import Approximant
from .band import Band
from .eob import EOB_MODELS, EOBModel
from .fitting import best_fit
from .measurement import Measurement
from .mode_content import Modes
from .models import Model
from .ours import OURS, Ours
from .result import Comparison
from .source import Source
from .supplied import StoredSeries, Supplied, supplied_model

Against: TypeAlias = Supplied | Sequence[Supplied] | Mapping[str, Supplied]

COMMON = "common"


@dataclass(frozen=True)
class Study:
    """A study holds all that a comparison needs except the binary.

    ``first`` is the approximant under test. The ``references`` are keyed by the user's names.
    """

    first: Approximant
    references: Mapping[str, Model]
    band: Band
    modes: Modes | str | None = None
    """These are the modes that were asked for, or `COMMON`."""
    distance: float | None = None
    fit: tuple[str, ...] = ()

    @classmethod
    def checked(
        cls,
        approximant: str | None,
        against: Against,
        f_lower: float,
        f_upper: float | str | None,
        noise: Noise,
        mode_array: str | Iterable[tuple[int, int]] | None = None,
        merger: bool = False,
        distance: float | None = None,
        fit: str | Iterable[str] | None = None,
        **options: str | None,
    ) -> "Study":
        """Refuse every mistake that does not depend on the binary."""
        references = _named(against)
        band = Band.checked(f_lower, f_upper, noise, merger)
        limits = OBSERVER["distance"].range
        if distance is not None and not limits.low <= distance <= limits.high:
            raise invalid("distance", distance * u.Mpc, limits.allowed)
        first = _approximant("approximant", approximant or (IMR if merger else APPROXIMANT))
        if merger and first.name == APPROXIMANT:
            raise invalid("approximant", first.name, f"one with a merger, such as {IMR}")
        if (fitted := coordinates.checked_names(fit)) and first.name not in OURS:
            raise invalid("approximant", first.name, f"{' or '.join(OURS)} for a fit")

        peers = [(name, _reference(name, given)) for name, given in references]
        named = {name or peer.name: peer for name, peer in peers}
        tested, *others = _with_options([first, *named.values()], options)
        modes: Modes | str | None = spelt_word(mode_array, [COMMON])
        if not (modes or is_unset(mode_array)):
            modes = selected_modes(mode_array, None)
        for peer in others:
            if modes == COMMON and isinstance(peer, StoredSeries) and not peer.modes:
                warnings.warn(
                    f"the modes of {peer.name} are unknown, so {COMMON!r} keeps all those of "
                    f"{tested.name}; if it has fewer, list them instead, as in '22 33'",
                    stacklevel=3,
                )
        return cls(tested, dict(zip(named, others, strict=True)), band, modes, distance, fitted)

    @property
    def peers(self) -> tuple[Model, ...]:
        return tuple(self.references.values())

    @property
    def options(self) -> str:
        """These are the options that were given for our approximant, as pycbc spells them."""
        models = (x for x in (self.first, *self.peers) if isinstance(x, Ours))
        return " ".join(f"{name}={value}" for model in models for name, value in model.options)

    def warn_if_inaccurate(self, source: Source) -> None:
        """Warn here of too large a mass ratio, since the command hides its models' own output."""
        has_ours = any(isinstance(model, Ours) for model in (self.first, *self.peers))
        light, heavy = sorted((source.mass1, source.mass2))
        is_unequal = heavy > MAX_DEFAULT_RATIO * light
        if has_ours and "fspn_model" not in self.options and is_unequal:
            warn_of_default_model()

    def measure(self, source: Source, peer: Model) -> Measurement:
        """Condition and align one pair of signals."""
        if isinstance(peer, StoredSeries):  # each row of a table may have its own distance
            peer = replace(peer, distance=self.distance)
        asked = self.modes
        if isinstance(asked, str):  # nothing can be left out for a peer whose modes are not known
            ours, theirs = (model.content.default or () for model in (self.first, peer))
            asked = tuple(mode for mode in ours if mode in theirs) or None
        return Measurement(self.band, source, self.first.with_modes(asked), peer.with_modes(asked))

    def report(self, measurement: Measurement) -> Comparison:
        """Return the figures of a measurement, with the fit if there is to be one."""
        result = measurement.comparison(self.distance)
        if not self.fit:
            return result
        mismatch, changes, converged = best_fit(measurement, self.fit)
        bias = {
            name: x * u.Msun if name in coordinates.MASSES else x for name, x in changes.items()
        }
        return replace(result, fitting_factor=1 - mismatch, bias=bias, converged=converged)

    def compare(self, source: Source, peer: Model) -> Comparison:
        return self.report(self.measure(source, peer))


def _named(against: Against) -> list[tuple[str | None, Supplied]]:
    """List the references, each with the name that the user gave it, if any."""
    if isinstance(against, Mapping):
        references: list[tuple[str | None, Supplied]] = [(str(k), x) for k, x in against.items()]
    elif isinstance(against, str | Array | np.ndarray) or not np.iterable(against):
        references = [(None, against)]
    else:
        references = [(None, each) for each in against]
    if not references:
        raise invalid("against", against, "one approximant or more")
    if sum(name is None and isinstance(x, Array) for name, x in references) > 1:
        raise ValueError("against holds several series; name them, as in {'mine': series}")
    return references


def _reference(name: str | None, given: Supplied) -> Model:
    if isinstance(given, TimeSeries | FrequencySeries):
        return supplied_model(name or "series", given)
    if not isinstance(given, str | os.PathLike):
        raise invalid("against", type(given), "an approximant, a file or a pycbc series of h+")
    is_word = isinstance(given, str) and given.isidentifier()
    if not is_word or (Path(given).is_file() and not spelt_word(str(given), _all_approximants())):
        return supplied_model(name or os.fspath(given), given)
    return _approximant("against", str(given))


def _approximant(parameter: str, spelt: str) -> Approximant:
    allowed = "a time- or frequency-domain approximant of pycbc"
    name = choose(parameter, spelt, _all_approximants(), allowed)
    if name == "NR_hdf5":
        raise invalid(parameter, spelt, "another: give the simulation's file itself to against")
    return (
        Ours(name) if name in OURS else EOBModel(name) if name in EOB_MODELS else Approximant(name)
    )


def _all_approximants() -> list[str]:
    return [*td_approximants(), *fd_approximants()]


def _with_options(models: list[Any], options: Mapping[str, str | None]) -> list[Any]:
    """Give our options to the first model that is ours."""
    first: Any = next((model for model in models if isinstance(model, Ours)), None)
    words = []
    for name, given in options.items():
        if word := choice(name, given, OPTIONS[name]):
            if first is None:
                raise invalid(name, given, f"left out unless {' or '.join(OURS)} is compared")
            words.append((f"fspn_{name}", word))
    return [replace(model, options=tuple(words)) if model is first else model for model in models]
