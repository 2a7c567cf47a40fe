"""The times at which the fits read a merger, and what they read."""

import numpy as np

from factorized_spin_pn.merger.model import Merger
from factorized_spin_pn.theory.series import Mode


def crowded_times(first: np.ndarray, last: np.ndarray | float, count: int) -> np.ndarray:
    """For columns of first and last times, rows of times that are closest about the peak."""
    low, high = np.arcsinh(first / 20), np.arcsinh(last / 20)
    return 20 * np.sinh(low + (high - low) * np.linspace(0, 1, count))


def envelope(merger: Merger, mode: Mode, t: np.ndarray) -> np.ndarray:
    re, im = merger.envelope(mode, t)
    return re + 1j * im


def log_dominant(merger: Merger, t: np.ndarray) -> np.ndarray:
    """The logarithm of -h_22, with its phase unwrapped."""
    h = -envelope(merger, (2, 2), t)
    return np.log(abs(h)) + 1j * (np.unwrap(np.angle(h)) - 2 * merger.phase(t)[0])
