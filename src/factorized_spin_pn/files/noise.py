"""Load a noise curve by its name in pycbc, or from a PSD or ASD file."""

import io
import os
import re
from dataclasses import dataclass
from functools import lru_cache
from pathlib import Path

import h5py
import numpy as np
import pycbc.psd
from pycbc.types import FrequencySeries

from ..errors import invalid
from ..inputs.names import choose
from . import text_tables

DEFAULT = "aLIGOZeroDetHighPower"

# The least value of any detector's strain curve, which tells an ASD from a PSD.
_TYPICAL = {"asd": (1e-27, 1e-17), "psd": (1e-54, 1e-34)}


@dataclass(frozen=True, eq=False)
class Noise:
    """A noise curve is either known to pycbc by ``name``, or a table of frequency and log PSD."""

    name: str
    table: tuple[np.ndarray, np.ndarray] | None = None

    @property
    def span(self) -> tuple[float, float]:
        """The curve is known between these two frequencies."""
        return (0.0, np.inf) if self.table is None else (self.table[0][0], self.table[0][-1])

    def weight(self, step: float, bins: range) -> tuple[np.ndarray, float]:
        """Return the inverse PSD at ``step * bins``, scaled to a peak of one, and the least ASD."""
        if self.table is None:
            size = 2 ** bins.stop.bit_length() + 1
            log_psd = _named_log_psd(self.name, size, step, bins.start)[bins.start : bins.stop]
        else:
            frequencies = step * np.arange(bins.start, bins.stop)
            log_psd = np.interp(np.log(frequencies), np.log(self.table[0]), self.table[1])
        if not np.isfinite(log_psd).any():
            raise ValueError(
                f"the noise curve {self.name} has no values from {step * bins.start:g} to "
                f"{step * bins.stop:g} Hz; choose one that covers the band"
            )
        return np.exp(log_psd.min() - log_psd), float(np.exp(log_psd.min() / 2))


def load_noise(
    psd: str | os.PathLike[str] | FrequencySeries | None, asd: str | os.PathLike[str] | None
) -> Noise:
    """Load the curve from a name, file or series. The default is Advanced LIGO's design curve."""
    if psd is not None and asd is not None:
        raise ValueError("both psd and asd are given; give one of them")
    if asd is not None:
        return _read(Path(asd), "asd")
    if psd is None:
        return Noise(DEFAULT)
    if isinstance(psd, FrequencySeries):
        return _tabulated("psd", psd.sample_frequencies.numpy(), psd.numpy().astype(float), "psd")
    if not isinstance(psd, str | os.PathLike):
        raise invalid("psd", psd, "a name, a path or a pycbc FrequencySeries")
    names = pycbc.psd.get_psd_model_list()
    if psd not in names and (Path(psd).exists() or not str(psd).isidentifier()):
        return _read(Path(psd), "psd")
    name = choose("psd", str(psd), names, "a file or in pycbc.psd.get_psd_model_list()")
    _named_log_psd(name, 65, 1.0, 20)  # some curves need arguments, which is better learnt at once
    return Noise(name)


@lru_cache(maxsize=8)
def _named_log_psd(name: str, size: int, step: float, first: int) -> np.ndarray:
    """Return the log PSD of a named curve, which is infinite wherever pycbc leaves a zero."""
    try:
        psd = pycbc.psd.from_string(name, size, step, max(first - 1, 1) * step).numpy()
    except (TypeError, ValueError, RuntimeError) as error:
        raise ValueError(
            f"pycbc cannot make the noise curve {name} from its name ({error}); give a file"
        ) from error
    return np.log(psd, where=psd > 0, out=np.full(len(psd), np.inf))


def _read(path: Path, kind: str) -> Noise:
    try:
        if path.is_file() and h5py.is_hdf5(path):
            frequencies, values = _hdf_columns(path, kind)
        elif (data := text_tables.read_bytes(path)).startswith(b"\x93NUMPY"):
            frequencies, values = _npy_columns(data)
        else:
            frequencies, values = _columns(text_tables.decode(data), kind)
        noise = _tabulated(str(path), frequencies, values, kind)
        other = "asd" if kind == "psd" else "psd"
        low, high = _TYPICAL[other]
        if low < (least := values[values > 0].min()) < high:
            raise ValueError(
                f"its least value, {least:.1e}, is no {kind.upper()}; give it as {other}"
            )
    except ValueError as error:
        raise ValueError(f"cannot use the noise curve {path}: {error}") from error
    return noise


def _hdf_columns(path: Path, kind: str) -> tuple[np.ndarray, np.ndarray]:
    """Read the only frequency series of a pycbc HDF file, in whichever group it is."""
    try:
        with h5py.File(path) as file:
            names: list[str] = []
            file.visit(names.append)
            names = [n for n in names if isinstance(file[n], h5py.Dataset)]
            names = [n for n in names if "delta_f" in file[n].attrs]
            if len(names) != 1:
                raise ValueError(
                    f"it has {len(names)} datasets with a delta_f {names[:4]}; it must have one, "
                    "as FrequencySeries.save writes"
                )
            series = file[names[0]]
            if series.ndim != 1 or series.dtype.kind not in "fiu":
                raise ValueError(f"its dataset {names[0]} is not a list of real numbers")
            scale = float(file.attrs.get("dynamic_range_factor", 1)) ** (2 if kind == "psd" else 1)
            values = series[:].astype(float) / scale
            return float(series.attrs["delta_f"]) * np.arange(len(values), dtype=float), values
    except OSError as error:
        raise ValueError(f"it is damaged HDF: {error}") from error


