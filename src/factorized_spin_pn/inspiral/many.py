"""The spectra of many binaries, in a compiled loop that threads may share."""

from __future__ import annotations

import os
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from math import inf
from numbers import Integral
from threading import Event
from typing import Any, NamedTuple

import numpy as np

from .._kernels import loops
from ..errors import invalid
from .binary import Binary
from .programs import recipe

_CHUNK = 512  # binaries that a thread takes at once, at most
_TURNS = 4  # chunks for each thread at least, so that they finish together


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
    chunk = _CHUNK if threads == 1 else min(_CHUNK, count // (threads * _TURNS) + 1)
    starts, stopped = iter(range(0, count, chunk)), Event()

    def check() -> None:
        if stopped.is_set():
            raise CancelledError

    def work() -> None:
        try:
            for first in starts:
                check()
                for some in rows(first, first + chunk):
                    _fill(some, points, lowest, (plus, cross, empty), check)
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


def _fill(
    rows: Rows,
    points: np.ndarray,
    lowest: float,
    outputs: tuple[np.ndarray, np.ndarray, np.ndarray],
    check: Callable[[], None],
) -> None:
    binary = rows.binary
    f_start = np.where(rows.f_lower > 0, rows.f_lower, lowest)
    f_ref: Any = np.where(binary.f_ref, binary.f_ref, f_start)
    band = rows.f_lower, np.where(rows.f_final > 0, rows.f_final, inf)
    table = np.array([*band, *binary.source(f_ref)]).T.copy()
    programs = recipe(binary.variant, binary.modes, binary.ending)
    loops.fill_rows(programs, table, rows.indices, points, *outputs, check)
