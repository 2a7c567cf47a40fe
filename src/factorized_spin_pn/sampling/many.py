"""The spectra of many binaries, in a compiled loop that threads may share."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from enum import IntEnum
from itertools import pairwise
from math import inf
from numbers import Integral
from threading import Event, Lock
from typing import Any, NamedTuple, TypeAlias

import numpy as np

from .._kernels import loops
from ..errors import invalid
from .binary import Binary
from .frequency_domain import checked_frequencies
from .programs import recipe

_CHUNK = 2**11  # rows that are prepared together
_JOB = 16  # binaries that a thread takes at once: few, so that all finish together
_OBSERVER = 4  # columns of a table that describe one

Outputs: TypeAlias = tuple[np.ndarray | None, ...]
"""Those of a `Product`, with None for what is not wanted. Each starts as zeros."""


class Product(IntEnum):
    """What to compute. kernels.h lists the outputs of each."""

    WHOLE = 0
    HARMONICS = 1
    MODES = 2
    TIMES = 3


class Rows(NamedTuple):
    """Some binaries of one kind. Every number is an array of the length of ``indices``."""

    indices: np.ndarray
    binary: Binary
    f_lower: np.ndarray
    f_final: np.ndarray


def thread_count(workers: Any) -> int:
    """The number of threads, where a negative one counts back from the cores, as in scipy.fft."""
    if workers is None:
        return 1
    cores = os.cpu_count() or 1
    if isinstance(workers, bool) or not isinstance(workers, Integral) or not workers:
        raise invalid("workers", workers, "a whole number other than 0")
    if workers < -cores:
        raise invalid(
            "workers", workers, f"at least {-cores}, since -1 stands for all {cores} cores"
        )
    return int(workers) if int(workers) > 0 else cores + 1 + int(workers)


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
    table = np.array([*binary.source(binary.f_ref or f_start), f_start, f_final or inf])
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
    jobs = _jobs(rows, count, lowest, threads)
    lock, stopped = Lock(), Event()

    def next_job() -> tuple[loops.Recipe, np.ndarray, np.ndarray] | None:
        with lock:
            return None if stopped.is_set() else next(jobs, None)

    def check() -> None:
        if stopped.is_set():
            raise CancelledError

    def work() -> None:
        try:
            for job in iter(next_job, None):
                loops.fill_rows(*job, points, product, outputs, empty, check)
        except CancelledError:
            return  # the thread that failed says why
        except BaseException:
            stopped.set()
            raise

    # This thread works too: only it can see Ctrl-C.
    with ThreadPoolExecutor(threads) as pool:
        try:
            others = [pool.submit(work) for _ in range(min(threads, count) - 1)]
            work()
            for other in others:
                other.result()
        finally:
            stopped.set()
    return empty


def _jobs(
    rows: Callable[[int, int], Iterable[Rows]], count: int, lowest: float, threads: int
) -> Iterator[tuple[loops.Recipe, np.ndarray, np.ndarray]]:
    """The first arguments of `loops.fill_rows`, for a few binaries and all their observers."""
    for first in range(0, count, _CHUNK):
        for indices, binary, f_lower, f_final in rows(first, first + _CHUNK):
            f_start = np.where(f_lower > 0, f_lower, lowest)
            f_ref: Any = np.where(binary.f_ref, binary.f_ref, f_start)
            band = f_start, np.where(f_final > 0, f_final, inf)
            table = np.column_stack([*binary.source(f_ref), *band])
            programs = recipe(binary.variant, binary.modes, binary.ending)
            is_new = (table[1:, _OBSERVER:] != table[:-1, _OBSERVER:]).any(axis=1)
            starts = [0, *(np.flatnonzero(is_new) + 1).tolist()]
            size = min(_JOB, len(starts) // (_JOB * threads) + 1)
            for start, stop in pairwise([*starts[::size], len(table)]):
                yield programs, table[start:stop], indices[start:stop]
