"""Sharing a table's rows among processes or MPI ranks, through pycbc's pools."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any, TypeVar

import pycbc.pool

from .sandbox import end_with_parent, sandbox

Task = TypeVar("Task")
Result = TypeVar("Result")

_BATCH = 4096  # MPI tags each task with its number, and promises only 15 bits for that
_MPI_LAUNCHERS = ("PMI_SIZE", "PMIX_RANK", "OMPI_COMM_WORLD_SIZE")


@contextmanager
def open_pool(processes: int, mpi: bool) -> Iterator[Any]:
    """One of pycbc's pools. Under MPI only the first rank gets past this; the others serve it."""
    if mpi or any(name in os.environ for name in _MPI_LAUNCHERS):
        pool = _mpi_pool(processes, mpi)
    elif processes == 1:  # choose_pool would start MPI just to find that it is not in use
        pool = pycbc.pool.SinglePool()
    else:
        pool = pycbc.pool.BroadcastPool(processes, end_with_parent)
    try:
        yield pool
    finally:
        sandbox.stop()
        if isinstance(pool, pycbc.pool.BroadcastPool):
            pool.terminate()
            pool.close_pool()
        elif hasattr(pool, "workers"):
            # At exit pycbc and schwimmbad would each dismiss the MPI ranks, and with MPICH the
            # second message can make the job end as killed.
            pool.close()
            pool.workers.clear()


def _mpi_pool(processes: int, required: bool) -> Any:
    ranks = max(int(os.environ.get(name, 1)) for name in ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE"))
    try:
        if required or ranks > 1:
            import mpi4py  # noqa: F401
            import schwimmbad  # noqa: F401
        return pycbc.pool.choose_pool(processes)
    except (ImportError, RuntimeError) as error:
        raise ValueError(
            f"MPI needs an MPI library and pip install 'factorized-spin-pn[mpi]': {error}"
        ) from error


def run_in_order(
    pool: Any,
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    deliver: Callable[[Result], None],
) -> None:
    """Deliver each result as soon as all the earlier ones have been."""
    waiting: dict[int, Result] = {}
    delivered = 0

    def receive(numbered: tuple[int, Result]) -> None:
        nonlocal delivered
        waiting.update([numbered])
        while delivered in waiting:
            deliver(waiting.pop(delivered))
            delivered += 1

    job, numbered = partial(_numbered, function), enumerate(tasks)
    while batch := list(islice(numbered, _BATCH)):
        if not hasattr(pool, "imap"):  # MPI, whose pool hands out the last task first
            pool.map(job, batch[::-1], callback=receive)
            continue
        lazy_map = map if isinstance(pool, pycbc.pool.SinglePool) else pool.imap
        for result in lazy_map(job, batch):
            receive(result)


def _numbered(function: Callable[[Task], Result], task: tuple[int, Task]) -> tuple[int, Result]:
    return task[0], function(task[1])
