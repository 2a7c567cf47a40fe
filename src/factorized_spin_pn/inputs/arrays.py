"""Check parameters that are arrays, and hand out their binaries a few at a time."""

from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from functools import cached_property
from math import inf, prod
from typing import Any

import numpy as np

from ..errors import DomainError, invalid
from ..parameter_table import (
    COMMON,
    DEFORMABILITIES,
    DEVIATIONS,
    FREQUENCY,
    MATTER,
    OBSERVER,
    PARAMETERS,
)
from ..sampling.evolution import is_too_slow
from ..sampling.many import Rows
from ..theory.deviations import changes_inspiral
from .domain import is_inside, lacking, require_band
from .matter import resolve_quadrupoles, tidal_slack
from .options import checked_choices, warn_of_default_model
from .parameters import checked_binary, frequency_or_zero, make_binary, takes_model
from .rounding import onto_limits
from .spellings import is_unset
from .units import SOLAR_SECONDS, number, strip

_COLUMNS = {name: parameter.range for name, parameter in PARAMETERS.items()}
_COLUMNS |= dict.fromkeys(["f_lower", "f_final"], FREQUENCY)
_TIDES = [list(_COLUMNS).index(name) for name in DEFORMABILITIES]
_NO_DEVIATIONS = dict.fromkeys(DEVIATIONS)  # in place of arrays of zeros, which have no column
_CHUNK = 2**12  # binaries that are checked together


def has_arrays(given: Mapping[str, Any]) -> bool:
    """Return whether any parameter is an array, and so stands for several binaries."""
    values = [x for x in map(given.get, _COLUMNS) if x is not None]
    return any(isinstance(x, list | tuple) or getattr(x, "ndim", 0) for x in values)


