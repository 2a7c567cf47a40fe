"""Binaries of one kind whose numbers are arrays, and what the compiled loops find of them."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from .._kernels import loops
from ..theory.series import Real
from .binary import Binary
from .many import Product
from .programs import recipe


class Band(NamedTuple):
    """A row of frequencies in hertz, and the least and greatest that each binary wants."""

    points: np.ndarray
    rising: np.ndarray
    """The same in order, after 0 and before infinity."""
    lowest: np.ndarray
    highest: np.ndarray

    @staticmethod
    def between(points: np.ndarray, rising: np.ndarray, low: np.ndarray, high: np.ndarray) -> Band:
        """A ``high`` of zero is no limit."""
        last = rising.searchsorted(np.where(high > 0, high, rising[-2]), "right") - 1
        return Band(points, rising, rising[rising.searchsorted(low)], rising[last])


def as_index(indices: np.ndarray) -> slice | np.ndarray:
    """A slice, which makes no copy, if the indices are consecutive, and otherwise themselves."""
    run = range(indices[0], indices[0] + len(indices))
    return slice(run.start, run.stop) if indices.tolist() == list(run) else indices


def subset(binary: Binary, chosen: np.ndarray) -> Binary:
    """The binaries that a mask picks."""

    def taken(x: Any) -> Any:
        if isinstance(x, dict):
            return {name: taken(value) for name, value in x.items()}
        return x[chosen] if isinstance(x, np.ndarray) else x

    return Binary._make(map(taken, binary))


def survey(binary: Binary, f: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """Where each binary ends, and the seconds to t = 0 from its column of frequencies.

    Row m of the ends is that of harmonic m, and row 0 that of the inspiral alone.
    """
    modes = binary.modes if binary.merger else ((2, 2),)  # only a ringdown's ends depend on them
    count, f = f.shape[1], f.T.copy()
    ends, times = np.empty((count, loops.SURVEYED_ENDS)), np.empty(f.shape)
    table = _table(binary.source(0), (count,))
    loops.survey(recipe(binary.variant, modes, binary.ending), table, f, ends, times)
    return ends.T, times.T * -binary.seconds


def fill_spectra(binary: Binary, band: Band, chosen: slice | np.ndarray, out: np.ndarray) -> None:
    """Write h+ and hx, by polarization, neighbour, chosen binary and frequency.

    The binary has an ``f_ref``, and its numbers broadcast to neighbours by binaries.
    """
    _, neighbours, count, size = out.shape
    columns = *binary.source(binary.f_ref), band.lowest, band.highest
    # Neighbours lie together, so that they share an evolution if only their observers differ.
    table = _table(columns, (neighbours, len(band.lowest))).swapaxes(0, 1)[chosen].copy()
    rows = np.arange(neighbours * count).reshape(neighbours, count).T.copy()
    empty, programs = np.empty(rows.size, bool), recipe(binary.variant, binary.modes, binary.ending)
    loops.fill_rows(programs, table, rows, band.points, Product.WHOLE, tuple(out), empty, None)
    if empty.any():
        out.reshape(2, -1, size)[:, empty] = 0


def _table(columns: tuple[Real, ...], shape: tuple[int, ...]) -> np.ndarray:
    table = np.empty((*shape, len(columns)))
    for k, column in enumerate(columns):
        table[..., k] = column
    return table
