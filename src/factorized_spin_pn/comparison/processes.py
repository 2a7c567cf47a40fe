"""Run tasks in processes that may be killed, where Python's own pool would wait for ever."""

import multiprocessing
import signal
from collections.abc import Callable, Iterable
from contextlib import suppress
from itertools import islice
from multiprocessing.connection import Connection, wait
from typing import Any

from .sandbox import end_with_parent, how_it_ended

Job = Callable[[Any], Any]


def run_in_processes(
    count: int,
    job: Job,
    tasks: Iterable[Any],
    receive: Callable[[Any], None],
    lost: Callable[[Any, str], Any],
) -> None:
    """Run tasks in ``count`` processes, and pass on their results in any order.

    A task whose worker dies goes to a new one. If that dies too, its result is what ``lost`` makes
    of the task and the cause.
    """
    tasks, workers = iter(tasks), list[_Worker]()
    try:
        for task in islice(tasks, count):
            workers.append(_Worker(job))
            workers[-1].give(task)
        while workers:
            # A dead worker's own child may hold its pipe open, so look at the processes too.
            ready = wait([worker.connection for worker in workers], timeout=1)
            for worker in [x for x in workers if x.connection in ready or not x.process.is_alive()]:
                try:
                    result = worker.result()
                except EOFError:
                    cause = worker.restart()
                    if not worker.is_retrying:
                        worker.give(worker.task, again=True)
                        continue
                    result = lost(worker.task, cause)
                receive(result)
                if (task := next(tasks, None)) is None:
                    workers.remove(worker)
                    worker.stop()
                else:
                    worker.give(task)
    finally:
        for worker in workers:
            worker.stop()


class _Worker:
    """A worker is a process that does one task at a time."""

    def __init__(self, job: Job) -> None:
        self._job = job
        self._start()

    def give(self, task: Any, again: bool = False) -> None:
        self.task, self.is_retrying = task, again
        with suppress(ConnectionError):  # `result` finds that it has died
            self.connection.send(task)

    def result(self) -> Any:
        """Return the job's result or raise its error. Raise EOFError if the process has died."""
        try:
            if not self.connection.poll():
                raise EOFError
            result = self.connection.recv()
        except OSError:
            raise EOFError from None
        if isinstance(result, Exception):
            raise result
        return result

    def restart(self) -> str:
        """Replace a process that has died, and say how it did."""
        self.stop()
        cause = how_it_ended(self.process.exitcode or 0)
        self._start()
        return cause

    def stop(self) -> None:
        self.process.kill()
        self.process.join()
        self.connection.close()

    def _start(self) -> None:
        self.connection, theirs = multiprocessing.Pipe()
        process = multiprocessing.get_context("fork").Process(target=self._serve, args=[theirs])
        process.start()
        self.process = process
        theirs.close()

    def _serve(self, connection: Connection) -> None:
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        end_with_parent()
        self.connection.close()
        with suppress(EOFError, ConnectionError):
            while True:
                task = connection.recv()
                try:
                    result = self._job(task)
                except Exception as error:
                    result = error
                connection.send(result)