def _npy_columns(data: bytes) -> tuple[np.ndarray, np.ndarray]:
    table = np.load(io.BytesIO(data))
    if table.shape[1:] != (2,) or table.dtype.kind not in "fiu":
        raise ValueError("its array must have two real columns, of frequency and value")
    frequencies, values = table.astype(float).T
    return frequencies, values


def _columns(text: str, kind: str, thousands: str = "") -> tuple[np.ndarray, np.ndarray]:
    """Read the frequencies and values of a text file, from its first line of numbers on."""
    lines = [line.partition("#")[0] or line for line in text_tables.lines(text)]
    starts = ((k, mark) for k, line in enumerate(lines) if (mark := _delimiter_of_numbers(line)))
    first, delimiter = next(starts, (0, ""))
    if not delimiter:
        raise ValueError("no line has two numbers; it needs columns of frequency and value")

    cells = text_tables.split(lines[first], delimiter)
    above = max((k for k in range(first) if re.search(r"\w", lines[k])), default=first)
    header = text_tables.split(lines[above].lstrip("#% "), delimiter)
    chosen = _choose_columns(header if len(header) == len(cells) else [], cells, kind)
    if len(header) == len(cells) and any(map(text_tables.is_number, header)):
        first = above  # no header, but a row with a bad cell

    numbers, table = text_tables.Numbers(delimiter, thousands), []
    for line, row in text_tables.rows(lines[first:], delimiter, first + 1):
        if text_tables.is_comment(row[0]):
            continue
        fits = max(chosen) < len(row) and sum(map(text_tables.is_number, row[len(cells) :])) == 0
        table.append([numbers.read(row[k], line) for k in chosen] if fits else [None])
        if None in table[-1]:
            found = delimiter.join(row)[:60]
            raise ValueError(f"line {line} is {found!r}; it must hold a frequency and a value")
    if mark := numbers.misread():
        return _columns(text, kind, mark)
    frequencies, values = np.array(table).T
    return frequencies, values


def _delimiter_of_numbers(line: str) -> str | None:
    """Return the delimiter of a row of data. A comma is tried last, as it may mark decimals."""
    if text_tables.is_comment(line):
        return None
    for delimiter in sorted(text_tables.DELIMITERS, key=lambda mark: mark == ","):
        cells = [cell for cell in text_tables.split(line, delimiter) if cell]
        if len(cells) > 1 and all(map(text_tables.is_number, cells[:2])):
            return delimiter
    return None


def _choose_columns(header: list[str], cells: list[str], kind: str) -> list[int]:
    """Find the columns of frequency and value. Only a header can choose among more than two."""
    names = [name.lower() for name in header]
    numeric = [k for k, cell in enumerate(cells) if text_tables.is_number(cell)]
    frequency = [k for k, name in enumerate(names) if re.match(r"f\b|f_|freq", name)]
    value = [k for k, name in enumerate(names) if kind in name]
    if len(frequency) == 1 and re.search(r"[km]hz", names[frequency[0]]):
        raise ValueError(f"its column {header[frequency[0]]!r} must be in Hz")
    if len(frequency) == len(value) == 1:
        return frequency + value
    if len(numeric) > 2:
        raise ValueError(
            f"it has {len(numeric)} columns of numbers; keep two, or head one 'frequency' and "
            f"one '{kind}', and do not use commas both between columns and for decimals"
        )
    return numeric[::-1] if frequency == numeric[1:] else numeric


def _tabulated(name: str, frequencies: np.ndarray, values: np.ndarray, kind: str) -> Noise:
    """Check a table, sort it, and drop the zeros with which pycbc pads its ends."""
    if (wrong := ~np.isfinite(frequencies) | (frequencies < 0)).any():
        raise ValueError(f"a frequency is {frequencies[wrong][0]:g}; it must be 0 Hz or more")
    order = np.argsort(frequencies, kind="stable")
    frequencies, values = frequencies[order], values[order]
    known = np.flatnonzero((frequencies > 0) & (values != 0) & np.isfinite(values))
    if len(known) < 2:
        raise ValueError(f"the {kind} needs positive values at two frequencies or more")
    frequencies, values = (column[known[0] : known[-1] + 1] for column in (frequencies, values))
    if (wrong := ~(values > 0)).any():
        raise ValueError(
            f"the {kind} is {values[wrong][0]:g} at {frequencies[wrong][0]:g} Hz; "
            "it must be positive"
        )
    power = 2 if kind == "asd" else 1
    return Noise(name, (frequencies, power * np.log(np.minimum(values, 1e300))))
