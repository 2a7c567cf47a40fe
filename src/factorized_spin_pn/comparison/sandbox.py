"""Run other people's models in a process of their own, with a time limit."""

import ctypes
import faulthandler
import os
import signal
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from multiprocessing import Pipe
from multiprocessing.connection import Connection
from pathlib import Path
from typing import Any, NoReturn, TypeVar

Result = TypeVar("Result")

_PR_SET_PDEATHSIG = 1


class Sandbox:
    """This child process runs functions, so that their crashes, hangs and output stay in it.

    It is forked when first needed and again after it has died. Unlike the standard library's
    processes it can be started by a worker of a pool.
    """

    def __init__(self) -> None:
        self._child = 0
        self._report: Callable[[], object] | None = None

    def call(self, seconds: float, function: Callable[..., Result], *arguments: Any) -> Result:
        """Return the function's result, or raise ValueError with its error's message.

        It raises TimeoutError after ``seconds``, and ChildProcessError if the child dies twice.
        """
        try:
            error, result = self._exchange(seconds, function, arguments)
        except ChildProcessError:  # perhaps no model's fault: a scheduler may kill the child first
            error, result = self._exchange(seconds, function, arguments)
        if error is None:
            return result
        raise ValueError(" ".join(error.split()))

    @contextmanager
    def reporting(self, report: Callable[[], object]) -> Iterator[None]:
        """Have a function called for every second that the child keeps its caller waiting."""
        self._report = report
        try:
            yield
        finally:
            self._report = None

    def stop(self) -> int:
        """End the child, if there is one, and return its exit status."""
        if not self._child:
            return 0
        child, self._child = self._child, 0
        os.kill(child, signal.SIGKILL)
        self._connection.close()
        return os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])

    def _exchange(self, seconds: float, *request: Any) -> tuple[str | None, Any]:
        if not self._child:
            self._start()
        try:
            self._connection.send(request)
            if not self._answers_within(seconds):
                self.stop()
                raise TimeoutError
            return self._connection.recv()
        except (EOFError, ConnectionError):
            raise ChildProcessError(how_it_ended(self.stop())) from None

    def _answers_within(self, seconds: float) -> bool:
        """Wait a second at a time, so that hours for which the job is suspended count as one."""
        while seconds > 0:
            if self._connection.poll(min(seconds, 1)):
                return True
            if self._report:
                self._report()
            seconds -= 1
        return False

    def _start(self) -> None:
        self._connection, theirs = Pipe()
        self._child = os.fork()
        if not self._child:
            self._connection.close()
            _serve(theirs)
        theirs.close()


def end_with_parent() -> None:
    """Have Linux kill this process when its parent goes, even if it is stuck in a model."""
    if sys.platform == "linux":
        ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, ctypes.c_ulong(signal.SIGKILL))


def how_it_ended(status: int) -> str:
    """Put an exit status into words. A negative one stands for a signal."""
    return str(signal.strsignal(-status)) if status < 0 else f"exit status {status}"


def _serve(connection: Connection) -> NoReturn:
    """Answer calls in the child process, until its parent exits."""
    try:
        end_with_parent()
        signal.signal(signal.SIGINT, signal.SIG_IGN)
        faulthandler.disable()
        sys.stdout = sys.stderr = Path(os.devnull).open("w")  # noqa: SIM115
        for descriptor in (1, 2):
            os.dup2(sys.stdout.fileno(), descriptor)
        while True:
            function, arguments = connection.recv()
            try:
                connection.send((None, function(*arguments)))
            except Exception as error:
                connection.send((str(error) or type(error).__name__, None))
    finally:
        os._exit(0)


sandbox = Sandbox()
