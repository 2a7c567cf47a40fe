"""Maximise the match of two spectra over time, orbital phase and a constant phase."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import fft
from scipy.optimize import minimize_scalar

Reals = NDArray[np.floating[Any]]
Spectrum = NDArray[np.complex128]

_OVERSAMPLING = 8
_PHASE_STEP = 2 * np.pi / 180
_ORBITAL_PHASES = _PHASE_STEP * np.arange(180, dtype=float)
_SHORTLIST = 256  # time samples that are searched over the orbital phase
_CANDIDATE_PEAK = 0.97  # a sampled peak this near the highest may be the higher one between samples


def align(
    frequencies: Reals, weight: Reals, harmonics: dict[int, Spectrum], peer: Spectrum
) -> tuple[float, Spectrum, Spectrum]:
    """Find the orbital phase of one signal, and the time and phase of the other, that match best.

    Parameters
    ----------
    frequencies
        A uniform grid.
    weight
        One over the noise power spectral density, on any scale.
    harmonics
        At orbital phase ``phi`` the first signal is the sum of ``harmonics[m] * exp(i m phi)``.
    peer
        The second signal.

    Returns
    -------
    mismatch, first, second
        The first signal is at its best orbital phase, and keeps its origin of time. The second
        is moved onto it. Both keep their amplitudes.
    """
    orders, parts = np.array(list(harmonics)), np.array(list(harmonics.values()))
    whitened = parts * np.sqrt(weight)
    whitened /= np.linalg.norm(whitened)
    gram = whitened @ whitened.conj().T
    products = whitened * _normalised(peer, weight).conj()
    offsets = frequencies - frequencies[0]

    def matches(phases: Reals, overlaps: Spectrum) -> Reals:
        phasors = np.exp(1j * np.outer(phases, orders))
        norms = np.sqrt(np.sum(phasors @ gram * phasors.conj(), axis=1).real)
        return abs(overlaps.T @ phasors.T) / norms

    def best_phase(time: float) -> tuple[float, float]:
        overlaps = products @ np.exp(2j * np.pi * offsets * time)
        if len(orders) == 1:
            return abs(overlaps[0]), 0.0
        sampled = _peaks(matches(_ORBITAL_PHASES, overlaps))
        return max(
            _maximum_near(lambda phase: matches(np.array([phase]), overlaps)[0], start, _PHASE_STEP)
            for start in _ORBITAL_PHASES[sampled]
        )

    size = fft.next_fast_len(_OVERSAMPLING * len(frequencies))
    series = fft.ifft(products.astype(np.complex64), size)
    shortlist = np.argpartition(abs(series).sum(axis=0), -min(_SHORTLIST, size))[-_SHORTLIST:]
    heights = np.zeros(size)
    heights[shortlist] = matches(_ORBITAL_PHASES, series[:, shortlist]).max(axis=1)
    step = 1 / (size * offsets[1])
    _, time = max(
        _maximum_near(lambda t: best_phase(t)[0], k * step, step) for k in _peaks(heights)
    )

    first = np.exp(1j * orders * best_phase(time)[1]) @ parts
    second = peer * np.exp(-2j * np.pi * offsets * time)
    overlap = np.vdot(_normalised(second, weight), _normalised(first, weight))
    second *= np.exp(1j * np.angle(overlap))
    # Half the squared distance is one minus the match, without the cancellation.
    distance = np.linalg.norm(_normalised(first, weight) - _normalised(second, weight))
    return float(distance**2 / 2), first, second


def phase_difference(weight: Reals, first: Spectrum, second: Spectrum) -> Reals:
    """Return the first signal's unwrapped phase minus the second's, on the branch nearest zero."""
    product = _normalised(first, 1.0) * _normalised(second, 1.0).conj()
    phase = np.unwrap(np.angle(product))
    mean = np.average(phase, weights=weight * abs(product))
    return np.where(product == 0, 0, phase - 2 * np.pi * np.round(mean / (2 * np.pi)))


def dephasing(weight: Reals, first: Spectrum, second: Spectrum) -> float:
    """Return the largest phase difference where both signals are present.

    A signal that has faded to under half of the other has no phase worth comparing.
    """
    one, other = abs(first), abs(second)
    present = (weight > 0) & (one > 0) & (other > 0)
    ratio = np.log(one[present] / other[present])
    alike = abs(ratio - np.quantile(ratio, 0.5, method="lower")) < np.log(2)
    return float(abs(phase_difference(weight, first, second)[present][alike]).max())


def is_significant(
    frequencies: Reals, signal: Spectrum, fraction: float = 0.01
) -> NDArray[np.bool_]:
    """Mark where f |h|, which is nearly level over an inspiral, exceeds a fraction of its peak."""
    size = frequencies * abs(signal)
    return size > fraction * size.max()


def _normalised(signal: Spectrum, weight: Reals | float) -> Spectrum:
    whitened = signal * np.sqrt(weight)
    return whitened / np.linalg.norm(whitened)


def _peaks(values: Reals) -> NDArray[np.intp]:
    """Return the indices of the few highest local maxima of a periodic sequence."""
    local = (values >= np.roll(values, 1)) & (values >= np.roll(values, -1))
    peaks = np.flatnonzero(local & (values >= _CANDIDATE_PEAK * values.max()))
    return peaks[np.argsort(values[peaks])[-4:]]


def _maximum_near(
    height: Callable[[float], float], start: float, step: float
) -> tuple[float, float]:
    """Return the height and the place of the maximum that lies within a step of ``start``."""
    best = minimize_scalar(
        lambda x: -height(start + x * step), bounds=(-1, 1), options={"xatol": 1e-6}
    )
    return -best.fun, start + best.x * step
