"""How far to move a binary for a finite difference.

A long step bends with the phase that it turns, and a short one drowns in the rounding of the whole
phase. So a step turns a set angle. A neighbour's times tell how fast, since they never wrap: with
t(f) the time left at f, harmonic m has the phase m pi (integral of t from 2 f / m to the end), and
m times the orbital phase that is left at f_ref.
"""

from __future__ import annotations

from math import pi, prod
from typing import NamedTuple

from ..errors import invalid
from .evolution import Evolution
from .paths import Path

GREATEST_PHASE = 1e12
"""In radians. The rounding of a greater one would hide the turn of any step."""

# These balance the two errors of Fisher matrices, for random binaries of every kind.
_LONG = 1e7  # the phase over nu, from which rounding asks for turns that need a high order
_TURN = {2: 7e-5, 3: 4e-4, 4: 1.1e-3}  # for each order, in radians over the cube root of the phase
_GREATEST_TURN = {2: 0.02, 3: 0.04, 4: 0.1}
_LEAST_TURN = 1e-10  # of the phase
_STRONG_V = 0.6  # the highest harmonic is weaker, and may turn further by this over v
_BEND = 6  # radians that a path's curvature counts for, over its scale

_PROBE = 1e-6  # of a path's scale
_GAUSS = [(0.5 + k * 0.15**0.5, weight / 18) for k, weight in ((-1, 5), (0, 8), (1, 5))]

_Sum = list[tuple[float, float]]  # frequencies, each with the weight of its time


class Step(NamedTuple):
    """Changes of a path's parameter."""

    order: int
    """That of the difference, which takes as many spectra."""
    usual: float
    least: float
    """The shortest that rounding leaves any use."""
    rotation: float
    """The orbital phase that a unit change adds at all frequencies, if that is to be undone."""


class Steps:
    """For a signal whose binary has an ``f_ref``, and a band from ``lowest`` hertz.

    A long signal gets differences of the ``greatest_order``, and any other of the second.
    """

    def __init__(self, evolution: Evolution, lowest: float, greatest_order: int) -> None:
        self._evolution, binary, f_end = evolution, evolution.binary, evolution.f_end
        harmonics, f_ref = [m for _, m in binary.modes], min(binary.f_ref, f_end)
        self._strongest, highest = max(2, min(harmonics)), max(harmonics)
        self._at_f_ref = [(f_ref, pi * f_ref), *_integral(f_ref, f_end, pi)]
        strength = min((pi * binary.seconds * lowest) ** (1 / 3) / _STRONG_V, 1)
        self._in_band = [
            _integral(lowest * 2 / m, f_end, pi * m * weight)
            for m, weight in {highest: strength, self._strongest: 1}.items()
        ]
        sums = self._at_f_ref, *self._in_band
        self._times = {f: evolution.time_before(f) for terms in sums for f, _ in terms}
        self._phase = phase = 100 + max(_total(terms, self._times) for terms in sums)
        if phase > GREATEST_PHASE:
            f, name = (f_ref, "f_ref") if f_ref < lowest else (lowest, "the lowest frequency")
            allowed = f"at least {f * (phase / GREATEST_PHASE) ** 0.6:.2g} Hz for these masses"
            raise invalid(name, f, allowed + ", or rounding swamps a derivative")
        self._order = greatest_order if phase > _LONG * prod(binary.bodies[:2]) else 2
        self._turn = min(_TURN[self._order] * phase ** (1 / 3), _GREATEST_TURN[self._order])
        self._turn *= max(1 - lowest / f_end, 0.05) ** 0.4  # a narrow band forgives less bending

    def along(self, path: Path, may_rotate: bool) -> Step:
        """The step for a path. Undoing the orbit's rotation allows a longer and a better one."""
        probe = _PROBE * (path.scale if path.above >= path.below else -path.scale)
        if path.only_scales:  # a heavier binary is a slower copy
            time_at, factor = self._evolution.time_before, 1 + probe / path.scale
        else:
            time_at, factor = Evolution(path.at(probe)).time_before, 1
        delays = {f: (factor * time_at(factor * f) - t) / probe for f, t in self._times.items()}
        rotation = _total(self._at_f_ref, delays)
        rate = max(sum(weight * abs(delays[f]) for f, weight in terms) for terms in self._in_band)
        if not may_rotate:
            rate, rotation = max(rate, self._strongest * abs(rotation)), 0
        rate += _BEND * (1 + path.share * self._phase**0.3 / 3) / path.scale
        least_turn = min(self._turn, _LEAST_TURN * self._phase)
        return Step(self._order, self._turn / rate, least_turn / rate, rotation)


def _integral(low: float, high: float, factor: float) -> _Sum:
    """Gauss's rule in (low / f)^(1/3), in which post-Newtonian terms are polynomials."""
    span = max(1 - (low / high) ** (1 / 3), 0)
    nodes = [(1 - span * x, span * weight) for x, weight in _GAUSS]
    return [(low / y**3, factor * weight * 3 * low / y**4) for y, weight in nodes]


def _total(terms: _Sum, times: dict[float, float]) -> float:
    return sum(weight * times[f] for f, weight in terms)
