"""Write and resume the CSV file of ``fspn compare`` (see docs/comparison.md)."""

import codecs
import csv
import fcntl
import hashlib
import io
import json
import math
import re
import warnings
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import suppress
from itertools import islice
from pathlib import Path
from typing import IO, Any, NamedTuple

import lal
import numpy as np
import pycbc

from .. import __version__
from .binary_tables import Table
from .headings import PARAMETERS
from .noise import Noise
from .writing import naming


class Outcome(NamedTuple):
    """An outcome holds the figures of one comparison, or else the reason that there are none."""

    mismatch: float | None = None
    dephasing: float | None = None
    f_lower: float | None = None
    f_upper: float | None = None
    modes: str = ""
    against_modes: str = ""
    reason: str = ""
    more: Mapping[str, Any] = {}
    """These are the values of the `Run.appended` columns. One that is missing stays empty."""


class Run(NamedTuple):
    """These are the settings that all the lines of one file share."""

    approximant: str
    peers: tuple[str, ...]
    options: str
    noise: Noise
    asked: Mapping[str, object]
    """These are the band and the modes that were asked for, which an outcome does not show."""
    appended: tuple[str, ...] = ()
    """These columns follow the settings, which were the last column until version 0.4."""


COLUMNS = ("row", *PARAMETERS, "approximant", "against", *Outcome._fields[:-1], "options", "noise")
"""The table's labels follow these, and no later column may move either."""
SETTINGS = "fspn_settings"

_OUTCOME = slice(COLUMNS.index("mismatch"), COLUMNS.index("reason") + 1)
_VERSION = re.compile(r"(?<= version=)\S+")


class ResultsFile:
    """This file holds the outcomes of a table's rows in order. Call `begin` or `resume` first."""

    def __init__(self, path: Path, run: Run, table: Table) -> None:
        self._path, self._run, self._table, self._rows = path, run, table, 0
        self._settings = _settings(run, table)
        self._file: IO[bytes] = io.BytesIO()
        self._use_columns(run.appended)

    def begin(self, overwrite: bool) -> None:
        """Start a new file."""
        self._open("ab" if overwrite else "xb")
        if self._path.is_file():
            self._file.truncate(0)
        self._write(self._first_line)

    def resume(self, keep: Callable[[list[Outcome]], None]) -> None:
        """Pass on the outcomes of each finished row, and drop what there is of the next one.

        A file that this run would not have written is refused, and left as it is.
        """
        self._open("r+b")
        try:
            size = self._replay(keep)
        except ValueError as error:
            raise ValueError(
                f"cannot resume {self._path}: {error}. To start again, name another file or give "
                "--overwrite in place of --resume"
            ) from error
        self._file.truncate(size)
        self._file.seek(size)
        self._write(self._first_line[size:])

    def add(self, outcomes: Sequence[Outcome]) -> None:
        """Write the next row at once, as one line for each peer."""
        pairs = zip(self._run.peers, outcomes, strict=True)
        self._write(b"".join(_encoded(self._cells(peer, outcome)) for peer, outcome in pairs))
        self._rows += 1

    def close(self) -> None:
        with naming(self._path):
            self._file.close()

    def _use_columns(self, appended: tuple[str, ...]) -> None:
        self._appended, self._header = appended, _header(self._table, appended)
        # Excel reads UTF-8 only after a byte-order mark, which trips simpler readers.
        names = self._run.noise.name, *self._run.peers
        texts = (self._header, names, *(texts for _, texts in self._table.labels))
        mark = b"" if all(all(map(str.isascii, t)) for t in texts) else codecs.BOM_UTF8
        self._first_line = mark + _encoded(self._header)

    def _open(self, mode: str) -> None:
        self._file = self._path.open(mode)
        try:
            fcntl.lockf(self._file, fcntl.LOCK_EX | fcntl.LOCK_NB)
        except (BlockingIOError, PermissionError):
            raise ValueError(f"another run is writing {self._path}") from None
        except OSError:
            pass  # some clusters' file systems have no locks

    def _write(self, data: bytes) -> None:
        with naming(self._path):
            self._file.write(data)
            self._file.flush()

    def _cells(self, peer: str, outcome: Outcome, version: str = __version__) -> list[Any]:
        run, table, row = self._run, self._table, self._rows
        values = table.values(row, (*PARAMETERS, *table.matter))
        numbers = [None if math.isnan(value) else value for value in values]
        binary, matter = numbers[: len(PARAMETERS)], numbers[len(PARAMETERS) :]
        labels = [texts[row] for _, texts in table.labels]
        common = [run.options, run.noise.name]
        return [
            row + 1,
            *binary,
            run.approximant,
            peer,
            *outcome[:-1],
            *common,
            *labels,
            *matter,
            _VERSION.sub(version, self._settings),
            *map(outcome.more.get, self._appended),
        ]

    def _replay(self, keep: Callable[[list[Outcome]], None]) -> int:
        """Check every line, and return the size of the header and the finished rows."""
        records = _records(self._file)
        first = next(records, b"")
        if _decoded(first) == _decoded(_encoded(_header(self._table, ()))) and _is_whole(first):
            self._use_columns(())
            warnings.warn(
                f"an earlier version began {self._path}, so it keeps that version's columns, and "
                f"its finished rows keep that version's values; {SETTINGS} says which they are",
                stacklevel=2,
            )
        if not self._first_line.startswith(first):
            raise ValueError(self._header_fault(first))
        size = len(first)
        while lines := list(islice(records, len(self._run.peers))):
            if self._rows == len(self._table):
                raise ValueError("it goes on after the table's last row")
            read = [self._outcome(*pair) for pair in zip(self._run.peers, lines, strict=False)]
            outcomes = [outcome for outcome in read if outcome]
            if len(outcomes) == len(self._run.peers):
                keep(outcomes)
                self._rows += 1
                size += sum(map(len, lines))
        return size

    def _outcome(self, peer: str, line: bytes) -> Outcome | None:
        """Read a line's outcome, or None if it was cut short.

        Raise if this run would not write it.
        """
        if not _is_whole(line):
            start = _encoded(self._cells(peer, Outcome())[: _OUTCOME.start])[:-1]
            # A stray quotation mark would join finished lines, each of which holds the settings.
            has_joined = re.search(rb" version=\S+ pycbc=.*\n", line)
            if start.startswith(line[: len(start)]) and not has_joined:
                return None
        found = _decoded(line)
        *_, settings = found[: len(self._header) - len(self._appended)] or [""]
        more = dict(zip(self._appended[::-1], map(_value, found[::-1]), strict=False))
        outcome = _parsed(found[_OUTCOME], more)
        # Only a file with the columns of an earlier version may hold lines that it wrote.
        earlier = None if self._appended else _VERSION.search(settings)
        expected = _encoded(self._cells(peer, outcome, earlier[0] if earlier else __version__))
        if line != expected:
            raise ValueError(self._line_fault(found, _decoded(expected)))
        return outcome

    def _header_fault(self, first: bytes) -> str:
        found = _decoded(first)
        if first.endswith(b"\r\n") or tuple(found[: len(COLUMNS)]) != COLUMNS:
            return "fspn compare did not write it, or another program has saved it since"
        if SETTINGS not in found:
            return f"it has no column {SETTINGS} to check, as files of version 0.1 have none"
        return "it was begun with another table or other options, or another program has saved it"

    def _line_fault(self, found: list[str], expected: list[str]) -> str:
        if len(found) == len(expected):
            column = self._header.index(SETTINGS)
            for was, now in zip(found[column].split(), expected[column].split(), strict=False):
                if was != now:
                    return f"it was begun with {was}, and this run has {now}"
            for name, was, now in zip(self._header, found, expected, strict=True):
                if was != now:
                    return (
                        f"its {name} is {was!r} at row {self._rows + 1}, and this run's is {now!r}"
                    )
        return f"it has been changed or damaged at row {self._rows + 1}, so cut it before that row"


