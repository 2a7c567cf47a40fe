"""Read tables of binaries from pycbc HDF banks, LIGO_LW XML, CSV or text."""

import io
import re
from array import array
from collections.abc import Callable, Iterable
from dataclasses import dataclass, field
from itertools import chain, islice
from pathlib import Path
from xml.sax import SAXException

import h5py
import numpy as np
from igwn_ligolw import ligolw
from igwn_ligolw import utils as ligolw_utils
from numpy.typing import ArrayLike
from pycbc.conversions import lambda_tilde
from pycbc.io.ligolw import LIGOLWContentHandler

from ..errors import invalid
from ..inputs.rounding import IN_PLANE_ROUNDING
from ..inputs.spellings import is_unset
from ..parameter_table import MATTER
from . import text_tables
from .headings import PARAMETERS, is_garbled, megaparsecs, parameter, recognise, unsupported

MAX_ROWS = 10_000_000
_IDENTIFIERS = ("template_hash", "template_id", "simulation_id", "event_id")
_SUMMARIES = ("total", "totals", "grand total", "sum", "mean", "average")
_HEADER_WITHIN = 1000  # lines


@dataclass
class Table:
    """A table holds columns of parameters, each row's labels, and the faults of unreadable rows."""

    numbers: dict[str, np.ndarray]
    labels: list[tuple[str, list[str]]] = field(default_factory=list)
    faults: dict[int, str] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)
    """These are the headings of the columns that play no part in a comparison."""
    distances: np.ndarray | None = None
    """These are in Mpc. They only scale the SNR, so a row may do without, and then has NaN."""

    def __len__(self) -> int:
        return len(self.numbers["mass1"])

    @property
    def matter(self) -> list[str]:
        """These are the names of its columns of tidal deformabilities and quadrupoles."""
        return [name for name in MATTER if name in self.numbers]

    def values(self, row: int, names: Iterable[str]) -> list[float]:
        """Return some numbers of a row. A missing column gives zero, and an unreadable cell NaN."""
        return [float(self.numbers[n][row]) if n in self.numbers else 0.0 for n in names]

    def binary(self, row: int) -> dict[str, float]:
        """Return a row's parameters, or raise ValueError if they do not describe its binary."""
        if row in self.faults:
            raise ValueError(self.faults[row])
        for name, column in self.numbers.items():
            rounding = IN_PLANE_ROUNDING if name.startswith("spin") else 0
            lack = unsupported(name)
            if lack and not abs(column[row] - (lack.default or 0)) <= rounding:
                raise invalid(name, column[row], _allowed(name))
        names = (*PARAMETERS, *self.matter)
        binary = dict(zip(names, self.values(row, names), strict=True))
        if "lambda_tilde" in self.numbers:
            _check_lambda_tilde(self.numbers["lambda_tilde"][row], binary)
        return binary


def read_table(path: Path) -> Table:
    """Read a table, whose format is told from its content."""
    try:
        if path.is_file() and h5py.is_hdf5(path):
            table = _read_hdf(path)
        else:
            text = text_tables.decode(text_tables.read_bytes(path))
            is_xml = re.match(r"\s*<(\?xml|!|LIGO_LW)", text)
            table = _read_xml(text) if is_xml else _read_text(text)
        _check_size(len(table))
        if not len(table):
            raise ValueError("it has no rows")
    except ValueError as error:
        raise ValueError(f"cannot use the table {path}: {error}") from error
    return table


def _check_size(rows: int) -> None:
    if rows > MAX_ROWS:
        raise ValueError(f"it has more than the limit of {MAX_ROWS:,} rows; split it")


def _allowed(name: str) -> str:
    """Say what a cell of a column may hold."""
    if not (lack := unsupported(name)):
        return "a number"
    return f"{'empty' if lack.default == '' else lack.default or 0}: {lack.reason}"


def _may_be_empty(name: str) -> bool:
    """Return whether a parameter is one that pycbc, too, leaves unset."""
    lack = unsupported(name)
    return lack is not None and is_unset(lack.default)


