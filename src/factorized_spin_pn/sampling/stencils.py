"""Finite differences of a spectrum that straddle neither a limit nor the end of a harmonic.

An end is a step, or a kink into a tail, and it moves with every parameter of the bodies.
"""

from __future__ import annotations

from functools import cached_property
from typing import NamedTuple

import numpy as np

from .._kernels import loops
from .binary import Binary
from .evolution import Evolution
from .paths import Path
from .steps import Step

# Multiples of a step, and the weights of what the spectrum gains there.
_TWO_SIDED = {
    2: ((1, -1), np.array([1, -1]) / 2),
    3: ((1, -1, 2), np.array([6, -2, -1]) / 6),
    4: ((1, -1, 2, -2), np.array([8, -8, -1, 1]) / 12),
}
_ONE_SIDED = (1, 2, 3), np.array([18, -9, 2]) / 6

_NEAR = 10  # steps; a frequency that an end would reach in fewer gets another difference
_CLEARANCE = 30  # the steps that it is then given, since the amplitude may go as a root
_ON_END = 1e-12  # so close to an end, rounding decides on which side a frequency lies


class Band(NamedTuple):
    """A row of frequencies in hertz, the least and greatest that are wanted, and all in order."""

    points: np.ndarray
    lowest: float
    highest: float
    rising: np.ndarray


class Stencils:
    """Differences about a binary that has an ``f_ref``. A spectrum is two rows, h+ and hx."""

    def __init__(self, binary: Binary, band: Band) -> None:
        self._band = band
        self._scratch = np.empty((4, 2, len(band.points)), complex)
        self.evolution = _evolve(binary)
        self.spectrum = _sample(self.evolution, band, np.empty_like(self._scratch[0]))

    def central(self, after: Binary, before: Binary, step: float, out: np.ndarray) -> None:
        """For neighbours that end where the binary does."""
        _sample(_evolve(after), self._band, out)
        out -= _sample(_evolve(before), self._band, self._scratch[0])
        out *= 0.5 / step

    def along(self, path: Path, step: Step, out: np.ndarray) -> None:
        """The usual difference, and then others wherever an end came too near."""
        whole = step.order, self._band, self.spectrum, self._scratch, out
        taken, moved = _difference(path, step.usual, *whole)
        binary, f_end = self.evolution.binary, self.evolution.f_end
        speed = (moved.f_end - f_end) / taken
        gap = max(f_end - binary.f_ref, _ON_END * f_end)
        if not binary.merger and gap < _NEAR * abs(speed) * step.usual:
            path = path.short_of(-gap / speed)
            _difference(path, step.usual, *whole)  # a neighbour that ends below f_ref is zero

        near = []
        for m, end, gap in self._ends:
            speed = (loops.top(moved.signal, m) - end) / taken
            if gap < _NEAR * abs(speed) * step.usual:
                near.append(self._near(path, step, end, speed))
        if near:
            index, f, crossings = map(np.concatenate, zip(*near, strict=True))
            for side in (crossings > 0, crossings < 0):
                if side.any():
                    out[:, index[side]] = self._short_of(crossings[side], path, step, f[side])

    @cached_property
    def _ends(self) -> list[tuple[int, float, float]]:
        """Each harmonic, where it ends, and how far from that the nearest frequency is."""
        ends, rising = [], self._band.rising
        for m in {m for _, m in self.evolution.binary.modes}:
            end = loops.top(self.evolution.signal, m)
            k = int(rising.searchsorted(end))
            ends.append((m, end, min(abs(f - end) for f in rising[max(k - 1, 0) : k + 1].tolist())))
        return ends

    def _near(self, path: Path, step: Step, end: float, speed: float) -> tuple[np.ndarray, ...]:
        """The indices and frequencies near an end, and the changes that would bring it to them.

        A frequency on the end counts as beyond it, unless the end is free only to rise.
        """
        points, lowest, highest, _ = self._band
        reach = _NEAR * abs(speed) * step.usual
        low, high = max(end - reach, lowest), min(end + reach, highest)
        index = np.flatnonzero((points >= low) & (points <= high))
        can_fall = (path.below if speed > 0 else path.above) > step.usual
        f = points[index]
        f[abs(f - end) < _ON_END * end] = end * (1 + _ON_END if can_fall else 1 - _ON_END)
        return index, f, (f - end) / speed

    def _short_of(self, crossings: np.ndarray, path: Path, step: Step, f: np.ndarray) -> np.ndarray:
        """The derivative at frequencies that ends reach after these changes, all of one sign."""
        nearest = crossings.item(abs(crossings).argmin())
        shorter = min(step.usual, max(abs(nearest) / _CLEARANCE, step.least))
        band, spectra = Band(f, f.min(), f.max(), f), np.empty((6, 2, len(f)), complex)
        own, out = _sample(self.evolution, band, spectra[4]), spectra[5]
        _difference(path.short_of(nearest), shorter, step.order, band, own, spectra, out)
        return out


def _difference(
    path: Path,
    step: float,
    order: int,
    band: Band,
    spectrum: np.ndarray,
    scratch: np.ndarray,
    out: np.ndarray,
) -> tuple[float, Evolution]:
    """Write the derivative of a ``spectrum``. Return the step taken, and the signal there."""
    less, more = sorted([path.below, path.above])
    step = min(step, more / 4) * (1 if more == path.above else -1)
    multiples, weights = _TWO_SIDED[order]
    if less <= 3 * abs(step):
        multiples, weights = _ONE_SIDED
        step /= 4 if order == 4 else 1  # this one is only of third order
    signals = [_evolve(path.at(k * step)) for k in multiples]
    gains = scratch[: len(signals)]
    for signal, row in zip(signals, gains, strict=True):
        _sample(signal, band, row)
    gains -= spectrum
    np.dot(weights / step, gains.view(float).reshape(len(gains), -1), out.view(float).reshape(-1))
    return step, signals[0]


def _evolve(binary: Binary) -> Evolution:
    return Evolution(binary, binary.f_ref)


def _sample(evolution: Evolution, band: Band, out: np.ndarray) -> np.ndarray:
    loops.fill_sequence(evolution.signal, band.points, band.lowest, band.highest, out[0], out[1])
    return out
