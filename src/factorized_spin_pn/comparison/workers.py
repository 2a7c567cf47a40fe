"""Share a table's rows among processes, or among MPI ranks through pycbc's pool."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from typing import Any, TypeVar

import pycbc.pool

from .processes import run_in_processes
from .sandbox import sandbox

Task = TypeVar("Task")
Result = TypeVar("Result")

_BATCH = 4096  # MPI tags each task with its number, and promises only 15 bits for that
_MPI_LAUNCHERS = ("PMI_SIZE", "PMIX_RANK", "OMPI_COMM_WORLD_SIZE")


@contextmanager
def open_pool(processes: int, mpi: bool) -> Iterator[Any]:
    """Yield the number of processes, or MPI's pool.

    Under MPI only the first rank gets the pool, and the others work for it.
    """
    pool = None
    if mpi or any(name in os.environ for name in _MPI_LAUNCHERS):
        pool = _mpi_pool(mpi)
    try:
        yield processes if pool is None else pool
    finally:
        sandbox.stop()
        if pool is not None:
            # At exit pycbc and schwimmbad would each dismiss the MPI ranks, and with MPICH the
            # second message can make the job end as killed.
            pool.close()
            pool.workers.clear()


def _mpi_pool(required: bool) -> Any:
    """Return MPI's pool, or None if there is only one rank."""
    ranks = max(int(os.environ.get(name, 1)) for name in ("PMI_SIZE", "OMPI_COMM_WORLD_SIZE"))
    try:
        if required or ranks > 1:
            import mpi4py  # noqa: F401
            import schwimmbad  # noqa: F401
        pool = pycbc.pool.choose_pool(1)
    except (ImportError, RuntimeError) as error:
        raise ValueError(
            f'MPI needs an MPI library, and pip install ".[mpi]" in a clone: {error}'
        ) from error
    return None if isinstance(pool, pycbc.pool.SinglePool) else pool


def run_in_order(
    pool: Any,
    function: Callable[[Task], Result],
    tasks: Iterable[Task],
    deliver: Callable[[Result], None],
    lost: Callable[[str], Result],
) -> None:
    """Deliver each result as soon as all the earlier ones have been.

    ``lost`` makes the result of a task whose workers die, from the cause.
    """
    waiting: dict[int, Result] = {}
    delivered = 0

    def receive(numbered: tuple[int, Result]) -> None:
        nonlocal delivered
        waiting.update([numbered])
        while delivered in waiting:
            deliver(waiting.pop(delivered))
            delivered += 1

    job, numbered = partial(_numbered, function), enumerate(tasks)
    if not isinstance(pool, int):
        while batch := list(islice(numbered, _BATCH)):
            pool.map(job, batch[::-1], callback=receive)  # it hands out the last task first
    elif pool > 1:
        run_in_processes(pool, job, numbered, receive, lambda task, cause: (task[0], lost(cause)))
    else:
        for task in numbered:
            receive(job(task))


def _numbered(function: Callable[[Task], Result], task: tuple[int, Task]) -> tuple[int, Result]:
    return task[0], function(task[1])