def _sort_other_columns(
    table: Table, headings: Iterable[str], numbers: Callable[[str], Iterable[float]]
) -> Table:
    """Take the distances from the columns that are no parameters, and list the rest as unused."""
    for heading in headings:
        if is_garbled(heading) and any(map(np.isfinite, numbers(heading))):
            raise ValueError(
                f"the heading {heading!r} of a column of numbers is garbled; save the table as "
                "UTF-8, or spell the name out, as in lambda1"
            )
        if table.distances is None and (unit := megaparsecs(heading)):
            distances = np.broadcast_to(unit * np.fromiter(numbers(heading), float), len(table))
            table.distances = np.where((distances > 0) & (distances < np.inf), distances, np.nan)
        else:
            table.unused.append(heading)
    return table


def _as_numbers(cells: ArrayLike) -> np.ndarray:
    """Return a typed column as numbers. In text, what is unset becomes zero and the rest NaN."""
    values = np.asarray(cells)
    if values.dtype.kind in "biuf":
        return values.astype(float)
    return np.vectorize(lambda cell: 0.0 if is_unset(cell) else np.nan, otypes=[float])(values)


def _check_lambda_tilde(given: float, binary: dict[str, float]) -> None:
    """Refuse a lambda_tilde that the other columns contradict, since it is not itself used."""
    names = ("mass1", "mass2", "lambda1", "lambda2")
    bodies = np.array([[binary.get(name, 0.0)] for name in names])
    with np.errstate(all="ignore"):
        (implied,) = lambda_tilde(*bodies)  # which fails for scalars
    if given != 0 and not np.isclose(given, implied, rtol=0.02, atol=0.5):
        raise invalid("lambda_tilde", given, f"{implied:.4g}, as lambda1 and lambda2 set the tides")


def _from_columns(headings: list[str], column: Callable[[str], ArrayLike]) -> Table:
    """Build a table from a format whose columns have names and types."""
    numbers, found = {}, recognise(headings)
    for index, (name, factor) in found.items():
        try:
            cells = column(headings[index])
            cells = _as_numbers(cells) if _may_be_empty(name) else cells
            numbers[name] = factor * np.asarray(cells, float)
        except (TypeError, ValueError) as error:
            raise ValueError(f"its column {headings[index]} does not hold numbers") from error
    labels = {n: [*np.ravel(column(n)).astype(str)] for n in _IDENTIFIERS if n in headings}
    shapes = {name: values.shape for name, values in numbers.items() if values.ndim}
    shapes |= {name: (len(values),) for name, values in labels.items()}
    shape = max(shapes.values(), default=(1,))
    if len(shape) > 1 or len(set(shapes.values())) > 1:
        raise ValueError(f"its columns must be lists of one length, and their shapes are {shapes}")
    numbers = {name: np.broadcast_to(values, shape) for name, values in numbers.items()}
    others = [heading for index, heading in enumerate(headings) if index not in found]
    table = Table(numbers, list(labels.items()))
    return _sort_other_columns(table, others, lambda name: _as_numbers(column(name)).ravel())


def _read_hdf(path: Path) -> Table:
    try:
        with h5py.File(path) as file:
            columns = {name: item for name, item in file.items() if isinstance(item, h5py.Dataset)}
            _check_size(np.size(columns.get("mass1", 0)))
            # Injection files keep a parameter that every row shares as an attribute.
            columns = {name: file.attrs[name] for name in file.attrs} | columns
            return _from_columns(list(columns), columns.__getitem__)
    except OSError as error:
        raise ValueError(f"it is damaged HDF: {error}") from error


def _read_xml(text: str) -> Table:
    # The text is decoded already, so its declaration of an encoding no longer holds.
    stream = io.BytesIO(re.sub(r"\A\s*<\?xml.*?\?>", "", text).encode())
    try:
        document = ligolw_utils.load_fileobj(stream, contenthandler=LIGOLWContentHandler)
    except (SAXException, ligolw.ElementError, TypeError, KeyError, AttributeError) as error:
        raise ValueError(f"it is not valid LIGO_LW XML: {error}") from error
    found = [
        table
        for table in document.getElementsByTagName(ligolw.Table.tagName)
        if table.Name in ("sngl_inspiral", "sim_inspiral") and len(table)
    ]
    if len(found) != 1:
        raise ValueError(
            f"it has {len(found)} sngl_inspiral or sim_inspiral tables with rows; it must have one"
        )
    (table,) = found
    headings = [
        name for name in table.columnnames if any(getattr(r, name) is not None for r in table)
    ]
    return _from_columns(headings, lambda name: [getattr(row, name) for row in table])


