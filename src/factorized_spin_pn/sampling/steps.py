"""How far to move a binary for a finite difference.

A long step bends with the phase that it turns, and a short one drowns in the rounding of the whole
phase. So a step turns a set angle. A neighbour's times tell how fast, since they never wrap: with
t(f) the time left at f, harmonic m has the phase m pi (integral of t from 2 f / m to the end), and
m times the orbital phase that is left at f_ref.
"""

from __future__ import annotations

from math import pi
from typing import NamedTuple

import numpy as np

from ..errors import invalid
from ..theory.series import Real
from .batches import survey
from .binary import Binary
from .paths import Path

GREATEST_PHASE = 1e12
"""In radians. The rounding of a greater one would hide the turn of any step."""

# These balance the two errors of Fisher matrices, for random binaries of every kind.
_LONG = 1e7  # the phase over nu, from which rounding asks for turns that need the third order
_TURN = np.array([7e-5, 4e-4])  # for the two orders, in radians over the cube root of the phase
_GREATEST_TURN = np.array([0.02, 0.04])
_LEAST_TURN = 1e-10  # of the phase
_STRONG_V = 0.6  # the highest harmonic is weaker, and may turn further by this over v
_BEND = 6  # radians that a path's curvature counts for, over its scale

_PROBE = 1e-6  # of a path's scale
_NODES = 0.5 + 0.15**0.5 * np.array([[-1], [0], [1]])
_WEIGHTS = np.array([[5], [8], [5]]) / 18


class Step(NamedTuple):
    """Changes of a path's parameter, for each binary."""

    order: np.ndarray
    """That of the difference, which takes as many spectra."""
    usual: np.ndarray
    least: np.ndarray
    """The shortest that rounding leaves any use."""
    rotation: np.ndarray
    """The orbital phase that a unit change adds at all frequencies."""
    speeds: np.ndarray
    """How far a unit change moves each end of a `survey`."""


class Steps:
    """For binaries that have an ``f_ref`` and end at ``f_end``, in a band from ``lowest`` Hz."""

    def __init__(self, binary: Binary, f_end: np.ndarray, lowest: np.ndarray) -> None:
        harmonics, f_ref = [m for _, m in binary.modes], np.minimum(binary.f_ref, f_end)
        self._strongest, highest = max(2, min(harmonics)), max(harmonics)
        strength = np.minimum(np.cbrt(pi * binary.seconds * lowest) / _STRONG_V, 1)
        # Sums of times: the orbital phase left at f_ref, then the phases of harmonics in band.
        sums = [(f_ref[None], pi * f_ref[None]), _integral(f_ref, f_end, pi)] + [
            _integral(lowest * 2 / m, f_end, pi * m * weight)
            for m, weight in {highest: strength, self._strongest: 1}.items()
        ]
        self._f, self._weights = map(np.concatenate, zip(*sums, strict=True))
        self._ends, times = survey(binary, np.concatenate([self._f, (1 + _PROBE) * self._f]))
        self._times, faster = times.reshape(2, *self._f.shape)
        self._heavier = self._ends / (1 + _PROBE), (1 + _PROBE) * faster  # a slower copy
        self._phase = phase = 100 + self._sums(self._times).max(axis=0)
        _require_few_radians(phase, f_ref, lowest)

        self.order = 2 + (phase > _LONG * binary.bodies[0] * binary.bodies[1])
        turn = np.minimum(_TURN[self.order - 2] * np.cbrt(phase), _GREATEST_TURN[self.order - 2])
        width = np.maximum(1 - lowest / f_end, 0.05)  # a narrow band forgives less bending
        self._turn = turn * width**0.4

    def along(self, path: Path, may_rotate: bool) -> Step:
        """The step for a path. Undoing the orbit's rotation allows a longer and a better one."""
        probe = np.where(path.above >= path.below, _PROBE, -_PROBE) * path.scale
        ends, times = self._heavier if path.only_scales else survey(path.at(probe), self._f)
        delays = (times - self._times) / probe
        rotation, rate = self._sums(delays)[0], self._sums(abs(delays))[1:].max(axis=0)
        if not may_rotate:
            rate = np.maximum(rate, self._strongest * abs(rotation))
        rate += _BEND * (1 + path.share * self._phase**0.3 / 3) / path.scale
        least_turn = np.minimum(self._turn, _LEAST_TURN * self._phase)
        speeds = (ends - self._ends) / probe
        return Step(self.order, self._turn / rate, least_turn / rate, rotation, speeds)

    def _sums(self, times: np.ndarray) -> np.ndarray:
        terms = self._weights * times
        sums = terms[1:].reshape(-1, len(_NODES), terms.shape[1]).sum(axis=1)
        sums[0] += terms[0]
        return sums


def _integral(low: np.ndarray, high: np.ndarray, factor: Real) -> tuple[np.ndarray, np.ndarray]:
    """Gauss's rule in (low / f)^(1/3), in which post-Newtonian terms are polynomials."""
    span = np.maximum(1 - np.cbrt(low / high), 0)
    y = 1 - span * _NODES
    f = low / y**3
    return f, 3 * factor * span * _WEIGHTS * f / y


def _require_few_radians(phase: np.ndarray, f_ref: np.ndarray, lowest: np.ndarray) -> None:
    if phase[k := phase.argmax()] > GREATEST_PHASE:
        f = min(lowest.item(k), f_ref.item(k))
        name = "f_ref" if f < lowest[k] else "the lowest frequency"
        allowed = f"at least {f * (phase[k] / GREATEST_PHASE) ** 0.6:.2g} Hz for these masses"
        raise invalid(name, f, allowed + ", or rounding swamps a derivative")
