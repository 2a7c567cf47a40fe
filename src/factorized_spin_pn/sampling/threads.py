"""Share jobs among threads, so that an error or Ctrl-C in one stops them all."""

import os
from collections.abc import Callable, Iterable
from concurrent.futures import CancelledError, ThreadPoolExecutor
from numbers import Integral
from threading import Event, Lock
from typing import Any, TypeAlias, TypeVar

from ..errors import invalid

Job = TypeVar("Job")
Check: TypeAlias = Callable[[], None]
"""It raises once another thread has failed. A long job calls it now and then."""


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


def share(jobs: Iterable[Job], run: Callable[[Job, Check], None], threads: int) -> None:
    """Run every job once. A job is made only when a thread is free, which bounds the memory."""
    waiting, lock, stopped = iter(jobs), Lock(), Event()

    def next_job() -> Job | None:
        with lock:
            return None if stopped.is_set() else next(waiting, None)

    def check() -> None:
        if stopped.is_set():
            raise CancelledError

    def work() -> None:
        try:
            while (job := next_job()) is not None:
                run(job, check)
        except CancelledError:
            return  # the thread that failed says why
        except BaseException:
            stopped.set()
            raise

    # The calling thread works too, because only it can see Ctrl-C.
    with ThreadPoolExecutor(max(threads, 1)) as pool:
        try:
            others = [pool.submit(work) for _ in range(threads - 1)]
            work()
            for other in others:
                other.result()
        finally:
            stopped.set()
