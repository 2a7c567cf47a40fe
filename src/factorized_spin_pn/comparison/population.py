"""Comparing every binary of a table, and the CSV file that holds the results."""

import csv
import io
import math
import re
import sys
from collections import Counter
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
from tqdm import tqdm

from ..files.binary_tables import PARAMETERS, Table
from .alignment import Reals
from .pairs import Comparison, Study
from .signals import NOTHING_IN_BAND, Approximant, Source
from .workers import run_in_order, sandbox


class Outcome(NamedTuple):
    """The figures of one comparison, or else the reason that there are none."""

    mismatch: float | None = None
    dephasing: float | None = None
    f_lower: float | None = None
    f_upper: float | None = None
    modes: str = ""
    against_modes: str = ""
    reason: str = ""

    @classmethod
    def of(cls, result: Comparison | str) -> "Outcome":
        if isinstance(result, str):
            return cls(reason=result)
        figures = (float(q.value) for q in (result.dephasing, result.f_lower, result.f_upper))
        dephasing, f_lower, f_upper = figures
        return cls(result.mismatch, dephasing, f_lower, f_upper, result.modes, result.against_modes)


COLUMNS = ("row", *PARAMETERS, "approximant", "against", *Outcome._fields, "options", "noise")


class Reasons:
    """Why one peer's rows have no mismatch. Reasons that differ only in values count as one."""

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
        """How many rows have the commonest reason, and the first of them in full."""
        ((kind, count),) = self._counts.most_common(1)
        return count, self._examples[kind]


class ResultsFile:
    """Writes the outcomes of a table's rows, each row whole and at once."""

    def __init__(self, path: Path, study: Study, table: Table, overwrite: bool) -> None:
        self._study, self._table = study, table
        header = list(COLUMNS)
        for heading, _ in table.labels:
            while heading.lower() in map(str.lower, header):
                heading = f"input_{heading}"
            header.append(heading)
        # Excel reads UTF-8 only after a byte-order mark, which trips simpler readers.
        texts = (header, [study.noise.name], *(texts for _, texts in table.labels))
        encoding = "utf-8" if all(all(map(str.isascii, t)) for t in texts) else "utf-8-sig"
        mode = "w" if overwrite else "x"
        self._file = path.open(mode, encoding=encoding, errors="replace", newline="")
        self._write([header])

    def add(self, row: int, outcomes: list[Outcome]) -> None:
        """One line for each peer."""
        study, labels = self._study, [texts[row] for _, texts in self._table.labels]
        values = [None if math.isnan(x) else x for x in self._table.parameters(row).values()]
        start, end = [row + 1, *values, study.first.name], [study.options, study.noise.name]
        pairs = zip(study.peers, outcomes, strict=True)
        self._write([[*start, peer.name, *outcome, *end, *labels] for peer, outcome in pairs])

    def close(self) -> None:
        self._file.close()

    def _write(self, lines: list[list[Any]]) -> None:
        text = io.StringIO()
        csv.writer(text, lineterminator="\n").writerows(map(_inert, line) for line in lines)
        self._file.write(text.getvalue())
        self._file.flush()


def attempt(study: Study, source: Source, peer: Approximant) -> Comparison | str:
    """One comparison, or the reason that it failed, even if a model crashed."""
    try:
        return sandbox.call(study.compare, source, peer)
    except ValueError as error:
        return str(error)
    except ChildProcessError as error:
        return f"{study.first.name} or {peer.name} crashed: {error}"


def compare_table(
    pool: Any, study: Study, table: Table, output: ResultsFile
) -> tuple[Reals, list[Reasons]]:
    """Write every outcome. Return the mismatches by row and peer, and the reasons for any NaN."""
    reasons = [Reasons() for _ in study.peers]
    mismatches = np.full((len(table), len(study.peers)), np.nan)
    rows = iter(range(len(table)))
    with tqdm(total=len(table), unit="binary", mininterval=_refresh_interval()) as progress:

        def deliver(outcomes: list[Outcome]) -> None:
            row = next(rows)
            output.add(row, outcomes)
            mismatches[row] = np.array([outcome.mismatch for outcome in outcomes], float)
            for tally, outcome in zip(reasons, outcomes, strict=True):
                if outcome.reason:
                    tally.add(outcome.reason, isinstance(_source(table, row), Source))
            progress.update()

        sources = (_source(table, row) for row in range(len(table)))
        run_in_order(pool, partial(_outcomes, study), sources, deliver)
    return mismatches, reasons


def _refresh_interval() -> float:
    """Seconds between drawings of the progress bar, each of which a log file would keep."""
    return 0.1 if sys.stderr.isatty() else 30.0


def _source(table: Table, row: int) -> Source | str:
    """A row's binary, or what is wrong with the row."""
    try:
        return table.source(row)
    except ValueError as error:
        return str(error)


def _outcomes(study: Study, source: Source | str) -> list[Outcome]:
    if isinstance(source, str):
        return [Outcome(reason=source)] * len(study.peers)
    return [Outcome.of(attempt(study, source, peer)) for peer in study.peers]


def _inert(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(cell, str) and re.match(r"(?!-\d+\.?\d*([eE][+-]?\d+)?\Z)\s*[=+@-]", cell):
        return f"'{cell}"
    return cell