def _read_text(text: str, thousands: str = "") -> Table:
    start, delimiter, headings = _find_header(text)
    if text_tables.has_more_rows(text, start + MAX_ROWS):  # known long before they are parsed
        _check_size(MAX_ROWS + 1)
    lines = islice(text_tables.lines(text), start, None)
    found = recognise(headings)
    numbers = {column: array("d") for column in found}
    labels: dict[int, list[str]] = {
        k: [] for k, name in enumerate(headings) if name and k not in found
    }
    reader, faults, count = text_tables.Numbers(delimiter, thousands), {}, 0
    # Only a delimiter other than blanks shows that the cells missing from a row are its last.
    fewest = len(headings) if delimiter == text_tables.WHITESPACE else 0

    for line, cells in text_tables.rows(lines, delimiter, start + 1):
        if cells == headings or _is_remark(cells, labelled=0 in labels and len(cells) > max(found)):
            continue
        if len(cells) > len(headings) and text_tables.is_comment(cells[len(headings)]):
            del cells[len(headings) :]
        regular = fewest <= len(cells) <= len(headings)
        if not regular:
            faults[count] = (
                f"line {line} has {len(cells)} cells and the header has {len(headings)}; "
                "check for a missing cell, an unquoted label or a decimal comma"
            )
        elif 0 in labels and cells[0].lower().rstrip(":") in _SUMMARIES:
            faults[count] = f"line {line} is a spreadsheet's {cells[0]!r}, not a binary"
        cells += [""] * (len(headings) - len(cells))
        for column, values in numbers.items():
            name = found[column][0]
            value = reader.read(cells[column], line) if regular else None
            if value is None and _may_be_empty(name) and is_unset(cells[column]):
                value = 0.0
            values.append(np.nan if value is None else value)
            if value is None and count not in faults:
                faults[count] = f"line {line}: {invalid(name, cells[column], _allowed(name))}"
        for column, texts in labels.items():
            texts.append(cells[column])
        count += 1
        _check_size(count)

    if mark := reader.misread(chain(*labels.values())):
        return _read_text(text, mark)
    if count and len(faults) == count:
        raise ValueError(f"no row can be read: {faults[0]}")
    table = Table(
        {name: factor * np.array(numbers[column]) for column, (name, factor) in found.items()},
        [(headings[column], texts) for column, texts in labels.items()],
        faults,
    )

    def numbers_of(heading: str) -> Iterable[float]:
        values = map(reader.read, dict(table.labels)[heading])
        return (np.nan if value is None else value for value in values)

    return _sort_other_columns(table, [heading for heading, _ in table.labels], numbers_of)


def _find_header(text: str) -> tuple[int, str, list[str]]:
    """Return the line number, the delimiter and the cells of the header.

    A title or a comment may name both masses too. Of such lines, the header is the one that is
    as wide as the first row of numbers.
    """
    candidates: list[tuple[int, str, list[str]]] = []
    for number, line in enumerate(islice(text_tables.lines(text), _HEADER_WITHIN), 1):
        for start, delimiter, headings in reversed(candidates):
            cells = [] if text_tables.is_comment(line) else text_tables.split(line, delimiter)
            if len(cells) == len(headings) and sum(map(text_tables.is_number, cells)) > 1:
                return start, delimiter, headings
        for delimiter in text_tables.DELIMITERS:
            cells = _headings(line, delimiter)
            if {"mass1", "mass2"} <= {parameter(cell) for cell in cells}:
                if all(cells != headings for *_, headings in candidates):  # not a repeated header
                    candidates.append((number, delimiter, cells))
                break
    if not candidates:
        first = text[:1000].strip().partition("\n")[0][:80]
        raise ValueError(f"no line names the columns mass1 and mass2; it begins {first!r}")
    return candidates[-1]


def _headings(line: str, delimiter: str) -> list[str]:
    line = re.sub(r"\A *(#+|%+|//)(?![,;|\t]) *", "", line)
    if delimiter == text_tables.WHITESPACE:
        line = re.sub(r"\s+(?=[(\[])", "", line)  # a unit belongs to the name before it
    return text_tables.split(line, delimiter)


def _is_remark(cells: list[str], labelled: bool) -> bool:
    """Return whether a row is a comment or a ruled line. A label such as '#1' is no comment."""
    if text_tables.is_comment(cells[0]):
        return not labelled or not re.match(r"\W\w", cells[0])
    return not "".join(cells).strip("-=_:+ ")
