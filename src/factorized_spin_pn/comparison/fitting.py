"""Find the parameters at which the tested model matches a reference best.

The mismatch is half the squared distance between two aligned, normalised signals. So this is a
problem of least squares, which a few steps of Gauss and Newton solve.
"""

from typing import NamedTuple

import numpy as np
from pycbc.waveform import NoWaveformError
from scipy.optimize import OptimizeResult, least_squares, minimize

from ..plugins.pycbc_entry import APPROXIMANT
from . import alignment, coordinates
from .alignment import Reals, Spectrum
from .measurement import Measurement
from .models import Harmonics
from .source import Source

_MOST_STEPS = 100
_TOLERANCE = 1e-5  # the relative gain of a step, below which the search has converged
_STEP = 1e-6  # of a finite difference, in units of each parameter's scale
_FAR = 0.01  # beyond this mismatch, the nearest maximum of the match may be a side lobe
_LOUD = 0.2  # of the largest f |h|: above this, the leading harmonic outweighs the others
_OFF_THE_LIMIT = 0.02  # at equal masses the match is level in the mass ratio, so start beside them
_NEAR = 1.01  # an inspiral that ends within this factor of the band's top may have been held there
_LONGEST_STEP = 0.1  # of a simplex, in units of each parameter's scale
_BESIDE = 1e-3  # a search that stops this near a binary that cannot be made was held up by it


class Fit(NamedTuple):
    mismatch: float
    bias: dict[str, float]
    converged: bool


def best_fit(measurement: Measurement, names: tuple[str, ...]) -> Fit:
    """Maximise the match over some parameters, in the band of a measurement."""
    search = _Search(measurement, names)
    is_far = measurement.mismatch > _FAR
    best = search.descend(search.of_like_phase() if is_far else search.start)
    if is_far and best.mismatch > _FAR:  # the reference's phase may have been a poor guide
        best = min(best, search.descend(search.start), key=lambda fit: fit.mismatch)
    if best.mismatch > measurement.mismatch:
        return Fit(measurement.mismatch, dict.fromkeys(names, 0.0), best.converged)
    return best


