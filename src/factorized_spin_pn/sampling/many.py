"""The spectra of many binaries, in a compiled loop that threads may share."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Iterator
from enum import IntEnum
from itertools import pairwise
from math import inf
from typing import NamedTuple, TypeAlias

import numpy as np

from .._kernels import loops
from .binary import Binary
from .frequency_domain import checked_frequencies
from .programs import recipe
from .threads import Check, share

_CHUNK = 2**11  # rows that are prepared together
_JOB = 16  # binaries that a thread takes at once: few, so that all finish together

Outputs: TypeAlias = tuple[np.ndarray | None, ...]
"""Those of a `Product`, with None for what is not wanted. Each starts as zeros."""


class Product(IntEnum):
    """What to compute. kernels.h lists the outputs of each."""

    WHOLE = loops.WHOLE
    HARMONICS = loops.HARMONICS
    MODES = loops.MODES
    TIMES = loops.TIMES


class Rows(NamedTuple):
    """Some binaries of one kind. Every number is an array of the length of ``indices``."""

    indices: np.ndarray
    binary: Binary
    f_lower: np.ndarray
    f_final: np.ndarray

    def with_defaults(self, lowest: float) -> Rows:
        """The same, with ``lowest`` for an unset ``f_lower``, and that for an unset ``f_ref``."""
        f_lower = np.where(self.f_lower > 0, self.f_lower, lowest)
        return self._replace(binary=self.binary.with_f_ref(f_lower), f_lower=f_lower)


_Job: TypeAlias = tuple["loops.Recipe", np.ndarray, np.ndarray]
"""The first arguments of `loops.fill_rows`, for a few binaries and all their observers."""


def fill_one(
    binary: Binary,
    f_lower: float,
    f_final: float,
    points: np.ndarray,
    product: Product,
    outputs: Outputs,
) -> None:
    """Fill the outputs of a single binary, once its spectrum has been made without an error."""
    points, f_start, _, _ = checked_frequencies(points, f_lower, f_final)
    table = np.array([*binary.source(binary.reference_frequency(f_start)), f_start, f_final or inf])
    programs, rows = recipe(binary.variant, binary.modes, binary.ending), np.zeros(1, np.intp)
    loops.fill_rows(programs, table, rows, points, product, outputs, np.empty(1, bool), None)


def fill(
    rows: Callable[[int, int], Iterable[Rows]],
    count: int,
    lowest: float,
    threads: int,
    points: np.ndarray,
    product: Product,
    outputs: Outputs,
) -> np.ndarray:
    """Fill a row of the outputs for each of ``count`` binaries, and return which are empty.

    ``rows`` gives a range of the binaries, and ``lowest`` is the default of ``f_lower``. Neighbours
    that differ only in their observers are evolved once.
    """
    empty = np.ones(count, bool)

    def run(job: _Job, check: Check) -> None:
        loops.fill_rows(*job, points, product, outputs, empty, check)

    share(_jobs(rows, count, lowest, threads), run, min(threads, count))
    return empty


def _jobs(
    rows: Callable[[int, int], Iterable[Rows]], count: int, lowest: float, threads: int
) -> Iterator[_Job]:
    for first in range(0, count, _CHUNK):
        for some in rows(first, first + _CHUNK):
            indices, binary, f_lower, f_final = some.with_defaults(lowest)
            band = f_lower, np.where(f_final > 0, f_final, inf)
            table = np.column_stack([*binary.source(binary.f_ref), *band])
            programs = recipe(binary.variant, binary.modes, binary.ending)
            binaries = table[:, loops.OBSERVER_SIZE :]
            is_new = (binaries[1:] != binaries[:-1]).any(axis=1)
            starts = [0, *(np.flatnonzero(is_new) + 1).tolist()]
            size = min(_JOB, len(starts) // (_JOB * threads) + 1)
            for start, stop in pairwise([*starts[::size], len(table)]):
                yield programs, table[start:stop], indices[start:stop]
