"""Write waveforms as text or HDF5, with the keywords that make them again (see docs/files.md)."""

import io
from collections.abc import Callable
from math import inf, isclose
from pathlib import Path
from typing import Any

import h5py
import numpy as np
from pycbc.types import TimeSeries

from .. import __version__
from ..errors import invalid
from ..sampling.binary import Binary
from ..sampling.time_domain import TimeSampler
from .writing import whole_file

_ORIGIN = {"format_version": 1, "version": __version__}
_CHUNK = 2**16  # rows of text


def describe(
    approximant: str, binary: Binary, sampler: TimeSampler, sampling: tuple[float, float, float]
) -> dict[str, Any]:
    """Return the keywords of `get_td_waveform` for a signal, with every default spelt out.

    ``sampling`` is the f_lower, delta_t and duration with which the ``sampler`` was made.
    """
    f_lower, delta_t, duration = sampling
    if not f_lower and sampler.is_whole:
        f_lower, duration = sampler.f_lower, inf
    return {
        "approximant": approximant,
        **binary.with_f_ref(sampler.f_lower).parameters,
        "f_lower": f_lower,
        "delta_t": delta_t,
        "mode_array": " ".join(f"{ell}{m}" for ell, m in binary.modes),
        "fspn_model": binary.variant.name,
        "fspn_resummation": binary.variant.resummation,
        "fspn_kerr_spin": binary.variant.kerr_spin,
        "fspn_taper": str(binary.taper),
        **({"fspn_duration": duration} if duration < inf else {}),
    }


def writer_for(path: Path) -> Callable[[TimeSeries, TimeSeries, dict[str, Any]], None]:
    """Return a function that writes the format of the path's suffix, whole or not at all."""
    if path.suffix.lower() not in _WRITERS:
        raise invalid("--output", path, "a file that ends in " + ", ".join(_WRITERS))

    def write(plus: TimeSeries, cross: TimeSeries, parameters: dict[str, Any]) -> None:
        with whole_file(path) as partial:
            _WRITERS[path.suffix.lower()](partial, plus, cross, _ORIGIN | parameters)

    return write


def first_step(series: TimeSeries) -> float:
    """Return the first sample's time in steps, free of pycbc's rounding if t = 0 is a sample."""
    steps = float(series.start_time) / series.delta_t
    on_grid = isclose(steps, round(steps), rel_tol=1e-14, abs_tol=1e-9 / series.delta_t)
    return round(steps) if on_grid else steps


def _write_text(path: Path, plus: TimeSeries, cross: TimeSeries, header: dict[str, Any]) -> None:
    start = first_step(plus)
    with path.open("w", encoding="ascii") as file:
        file.writelines(f"# {name} = {value}\n" for name, value in header.items())
        file.write("# units: solar masses, Mpc, radians, Hz, seconds\n# columns: time plus cross\n")
        for first in range(0, len(plus), _CHUNK):
            index = np.arange(first, min(first + _CHUNK, len(plus)))
            times = (index + start) * plus.delta_t
            np.savetxt(file, np.c_[times, plus.numpy()[index], cross.numpy()[index]], "%.17g")


class _DeferredErrorFile(io.FileIO):
    """This file raises a write error only when it closes, since HDF5 cannot close after one."""

    _error: BaseException | None = None

    def write(self, data: Any) -> int:
        rest = memoryview(data).cast("B")
        size = len(rest)
        try:
            while rest and not self._error:
                rest = rest[super().write(rest) :]
        except (OSError, KeyboardInterrupt) as error:
            self._error = error
        return size

    def truncate(self, size: int | None = None) -> int:
        return 0 if self._error else super().truncate(size)

    def __exit__(self, *details: Any) -> None:
        self.close()
        if self._error:
            raise self._error


def _write_hdf(path: Path, plus: TimeSeries, cross: TimeSeries, header: dict[str, Any]) -> None:
    if path.exists() and not path.is_file():  # HDF5 cannot seek in a pipe, or truncate a device
        _fill_hdf(image := io.BytesIO(), plus, cross, header)
        path.write_bytes(image.getbuffer())
    else:
        with _DeferredErrorFile(path, "w+") as raw:
            _fill_hdf(raw, plus, cross, header)


def _fill_hdf(raw: io.IOBase, plus: TimeSeries, cross: TimeSeries, header: dict[str, Any]) -> None:
    with h5py.File(raw, "w") as file:
        file.attrs.update(header)
        for name, series in (("plus", plus), ("cross", cross)):
            dataset = file.create_dataset(name, data=series.numpy())
            dataset.attrs.update(delta_t=series.delta_t, start_time=float(series.start_time))
        file["data"] = h5py.SoftLink("/plus")  # what load_timeseries reads if no group is named


_WRITERS = dict.fromkeys([".txt", ".dat"], _write_text)
_WRITERS |= dict.fromkeys([".hdf", ".h5", ".hdf5"], _write_hdf)
