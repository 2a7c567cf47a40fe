"""Read rows and numbers from text files, as editors and spreadsheets save them."""

import csv
import gzip
import io
import re
import unicodedata
import zlib
from collections.abc import Iterable, Iterator
from itertools import chain, islice
from pathlib import Path

import chardet

MAX_BYTES = 2**31
WHITESPACE = " "
DELIMITERS = (";", "\t", ",", "|", WHITESPACE)

_LAST_LINE = "\uffff"  # not a character, so it shows whether a quoted cell ran to the file's end
_COMMENT = re.compile(r"\s*(%|//|```|#(?!N/A|[A-Z/0]+[!?]))")  # not a spreadsheet's #DIV/0!
_LINE_WITH_DIGIT = re.compile(r"^[^\d\n#%/]*\d.*", re.MULTILINE)
_PLAIN = re.compile(r"[+-]?((\d+\.?\d*|[.,]\d+|\d+,\d+)(e[+-]?\d+)?|inf(inity)?|nan)")
_GROUPED = re.compile(r"[+-]?[1-9]\d{0,2}([ '.,])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?")
_MAYBE_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")
_RESPELLED = str.maketrans("\u2212\u2013d\u2019", "--e'", "\u200b")  # minus signs, Fortran's 1d3


def read_bytes(path: Path) -> bytes:
    """Return the content of a file, unpacked if it is gzipped."""
    with path.open("rb") as file:
        try:
            zipped = file.peek(2).startswith(b"\x1f\x8b")
            stream = gzip.GzipFile(fileobj=file) if zipped else file
            data = io.BytesIO()
            while block := stream.read(2**24):
                data.write(block)
                if data.tell() > MAX_BYTES:
                    raise ValueError(f"it is larger than the limit of {MAX_BYTES / 2**30:g} GiB")
        except (EOFError, zlib.error, gzip.BadGzipFile) as error:
            raise ValueError(f"its gzip compression is damaged: {error}") from error
    return data.getvalue()


def decode(data: bytes) -> str:
    """Decode text, and unify its line ends."""
    if data.startswith((b"PK\x03\x04", b"\xd0\xcf\x11\xe0")):
        raise ValueError("it is a workbook or an archive; save the sheet as CSV")
    data = data.rstrip(b"\x1a")  # with which DOS ends a file
    encoding = chardet.detect(data, max_bytes=MAX_BYTES, prefer_superset=True)["encoding"]
    if encoding is None:
        raise ValueError("it is not a text file")
    text = data.decode(encoding, errors="replace").replace("\ufeff", "")
    if not text or text.isspace():
        raise ValueError("it is empty")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def lines(text: str) -> Iterator[str]:
    """Yield the lines of a text, without making a second copy of it."""
    return (match.group() for match in re.finditer(r"[^\n]*\n|[^\n]+", text))


def has_more_rows(text: str, limit: int) -> bool:
    """Return whether more than ``limit`` lines hold a digit outside a comment, without parsing."""
    if text.count("\n") < limit:
        return False
    return next(islice(_LINE_WITH_DIGIT.finditer(text), limit, None), None) is not None


def rows(text: Iterable[str], delimiter: str, first: int = 1) -> Iterator[tuple[int, list[str]]]:
    """Yield the line number and the trimmed cells of every row that is not empty."""
    if delimiter == WHITESPACE:
        text = (" ".join(line.split()) for line in text)
    # A lone quotation mark in a comment must not open a cell that swallows the lines below it.
    text = (
        line.replace('"', "") if line.count('"') % 2 and is_comment(line) else line for line in text
    )
    reader = csv.reader(chain(text, [_LAST_LINE]), delimiter=delimiter, skipinitialspace=True)
    number = first
    try:
        for row in reader:
            if row == [_LAST_LINE]:
                return
            if row and row[-1].endswith(_LAST_LINE):
                raise csv.Error("a quoted cell never ends")
            cells = [cell.strip() for cell in row]
            while cells and not cells[-1]:
                cells.pop()
            if cells:
                yield number, cells
            number = first + reader.line_num
    except csv.Error as error:
        raise ValueError(f"line {number}: {error}; check its quotation marks") from error


def split(line: str, delimiter: str) -> list[str]:
    """Return the cells of one line, which may be a title or a comment."""
    try:
        return next(rows([line], delimiter), (0, []))[1]
    except ValueError:
        return []


class Numbers:
    """This reads the numbers of one file, whose decimal mark may be a point or a comma."""

    def __init__(self, delimiter: str, thousands: str = "") -> None:
        self._usual = "," if delimiter == ";" else "."  # semicolons make room for decimal commas
        self._thousands = thousands
        self._decimal: set[str] = set()  # marks that some cell shows to be decimal
        self._doubtful: dict[str, str] = {}  # marks that might separate thousands, and where

    def read(self, cell: str, line: int = 0) -> float | None:
        """Return the value of a cell, or None if it is not a number."""
        text = unicodedata.normalize("NFKC", cell).lower().translate(_RESPELLED)
        if not _PLAIN.fullmatch(text):
            if not (grouped := _GROUPED.fullmatch(text)):
                return None
            text = text.replace(grouped[1], "")
            if grouped[1] in ".,":
                self._decimal.add("," if grouped[1] == "." else ".")
        if not _MAYBE_THOUSANDS.fullmatch(text):
            if "," in text or "." in text:
                self._decimal.add("," if "," in text else ".")
        elif text[-4] == self._thousands:
            text = text.replace(self._thousands, "")
        else:
            self._doubtful.setdefault(text[-4], f"{cell!r} on line {line}")
        return float(text.replace(",", "."))

    def misread(self, other_cells: Iterable[str] = ()) -> str:
        """Return any mark that was read as decimal in a cell such as 1.250, but marks thousands.

        The numbers read decide, or else the custom of the delimiter, or else the other cells. If
        there is such a mark, the file must be read again with it as ``thousands``.
        """
        doubtful = dict(self._doubtful)
        if not doubtful or (not self._decimal and doubtful.keys() == {self._usual}):
            return ""
        if not self._decimal:
            for cell in other_cells:
                self.read(cell)
        if len(self._decimal) != 1:
            mark, place = next(iter(doubtful.items()))
            raise ValueError(
                f"the {mark!r} of {place} may mark decimals or thousands; use one decimal mark "
                "and no separator of thousands, and write 1.25 or 1250 rather than 1.250"
            )
        return "".join(doubtful.keys() - self._decimal)


def is_comment(text: str) -> bool:
    return bool(_COMMENT.match(text))


def is_number(cell: str) -> bool:
    return Numbers(WHITESPACE).read(cell) is not None
