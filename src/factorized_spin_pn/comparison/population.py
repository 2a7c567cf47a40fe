"""Compare every binary of a table, so that no binary and no model can stop the run."""

import re
import sys
from collections import Counter
from functools import partial
from typing import Any

import numpy as np
from tqdm import tqdm

from ..files.binary_tables import Table
from ..files.results import Outcome, ResultsFile
from .sandbox import sandbox
from .signals import NOTHING_IN_BAND, Approximant
from .source import Source
from .study import Comparison, Study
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
    """This holds the mismatches of a table's first ``done`` rows, and why any are missing."""

    def __init__(self, study: Study, table: Table) -> None:
        self.study, self.table, self.done = study, table, 0
        self.mismatches = np.full((len(table), len(study.peers)), np.nan)
        self.reasons = [Reasons() for _ in study.peers]

    def add(self, outcomes: list[Outcome]) -> None:
        """Count the next row."""
        self.mismatches[self.done] = np.array([outcome.mismatch for outcome in outcomes], float)
        for tally, outcome in zip(self.reasons, outcomes, strict=True):
            if outcome.reason:
                tally.add(outcome.reason, isinstance(self._source(self.done), Source))
        self.done += 1

    def complete(self, pool: Any, output: ResultsFile, timeout: float) -> None:
        """Compare the rows that are left, and write each in its turn."""
        total, interval = len(self.table), _refresh_interval()
        with tqdm(total=total, initial=self.done, unit="binary", mininterval=interval) as progress:

            def deliver(outcomes: list[Outcome]) -> None:
                output.add(outcomes)
                self.add(outcomes)
                progress.update()

            def lost(cause: str) -> list[Outcome]:
                return [Outcome(reason=f"its worker died twice: {cause}")] * len(self.study.peers)

            sources = map(self._source, range(self.done, total))
            run_in_order(pool, partial(_outcomes, self.study, timeout), sources, deliver, lost)

    def _source(self, row: int) -> Source | str:
        """Return a row's binary, or else what is wrong with the row."""
        try:
            source = Source(**self.table.binary(row))
        except ValueError as error:
            return str(error)
        self.study.warn_if_inaccurate(source)
        return source


def attempt(study: Study, source: Source, peer: Approximant, timeout: float) -> Comparison | str:
    """Return one comparison, or the reason that it failed, even if a model crashed or hung."""
    try:
        return sandbox.call(timeout, study.compare, source, peer)
    except ValueError as error:
        return str(error)
    except ChildProcessError as error:
        return f"{study.first.name} or {peer.name} crashed: {error}"
    except TimeoutError:
        return f"{study.first.name} or {peer.name} timed out after {timeout:g} s; see --timeout"


def outcome_of(result: Comparison | str) -> Outcome:
    """Reduce a comparison, or the reason that it failed, to what the output file keeps."""
    if isinstance(result, str):
        return Outcome(reason=result)
    figures = (float(q.value) for q in (result.dephasing, result.f_lower, result.f_upper))
    dephasing, f_lower, f_upper = figures
    return Outcome(result.mismatch, dephasing, f_lower, f_upper, result.modes, result.against_modes)


def _refresh_interval() -> float:
    """Return the seconds between redraws of the progress bar. A log file keeps each one."""
    return 0.1 if sys.stderr.isatty() else 30.0


def _outcomes(study: Study, timeout: float, source: Source | str) -> list[Outcome]:
    if isinstance(source, str):
        return [Outcome(reason=source)] * len(study.peers)
    return [outcome_of(attempt(study, source, peer, timeout)) for peer in study.peers]