class _Search:
    """A point of the search holds 1 + (value - given value) / scale for each parameter."""

    def __init__(self, measurement: Measurement, names: tuple[str, ...]) -> None:
        self._measurement, self._names, source = measurement, names, measurement.source
        self._given = np.array([coordinates.value(source, name) for name in names])
        self._scales = np.array([coordinates.scale(source, name) for name in names])
        limits = np.transpose([coordinates.limits(source, name) for name in names])
        self._low, self._high = 1 + (limits - self._given) / self._scales
        margin = np.minimum(_OFF_THE_LIMIT, (self._high - self._low) / 2)
        self.start = np.clip(1.0, self._low + margin, self._high - margin)
        self._root_weight = np.sqrt(measurement.weight)
        self._impossible: list[Reals] = []
        self._aligned: tuple[Harmonics, Spectrum] = {}, measurement.plus

    def descend(self, start: Reals) -> Fit:
        """Go from a point to the nearest minimum of the mismatch."""
        best = least_squares(
            self._residual,
            start,
            self._jacobian,
            (self._low, self._high),
            ftol=_TOLERANCE,
            gtol=1e-14,
            max_nfev=_MOST_STEPS,
        )
        point, mismatch, has_stopped = best.x, float(best.cost), best.success
        if self._ends_in_band(point):
            best = self._along_the_edge(best)
            point, mismatch, has_stopped = best.x, float(best.fun), best.success
        is_held_up = any(abs(other - point).max() < _BESIDE for other in self._impossible)
        bias = dict(zip(self._names, ((point - 1) * self._scales).tolist(), strict=True))
        return Fit(mismatch, bias, bool(has_stopped and not is_held_up))

    def of_like_phase(self) -> Reals:
        """Return the point whose leading harmonic follows the unwrapped phase of the reference.

        Unlike the match, that phase has no side lobes.
        """
        given = self._measurement
        m = round(2 * given.first.band_ratio)
        leading = given.tested(given.source).get(m, given.plus)
        loud = alignment.is_significant(given.frequencies, leading, _LOUD) & (given.reference != 0)
        sizes = (self._root_weight * np.sqrt(abs(leading * given.against_plus)))[loud]
        sizes /= np.linalg.norm(sizes)
        shifts = np.transpose([sizes, sizes * given.frequencies[loud]])  # of phase and of time

        def residual(point: Reals) -> Reals:
            if (trial := self._harmonics(point).get(m)) is None:
                return 1e6 * sizes
            product = (trial * given.against_plus.conj())[loud]
            lag = (product != 0) * sizes * np.unwrap(np.angle(product))
            return _without(shifts * (product != 0)[:, None], lag)

        bounds = self._low, self._high
        return least_squares(
            residual, self.start, bounds=bounds, diff_step=_STEP, ftol=1e-3, max_nfev=_MOST_STEPS
        ).x

    def _ends_in_band(self, point: Reals) -> bool:
        """Return whether an inspiral ends in the band, or just above it."""
        given, source = self._measurement, self._source(point)
        if given.first.name != APPROXIMANT or not self._harmonics(point):
            return False
        return given.first.band_end(source, given.first.end(source)) < _NEAR * given.f_upper

    def _along_the_edge(self, best: OptimizeResult) -> OptimizeResult:
        """Go on without derivatives, which cannot see what an inspiral loses by ending sooner."""
        _, slopes, directions = np.linalg.svd(best.jac, full_matrices=False)
        reach = np.sqrt(best.cost)  # a step that changes the mismatch by about its own size
        steps = directions * (reach / np.maximum(slopes, reach / _LONGEST_STEP))[:, None]
        corners = np.clip([best.x, *(best.x + steps)], self._low, self._high)
        return minimize(
            lambda point: np.sum(self._residual(point) ** 2) / 2,
            best.x,
            method="Nelder-Mead",
            bounds=list(zip(self._low, self._high, strict=True)),
            options={
                "initial_simplex": corners,
                "xatol": np.inf,
                "fatol": 1e-3 * best.cost + 1e-12,
            },
        )

    def _source(self, point: Reals) -> Source:
        values = self._given + (point - 1) * self._scales
        changed = dict(zip(self._names, values.tolist(), strict=True))
        return coordinates.moved(self._measurement.source, changed)

    def _harmonics(self, point: Reals) -> Harmonics:
        """Return the tested signal, or nothing beyond the model's domain."""
        try:
            return self._measurement.tested(self._source(point))
        except (ValueError, NoWaveformError):
            self._impossible.append(point.copy())
            return {}

    def _residual(self, point: Reals) -> Reals:
        given = self._measurement
        if not (harmonics := self._harmonics(point)):
            return np.ones(2 * len(given.frequencies))  # further than any two signals
        _, first, second = alignment.align(
            given.frequencies, given.weight, harmonics, given.reference
        )
        self._aligned = harmonics, first
        ours, theirs = (alignment.normalised(x, given.weight) for x in (first, second))
        return (ours - theirs).view(float)

    def _jacobian(self, point: Reals) -> Reals:
        """Differentiate the last residual, less what a new alignment would undo."""
        harmonics, whole = self._aligned
        parts = alignment.aligned_harmonics(whole, harmonics) if harmonics else {}
        slopes = np.zeros((len(point), len(whole)), complex)
        for k, slope in enumerate(slopes):
            step = _STEP if point[k] + _STEP < self._high[k] else -_STEP
            near = self._harmonics(point + step * (np.arange(len(point)) == k))
            for m in parts.keys() & near.keys():
                # The logarithm is nearly linear in a parameter, however fast the phase turns.
                both = (near[m] != 0) & (harmonics[m] != 0)
                ratio = np.divide(near[m], harmonics[m], out=np.ones_like(whole), where=both)
                slope += parts[m] * (np.log(abs(ratio)) + 1j * np.angle(ratio)) / step
        turn = sum((1j * m * part for m, part in parts.items()), np.zeros_like(whole))
        undone = np.array([whole, 1j * whole, 1j * self._measurement.frequencies * whole, turn])
        scale = self._root_weight / np.linalg.norm(self._root_weight * whole)
        return _without((undone * scale).view(float).T, (slopes * scale).view(float).T)


def _without(directions: Reals, vectors: Reals) -> Reals:
    """Remove from some columns what the columns of ``directions`` can make."""
    return vectors - directions @ np.linalg.lstsq(directions, vectors, rcond=1e-10)[0]
