"""Compare every binary of a table, so that no binary and no model can stop the run."""

import re
import sys
from collections import Counter
from collections.abc import Iterator
from functools import partial
from typing import Any

import numpy as np
from tqdm import tqdm

from ..files.binary_tables import Table
from ..files.results import Outcome, ResultsFile
from .models import NOTHING_IN_BAND
from .outcomes import Job
from .source import Source
from .workers import run_in_order


class Reasons:
    """This counts why a peer's rows have no mismatch.

    Reasons that differ only in their values count as one.
    """

    def __init__(self) -> None:
        self.failure = ""  # the first that is due to a model rather than to the binary
        self._counts: Counter[str] = Counter()
        self._examples: dict[str, str] = {}

    def add(self, reason: str, valid_binary: bool) -> None:
        kind = re.sub(r"'.*'|-?\b\d[\d.e+-]*", "", reason)
        self._counts[kind] += 1
        self._examples.setdefault(kind, reason)
        if valid_binary and not reason.startswith(NOTHING_IN_BAND):
            self.failure = self.failure or reason

    def commonest(self) -> tuple[int, str]:
        """Return how many rows have the commonest reason, and the first of them in full."""
        ((kind, count),) = self._counts.most_common(1)
        return count, self._examples[kind]


class Population:
    """This holds the figures of a table's first ``done`` rows, and why any are missing."""

    def __init__(self, job: Job, table: Table) -> None:
        self.job, self.study, self.table, self.done = job, job.study, table, 0
        self.mismatches = self._empty()
        self.figures: dict[str, np.ndarray] = {}
        """These are the output's further columns of numbers, for each row and peer."""
        self.reasons = [Reasons() for _ in self.study.peers]
        self.different_modes = [Counter[str]() for _ in self.study.peers]

    def add(self, outcomes: list[Outcome]) -> None:
        """Count the next row."""
        self.mismatches[self.done] = np.array([outcome.mismatch for outcome in outcomes], float)
        for k, outcome in enumerate(outcomes):
            if outcome.reason:
                self.reasons[k].add(outcome.reason, isinstance(self._source(self.done), Source))
            for column, value in outcome.more.items():
                if isinstance(value, float | bool):
                    if column not in self.figures:
                        self.figures[column] = self._empty()
                    self.figures[column][self.done, k] = value
            if different := outcome.more.get("different_modes"):
                self.different_modes[k][different] += 1
        self.done += 1

    def complete(self, pool: Any, output: ResultsFile) -> None:
        """Compare the rows that are left, and write each in its turn."""
        total, interval = len(self.table), _refresh_interval()
        with tqdm(total=total, initial=self.done, unit="binary", mininterval=interval) as progress:

            def deliver(outcomes: list[Outcome]) -> None:
                output.add(outcomes)
                self.add(outcomes)
                progress.update()

            def lost(cause: str) -> list[Outcome]:
                return [Outcome(reason=f"its worker died twice: {cause}")] * len(self.study.peers)

            run_in_order(pool, partial(_outcomes, self.job), self._tasks(), deliver, lost)

    def _empty(self) -> np.ndarray:
        return np.full((len(self.table), len(self.study.peers)), np.nan)

    def _tasks(self) -> Iterator[tuple[Source | str, float | None]]:
        """Yield each binary that is left, with its distance."""
        distances = self.table.distances
        for row in range(self.done, len(self.table)):
            own = None if distances is None or np.isnan(distances[row]) else float(distances[row])
            yield self._source(row), own or self.study.distance

    def _source(self, row: int) -> Source | str:
        """Return a row's binary, or else what is wrong with the row."""
        try:
            source = Source(**self.table.binary(row))
        except ValueError as error:
            return str(error)
        self.study.warn_if_inaccurate(source)
        return source


def _refresh_interval() -> float:
    """Return the seconds between redraws of the progress bar. A log file keeps each one."""
    return 0.1 if sys.stderr.isatty() else 30.0


def _outcomes(job: Job, task: tuple[Source | str, float | None]) -> list[Outcome]:
    source, distance = task
    if isinstance(source, str):
        return [Outcome(reason=source)] * len(job.study.peers)
    return [job.at(distance).attempt(source, peer)[0] for peer in job.study.peers]