class Binaries:
    """This holds the binaries that result from broadcasting the parameters against one another."""

    def __init__(self, given: Mapping[str, Any], merger: bool) -> None:
        self._given, self._merger = given, merger
        self.choices = checked_choices(given, "", merger)
        arrays = {name: _real_array(name, given.get(name)) for name in _columns_of(given)}
        try:
            self.shape = np.broadcast_shapes(*(x.shape for x in arrays.values()))
        except ValueError:
            shapes = ", ".join(f"{name} {x.shape}" for name, x in arrays.items() if x.ndim)
            raise ValueError(f"the shapes must broadcast together, but they are {shapes}") from None
        self.count = prod(self.shape)
        self._arrays = {name: x for name, x in arrays.items() if name not in DEVIATIONS or x.any()}
        self._low, self._high = np.array([_COLUMNS[name][:2] for name in self._arrays]).T[..., None]

    def check(self, lowest: float) -> None:
        """Refuse the first binary that is not allowed. ``lowest`` is the default of ``f_lower``."""
        is_too_unequal = False
        for first in range(0, self.count, _CHUNK):
            columns = self._columns(np.arange(first, min(first + _CHUNK, self.count)))
            with np.errstate(all="ignore"):
                suspects = np.flatnonzero(~self._is_allowed(columns, lowest))
                is_too_unequal |= self._exceeds_default_model(columns)
            self._check_each(first + suspects, lowest)
        if is_too_unequal and takes_model(self._given):
            warn_of_default_model()

    @contextmanager
    def naming_the_stalled(self, lowest: float) -> Iterator[None]:
        """Name the first binary whose frequency stops rising, which only its evolution shows."""
        try:
            yield
        except DomainError:
            if changes_inspiral(self._arrays):
                self._check_each(range(self.count), lowest)
            raise

    def located(self, error: ValueError, flat_index: int) -> ValueError:
        """Return the same error, with the index of the binary that caused it."""
        index = tuple(map(int, np.unravel_index(flat_index, self.shape)))
        return type(error)(
            f"{error} (the binary at index {index[0] if len(index) == 1 else index})"
        )

    def detach(self) -> None:
        """Copy the checked arrays, so that the caller's later changes do not reach them."""
        self._given, self._arrays = {}, {name: x.copy() for name, x in self._arrays.items()}

    def rows(self, first: int, last: int) -> Iterator[Rows]:
        """Yield a range of the checked binaries, first the BBHs and then those with matter.

        Binaries that differ only in their distance or angles come together.
        """
        indices = np.arange(first, min(last, self.count))
        if any(self._arrays[name].size > 1 for name in OBSERVER):
            indices = self._order[indices]
        columns = self._columns(indices)
        has_matter = _has_matter(columns)
        for chosen, is_matter in ((~has_matter, False), (has_matter, True)):
            if not chosen.any():
                continue
            some = columns if chosen.all() else {name: x[chosen] for name, x in columns.items()}
            matter = {name: some[name] for name in MATTER if is_matter}
            if is_matter:
                resolve_quadrupoles(matter)
            deviations = {name: x for name, x in some.items() if name in DEVIATIONS}
            binary = make_binary([some[name] for name in COMMON], matter, deviations, self.choices)
            yield Rows(indices[chosen], binary, some["f_lower"], some["f_final"])

    @cached_property
    def _order(self) -> np.ndarray:
        """Sort the flat indices, so that binaries with equal intrinsic parameters are adjacent."""
        own = (x for name, x in self._arrays.items() if name not in OBSERVER)
        sort_key = sum(x.astype(float) / np.pi**k for k, x in enumerate(own, 1))
        return np.broadcast_to(sort_key, self.shape).argsort(axis=None, kind="stable")

    def _columns(self, indices: np.ndarray) -> dict[str, np.ndarray]:
        table = np.empty((len(self._arrays), len(indices)))
        for row, x in zip(table, self._arrays.values(), strict=True):
            row[:] = np.broadcast_to(x, self.shape).flat[indices] if x.ndim else x
        if ((table < self._low) | (table > self._high)).any():
            slack = np.zeros_like(table)
            slack[_TIDES] = tidal_slack(*table[_TIDES])
            table = onto_limits(table, self._low, self._high, slack)
        return dict(zip(self._arrays, table, strict=True))

    def _is_allowed(self, columns: dict[str, np.ndarray], lowest: float) -> np.ndarray:
        """Return an array that is False wherever `_check_one` would raise."""
        numbers, choices = [columns[name] for name in COMMON], self.choices
        allowed = is_inside(numbers, choices.greatest_ratio, choices.greatest_spin)
        for name, values in columns.items():
            low, high = (0, 0) if name in lacking(choices) else _COLUMNS[name][:2]
            allowed &= (values >= low) & (values <= high)
        seconds = (columns["mass1"] + columns["mass2"]) * SOLAR_SECONDS
        for name, default in (("f_lower", lowest), ("f_ref", inf)):
            allowed &= ~is_too_slow(np.where(columns[name], columns[name], default), seconds)
        return allowed

    def _exceeds_default_model(self, columns: dict[str, np.ndarray]) -> bool:
        """Return whether any binary has a mass ratio that calls for the default model's warning."""
        return not is_inside([columns["mass1"], columns["mass2"]], self.choices.warning_ratio).all()

    def _check_each(self, indices: Iterable[int], lowest: float) -> None:
        for index in indices:
            numbers = {name: x.item() for name, x in self._columns(np.array([index])).items()}
            try:
                self._check_one(numbers, lowest)
            except ValueError as error:
                raise self.located(error, index) from None

    def _check_one(self, numbers: dict[str, float], lowest: float) -> None:
        binary = checked_binary(
            {**self._given, **_NO_DEVIATIONS, **numbers}, merger=self._merger, quiet=True
        )
        f_lower, _ = frequency_or_zero(numbers, "f_lower"), frequency_or_zero(numbers, "f_final")
        require_band(binary, f_lower, lowest)


def _columns_of(given: Mapping[str, Any]) -> list[str]:
    return [name for name in _COLUMNS if name not in DEVIATIONS or given.get(name) is not None]


def _has_matter(columns: dict[str, np.ndarray]) -> np.ndarray:
    return np.any([columns[name] for name in MATTER], axis=0)


def _real_array(name: str, value: Any) -> np.ndarray:
    default = _COLUMNS[name].default
    if default is not None and is_unset(value):
        return np.array(default)
    plain = strip(name, value)
    if np.ma.is_masked(plain):
        raise invalid(name, value, "an array in which nothing is masked")
    try:
        array = np.asarray(plain)
    except (TypeError, ValueError):
        raise invalid(name, value, "an array of real numbers") from None
    if array.ndim == 0:
        return np.array(number(name, plain))
    if array.dtype.kind not in "fiu":
        raise invalid(name, value, "an array of real numbers")
    return array
