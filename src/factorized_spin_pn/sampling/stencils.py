"""Finite differences of a spectrum that straddle neither a limit nor the end of a harmonic.

An end is a step, or a kink into a tail, and it moves with every parameter of the bodies.
"""

from __future__ import annotations

from functools import partial
from itertools import compress

import numpy as np

from .batches import Band, as_index, fill_spectra
from .binary import Binary
from .paths import Path
from .steps import Step
from .workspace import Workspace

# For each order: multiples of a step, and the weights of the later spectra less the first.
_ONE_SIDED = 0  # it is of third order
_STENCILS = {
    2: ([-1, 1], [1 / 2]),
    3: ([-2 / 3, 1, 2], [4 / 5, -1 / 8]),  # so placed that the binary itself has no weight
    _ONE_SIDED: ([0, 1, 2, 3], [3, -3 / 2, 1 / 3]),
}

_NEAR = 10  # steps; a frequency that an end would reach in fewer gets another difference
_CLEARANCE = 30  # the steps that it is then given, since the amplitude may go as a root
_ON_END = 1e-12  # so close to an end, rounding decides on which side a frequency lies


class Stencils:
    """Differences about binaries that have an ``f_ref``, and the ``ends`` of their `survey`.

    Spectra are indexed by polarization, binary and frequency.
    """

    def __init__(self, binary: Binary, band: Band, ends: np.ndarray, workspace: Workspace) -> None:
        self._binary, self._band, self._ends, self._workspace = binary, band, ends, workspace
        self._harmonics = sorted({m for _, m in binary.modes})
        tops = ends[self._harmonics]
        above = band.rising.searchsorted(tops)
        self._gaps = np.minimum(band.rising[above] - tops, tops - band.rising[above - 1])
        """From each end to the nearest frequency."""

    def central(self, path: Path, step: float, out: np.ndarray) -> None:
        """For neighbours that end where the binaries do."""
        self._apply(2, path, np.full(out.shape[1], step), self._band, slice(None), out)

    def along(self, path: Path, step: Step, out: np.ndarray) -> None:
        """The usual difference, and then others wherever an end came too near."""
        reach = _NEAR * abs(step.end_shifts) * step.usual
        gap = np.maximum(self._ends[0] - self._binary.f_ref, _ON_END * self._ends[0])
        if not self._binary.merger and (is_near := gap < reach[0]).any():
            # A neighbour that ends below f_ref is zero.
            path = path.short_of(-gap * is_near / np.where(is_near, step.end_shifts[0], 1))
        kinds, taken = _fitted(path, step.usual, step.order)
        for kind in set(kinds.tolist()):
            chosen = as_index(np.flatnonzero(kinds == kind))
            out[:, chosen] = self._apply(kind, path, taken, self._band, chosen, out[:, chosen])

        is_near = self._gaps < reach[self._harmonics]
        for k in np.flatnonzero(is_near.any(axis=0)):
            near = (self._near(k, m, path, step) for m in compress(self._harmonics, is_near[:, k]))
            index, f, crossings = map(np.concatenate, zip(*near, strict=True))
            for side in (crossings > 0, crossings < 0):
                if side.any():
                    out[:, k, index[side]] = self._short_of(k, crossings[side], path, step, f[side])

    def _near(self, k: int, m: int, path: Path, step: Step) -> tuple[np.ndarray, ...]:
        """The indices and frequencies near an end, and the changes that would bring it to them.

        A frequency on the end counts as beyond it, unless the end is free only to rise.
        """
        points, _, lowest, highest = self._band
        end, shift = self._ends[m, k], step.end_shifts[m, k]
        reach = _NEAR * abs(shift) * step.usual[k]
        low, high = max(end - reach, lowest[k]), min(end + reach, highest[k])
        index = np.flatnonzero((points >= low) & (points <= high))
        can_fall = ((path.below if shift > 0 else path.above) > step.usual)[k]
        f = points[index]
        f[abs(f - end) < _ON_END * end] = end * (1 + _ON_END if can_fall else 1 - _ON_END)
        return index, f, (f - end) / shift

    def _short_of(
        self, k: int, crossings: np.ndarray, path: Path, step: Step, f: np.ndarray
    ) -> np.ndarray:
        """One derivative at frequencies that ends reach after these changes, all of one sign."""
        nearest = crossings.item(abs(crossings).argmin())
        shorter = np.clip(abs(nearest) / _CLEARANCE, step.least, step.usual)
        kinds, taken = _fitted(path.short_of(nearest), shorter, step.order)
        band = Band(f, f, np.full(len(taken), f.min()), np.full(len(taken), f.max()))
        out = np.empty((2, 1, len(f)), complex)
        return self._apply(kinds[k], path, taken, band, slice(k, k + 1), out)[:, 0]

    def _apply(
        self,
        kind: int,
        path: Path,
        step: np.ndarray,
        band: Band,
        chosen: slice | np.ndarray,
        out: np.ndarray,
    ) -> np.ndarray:
        """Write and return the differences of the chosen binaries."""
        multiples, weights = (np.array(x)[:, None] for x in _STENCILS[kind])
        fill = partial(fill_spectra, path.at(multiples * step), band, chosen)
        self._workspace.difference(fill, weights / step[chosen], out)
        return out


def _fitted(path: Path, step: np.ndarray, order: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """The stencils and the signed steps that stay on a path."""
    less, more = np.minimum(path.below, path.above), np.maximum(path.below, path.above)
    step = np.minimum(step, more / 4)
    is_tight = less <= 3 * step
    step = np.where(is_tight & (order == 3), 0.6 * step, step)  # for the same truncation error
    return np.where(is_tight, _ONE_SIDED, order), np.where(more == path.above, step, -step)
