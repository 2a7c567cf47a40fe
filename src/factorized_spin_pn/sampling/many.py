"""The spectra of many binaries, in a compiled loop that threads may share."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError, ThreadPoolExecutor
from math import inf
from numbers import Integral
from threading import Event, Lock
from typing import Any, NamedTuple

import numpy as np

from .._kernels import loops
from ..errors import invalid
from .binary import Binary
from .programs import recipe

_CHUNK = 2**11  # binaries that are prepared together
_JOB = 16  # binaries that a thread takes at once: few, so that all finish together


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


def spectra(
    rows: Callable[[int, int], Iterable[Rows]],
    count: int,
    points: np.ndarray,
    lowest: float,
    threads: int,
) -> tuple[np.ndarray, np.ndarray, np.ndarray]:
    """h+ and hx with a row for each of ``count`` binaries, and whether it has nothing in band.

    ``rows`` gives the binaries in a range of indices, and ``lowest`` is the default of ``f_lower``.
    """
    plus, cross = np.zeros((count, points.size), complex), np.zeros((count, points.size), complex)
    empty = np.ones(count, bool)
    jobs = _jobs(rows, count, lowest, min(_JOB, count // (_JOB * threads) + 1))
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
                loops.fill_rows(*job, points, plus, cross, empty, check)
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
    return plus, cross, empty


def _jobs(
    rows: Callable[[int, int], Iterable[Rows]], count: int, lowest: float, size: int
) -> Iterator[tuple[loops.Recipe, np.ndarray, np.ndarray]]:
    """The first arguments of `loops.fill_rows`, for at most ``size`` binaries each."""
    for first in range(0, count, _CHUNK):
        for indices, binary, f_lower, f_final in rows(first, first + _CHUNK):
            f_start = np.where(f_lower > 0, f_lower, lowest)
            f_ref: Any = np.where(binary.f_ref, binary.f_ref, f_start)
            band = f_lower, np.where(f_final > 0, f_final, inf)
            table = np.column_stack([*band, *binary.source(f_ref)])
            programs = recipe(binary.variant, binary.modes, binary.ending)
            for k in range(0, len(table), size):
                yield programs, table[k : k + size], indices[k : k + size]
