"""Maximise the match of two spectra over time, orbital phase and a constant phase."""

from collections.abc import Callable
from itertools import pairwise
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
_RINGDOWN_FLOOR = 0.05  # of the largest f |h|: below this, the (2,2) and (3,2) modes beat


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
    products = whitened * normalised(peer, weight).conj()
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
    overlap = np.vdot(normalised(second, weight), normalised(first, weight))
    second *= np.exp(1j * np.angle(overlap))
    # Half the squared distance is one minus the match, without the cancellation.
    distance = np.linalg.norm(normalised(first, weight) - normalised(second, weight))
    return float(distance**2 / 2), first, second


def phase_difference(weight: Reals, first: Spectrum, second: Spectrum) -> Reals:
    """Return the first signal's unwrapped phase minus the second's, on the branch nearest zero.

    In a notch, where an amplitude passes near zero, a phase turns by pi in either direction. So
    the difference is not followed through one, but resumes on the branch nearest to where it was.
    """
    product = normalised(first, 1.0) * normalised(second, 1.0).conj()
    wrapped = np.angle(product)
    phase, notched = np.unwrap(wrapped), _in_notch(first) | _in_notch(second)
    starts = np.flatnonzero(np.diff(notched)) + 1
    last = phase[starts[0] - 1] if len(starts) else 0.0
    for start, stop in pairwise([*starts, len(phase)]):
        if notched[start]:
            phase[start:stop] += _whole_turns(last - phase[start:stop])
            continue
        phase[start:stop] += _whole_turns(last - phase[start])
        if abs(phase[start] - last) < np.pi / 2:  # or else one signal has yet to change its sign
            last = phase[stop - 1]
    mean = np.average(phase, weights=weight * abs(product))
    return np.where(product == 0, 0, phase - _whole_turns(mean))


def dephasing(frequencies: Reals, weight: Reals, first: Spectrum, second: Spectrum) -> float:
    """Return the largest phase difference where both signals are present.

    A signal has no phase worth comparing in a notch, where its ringdown has died away, or where it
    has faded to under half of the other.
    """
    present = weight > 0
    for signal in (first, second):
        present &= is_significant(frequencies, signal, _RINGDOWN_FLOOR) & ~_in_notch(signal)
    if not present.any():  # they have nothing in common
        return np.pi
    ratio = np.log(abs(first[present] / second[present]))
    alike = abs(ratio - np.quantile(ratio, 0.5, method="lower")) < np.log(2)
    return float(abs(phase_difference(weight * present, first, second)[present][alike]).max())


def aligned_harmonics(aligned: Spectrum, parts: dict[int, Spectrum]) -> dict[int, Spectrum]:
    """Multiply each harmonic of the first signal by the factor by which it was aligned."""
    factors, *_ = np.linalg.lstsq(np.transpose([*parts.values()]), aligned, rcond=None)
    return {m: factor * parts[m] for m, factor in zip(parts, factors, strict=True)}


def is_significant(
    frequencies: Reals, signal: Spectrum, fraction: float = 0.01
) -> NDArray[np.bool_]:
    """Mark where f |h|, which is nearly level over an inspiral, exceeds a fraction of its peak."""
    size = frequencies * abs(signal)
    return size > fraction * size.max()


def normalised(signal: Spectrum, weight: Reals | float) -> Spectrum:
    """Whiten a signal, and scale it to a norm of one."""
    whitened = signal * np.sqrt(weight)
    return whitened / np.linalg.norm(whitened)


def _in_notch(signal: Spectrum) -> NDArray[np.bool_]:
    """Mark where the amplitude is under half of what it reaches on both sides."""
    size = abs(signal)
    below, above = np.maximum.accumulate(size), np.maximum.accumulate(size[::-1])[::-1]
    return size < np.minimum(below, above) / 2


def _whole_turns(angle: Any) -> Any:
    return 2 * np.pi * np.round(angle / (2 * np.pi))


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