def _header(table: Table, appended: Sequence[str]) -> list[str]:
    header, last = list(COLUMNS), [*table.matter, SETTINGS, *appended]
    for heading, _ in table.labels:
        while heading.lower() in map(str.lower, header + last):
            heading = f"input_{heading}"
        header.append(heading)
    return header + last


def _settings(run: Run, table: Table) -> str:
    """List the settings on which a line's figures depend, and which its other cells do not show."""
    names = sorted(table.numbers)
    settings = {
        "against": "+".join(run.peers),
        **run.asked,
        "table": _digest(
            [names, table.labels, table.faults], (table.numbers[name] for name in names)
        ),
        "noise": _digest([], run.noise.table) if run.noise.table else run.noise.name,
        "version": __version__,
        "pycbc": pycbc.__version__,
        "lal": lal.__version__,
    }
    return " ".join(f"{name}={value or 'default'}" for name, value in settings.items())


def _digest(texts: list[Any], columns: Iterable[np.ndarray]) -> str:
    """Return a checksum, in single precision so that another machine's rounding leaves it alone."""
    digest = hashlib.sha256(json.dumps(texts).encode())
    for column in columns:
        with np.errstate(over="ignore"):
            digest.update(column.astype("<f4").tobytes())
    return digest.hexdigest()[:10]


def _records(lines: Iterable[bytes]) -> Iterator[bytes]:
    """Yield the lines of a CSV file, joined where a quoted cell holds a line break."""
    record, quotes = bytearray(), 0
    for line in lines:
        record += line
        quotes += line.count(b'"')
        if line.endswith(b"\n") and quotes % 2 == 0:
            yield bytes(record)
            record.clear()
    if rest := record.rstrip(b"\0"):  # a power cut may leave zeros for what was not yet written
        yield bytes(rest)


def _is_whole(record: bytes) -> bool:
    return record.endswith(b"\n") and record.count(b'"') % 2 == 0


def _value(cell: str) -> float | bool | str | None:
    """Read a cell of an appended column."""
    with suppress(ValueError):
        return float(cell)
    return {"True": True, "False": False, "": None}.get(cell, cell)


def _parsed(cells: list[str], more: Mapping[str, Any]) -> Outcome:
    """Read the outcome in a line's cells. If they hold none, return one that cannot match them."""
    with suppress(ValueError):
        *figures, modes, against_modes, reason = cells
        if reason:
            return Outcome(reason=reason)
        mismatch, dephasing, f_lower, f_upper = map(float, figures)
        return Outcome(mismatch, dephasing, f_lower, f_upper, modes, against_modes, more=more)
    return Outcome(reason="figures or a reason")


def _encoded(cells: Iterable[Any]) -> bytes:
    text = io.StringIO()
    csv.writer(text, lineterminator="\n").writerow(map(_escape_formula, cells))
    return text.getvalue().encode(errors="replace")


def _decoded(record: bytes) -> list[str]:
    with suppress(csv.Error):
        return next(csv.reader([record.decode("utf-8-sig", errors="replace")]), [])
    return []


def _escape_formula(cell: Any) -> Any:
    """Put an apostrophe before text that a spreadsheet would run as a formula."""
    if isinstance(cell, str) and re.match(r"(?!-\d+\.?\d*([eE][+-]?\d+)?\Z)\s*[=+@-]", cell):
        return f"'{cell}"
    return cell
