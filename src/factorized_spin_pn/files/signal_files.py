"""Read a user's waveform: a file of ``fspn waveform``, a saved pycbc series, or a simulation."""

import io
import re
from dataclasses import dataclass, field
from functools import lru_cache
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from pycbc.types import FrequencySeries, TimeSeries

from . import text_tables
from .simulations import Simulation, is_simulation, read_simulation

_UNEVEN = 0.01  # of a step: times that stray further are not those of a series that was rounded


@dataclass(frozen=True, eq=False)
class Series:
    """This is h+ at even steps of time, or its spectrum at even steps of frequency from 0 Hz."""

    values: np.ndarray
    step: float
    header: dict[str, Any] = field(default_factory=dict)
    """These are the keywords that made it, if ``fspn waveform`` wrote it."""

    def __post_init__(self) -> None:
        if not np.isfinite(self.values).all():
            raise ValueError("some of its values are not finite")
        if not self.values.any():
            raise ValueError("it is zero everywhere")

    @property
    def is_spectrum(self) -> bool:
        return np.iscomplexobj(self.values)

    @classmethod
    def of(cls, series: TimeSeries | FrequencySeries) -> "Series":
        """Copy a pycbc series, in double precision."""
        is_spectrum = isinstance(series, FrequencySeries)
        if is_spectrum != (series.kind == "complex"):
            raise ValueError(f"it is {series.kind}, but h+ is real and its spectrum is complex")
        values = series.numpy().astype(complex if is_spectrum else float)
        return cls(values, float(series.delta_f if is_spectrum else series.delta_t))


def read_signal(path: Path) -> Series | Simulation:
    """Read a file, whose format is told from its content."""
    status = path.stat()
    return _read(path, status.st_mtime_ns, status.st_size)


@lru_cache(maxsize=8)  # for the rows of a table, and for as long as the file stays the same
def _read(path: Path, *_: int) -> Series | Simulation:
    try:
        if not h5py.is_hdf5(path):
            return _read_columns(text_tables.read_bytes(path))
        with h5py.File(path) as file:
            return read_simulation(file) if is_simulation(file) else _read_hdf(file)
    except KeyError as error:
        raise ValueError(f"cannot use the waveform {path}: it lacks {error}") from error
    except (ValueError, OSError) as error:
        raise ValueError(f"cannot use the waveform {path}: {error}") from error


def _read_hdf(file: h5py.File) -> Series:
    if not isinstance(data := file.get("data"), h5py.Dataset):
        raise ValueError(
            "it is not a file of fspn waveform, a saved pycbc series or a simulation in the LVK's "
            "format, which have /data or /amp_l2_m2"
        )
    if "format_version" in file.attrs:
        return _unturned(data[:], file["cross"][:], dict(file.attrs))
    if "delta_f" in data.attrs:
        return Series.of(FrequencySeries(data[:], data.attrs["delta_f"]))
    return Series.of(TimeSeries(data[:], data.attrs["delta_t"]))


def _read_columns(data: bytes) -> Series:
    header: dict[str, Any] = {}
    if data.startswith(b"\x93NUMPY"):
        table = np.load(io.BytesIO(data))
    else:
        text = text_tables.decode(data)
        header = dict(re.findall(r"^# (\w+) = (.*)", text[: 2**16], re.MULTILINE))
        table = np.loadtxt(io.StringIO(text), ndmin=2)
    if table.shape[1:] not in ((2,), (3,)) or len(table) < 2:
        raise ValueError("it must have columns of time and h+, as TimeSeries.save writes")
    axis, *columns = table.T
    axis = axis.real  # pycbc saves a spectrum's frequencies as complex numbers
    if "format_version" in header:
        return _unturned(columns[0], columns[-1], header)
    step = (axis[-1] - axis[0]) / (len(axis) - 1)
    if not abs(axis - axis[0] - step * np.arange(len(axis))).max() < _UNEVEN * step:
        raise ValueError("its first column must rise in even steps")
    if len(columns) == 1:
        return Series(columns[0], step)
    if axis[0] or columns[1][0]:  # a spectrum is real at 0 Hz, unlike time, h+ and hx
        raise ValueError("it has three columns, but is no spectrum from 0 Hz; keep time and h+")
    return Series(columns[0] + 1j * columns[1], step)


def _unturned(plus: np.ndarray, cross: np.ndarray, header: dict[str, Any]) -> Series:
    """Return h+ as it was before ``long_asc_nodes`` turned it."""
    angle = 2 * float(header["long_asc_nodes"])
    return Series(plus * np.cos(angle) - cross * np.sin(angle), float(header["delta_t"]), header)
