"""Running LAL's models in other processes: one to contain them, and pycbc's pools to share work."""

import faulthandler
import os
import re
import signal
import sys
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager, suppress
from functools import partial
from itertools import islice
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NoReturn, TypeVar

import pycbc.pool

Task = TypeVar("Task")
Result = TypeVar("Result")

_BATCH = 4096  # MPI tags each task with its number, and promises only 15 bits for that
_MPI_LAUNCHERS = ("PMI_SIZE", "PMIX_RANK", "OMPI_COMM_WORLD_SIZE")


class Sandbox:
    """A child process that runs functions, so that their crashes and chatter stay in it.

    It is forked when first needed and again after a crash. Unlike the standard library's
    processes it can be started by a worker of a pool.
    """

    def __init__(self) -> None:
        self._child = 0

    def call(self, function: Callable[..., Result], *arguments: Any) -> Result:
        """The function's result, or a ValueError with its error and any cause that LAL printed."""
        if not self._child:
            self._start()
        try:
            self._connection.send((function, arguments))
            error, result = self._connection.recv()
        except (EOFError, ConnectionError):
            status = self.stop()
            how = signal.strsignal(-status) if status < 0 else f"exit status {status}"
            raise ChildProcessError(how) from None
        chatter = ""
        with suppress(BlockingIOError):
            chatter = os.read(self._chatter, 2**20).decode(errors="replace")
        if error is None:
            return result
        raise ValueError(" ".join(f"{error} {_cause(chatter)}".split()))

    def stop(self) -> int:
        """End the child, if there is one, and return its exit status."""
        if not self._child:
            return 0
        child, self._child = self._child, 0
        os.kill(child, signal.SIGKILL)
        self._connection.close()
        os.close(self._chatter)
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])

    def _start(self) -> None:
        self._connection, theirs = Pipe()
        self._chatter, mouth = os.pipe()
        for end in (self._chatter, mouth):
            os.set_blocking(end, False)  # a full pipe loses chatter instead of stalling the child
        self._child = os.fork()
        if not self._child:
            self._connection.close()
            _serve(theirs, mouth)
        theirs.close()
        os.close(mouth)


def _serve(connection: Connection, mouth: int) -> NoReturn:
    """The life of the child, which ends when its parent goes."""
    try:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        faulthandler.disable()
        os.dup2(mouth, 1)
        os.dup2(mouth, 2)
        sys.stdout = sys.stderr = Path(os.devnull).open("w")  # noqa: SIM115
        while True:
            function, arguments = connection.recv()
            try:
                connection.send((None, function(*arguments)))
            except Exception as error:
                connection.send((str(error) or type(error).__name__, None))
    finally:
        os._exit(0)


def _cause(chatter: str) -> str:
    """LAL's first complaint, which is the specific one, without its place in LAL's source."""
    complaint = re.search(r"(?:XLAL Error(?: - \w+)?(?: \(\S+\))?:?\s*)+(.{1,300})", chatter)
    return f"(LAL: {complaint[1]})" if complaint else ""


sandbox = Sandbox()


@contextmanager
def open_pool(processes: int, mpi: bool) -> Iterator[Any]:
    """One of pycbc's pools. Under MPI only the first rank gets past this; the others serve it."""
    if mpi or any(name in os.environ for name in _MPI_LAUNCHERS):
        pool = _mpi_pool(processes, mpi)
    elif processes == 1:  # choose_pool would start MPI just to find that it is not in use
        pool = pycbc.pool.SinglePool()
    else:
        pool = pycbc.pool.BroadcastPool(processes)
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
