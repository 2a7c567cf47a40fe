"""Choose the step of a finite difference, by the dephasing that it causes.

The truncation error grows with the dephasing between the neighbours, and the rounding error with
the whole phase of the signal over that dephasing. So a step is as long as gives a set dephasing.
Its rate comes from a neighbour's times, which unlike phases never wrap: with t(f) the time left at
f, harmonic m has the phase m pi (integral of t from 2 f / m to the end), plus m times the orbital
phase that is left at f_ref.

The scalings below follow from that balance. Their coefficients were tuned for the least errors of
Fisher matrices, for random binaries of every kind.
"""

from __future__ import annotations

from math import pi
from typing import NamedTuple

import numpy as np

from ..errors import out_of_domain
from ..theory.series import Real
from .batches import survey
from .binary import Binary
from .paths import Path

GREATEST_PHASE = 1e12
"""In radians. The rounding of a greater one would hide the dephasing of any step."""

_LEAST_PHASE = 100  # radians added to the phase, for the rounding that even a short signal has
_THIRD_ORDER_PHASE = 1e7  # over nu; beyond it, rounding needs steps too long for second order

# For second and third order. A truncation error of dephasing^2 equals a rounding error of
# phase / dephasing where the dephasing goes as the cube root of the phase.
_DEPHASING = np.array([7e-5, 4e-4])  # radians, over that cube root
_GREATEST_DEPHASING = np.array([0.02, 0.04])  # these keep the truncation error under 1e-4
_LEAST_DEPHASING = 1e-10  # of the phase, which leaves five digits above its rounding

# In a narrow band the derivatives are nearly parallel, and tolerate an error in proportion to its
# width. The error goes as the second or third power of the step, so this lies from 1/3 to 1/2.
_WIDTH_EXPONENT = 0.4
_LEAST_WIDTH = 0.05  # keeps a step in a band that starts at or beyond the end of the inspiral

# The dephasing may vanish at first order, as for the mass ratio of equal masses. What then limits a
# step is the third derivative of the phase, about phase / scale^3. It counts as a rate of dephasing
# of _CURVATURE (1 + _PHASE_CURVATURE phase^_CURVATURE_EXPONENT) / scale, with nearly a cube root.
_CURVATURE, _PHASE_CURVATURE, _CURVATURE_EXPONENT = 6, 1 / 3, 0.3

_STRONG_V = 0.6  # below this velocity the highest harmonic is weak, and its phase counts less

_PROBE = 1e-6  # the change, over a path's scale, from which the rate of dephasing is measured
# The three-point Gauss-Legendre rule from 0 to 1.
_NODES = 0.5 + 0.15**0.5 * np.array([[-1], [0], [1]])
_WEIGHTS = np.array([[5], [8], [5]]) / 18


class Step(NamedTuple):
    """Changes of a path's parameter, for each binary."""

    order: np.ndarray
    """The order of the finite difference, which is also the number of spectra that it takes."""
    usual: np.ndarray
    least: np.ndarray
    """The shortest step that rounding allows."""
    phase_shift: np.ndarray
    """The orbital phase that a unit change adds at all frequencies."""
    end_shifts: np.ndarray
    """How far a unit change moves each end frequency of a `survey`."""


class Steps:
    """For binaries that have an ``f_ref`` and end at ``f_end``, in a band from ``lowest`` Hz."""

    def __init__(self, binary: Binary, f_end: np.ndarray, lowest: np.ndarray) -> None:
        harmonics, f_ref = [m for _, m in binary.modes], np.minimum(binary.f_ref, f_end)
        self._dominant, highest = max(2, min(harmonics)), max(harmonics)
        strength = np.minimum(np.cbrt(pi * binary.seconds * lowest) / _STRONG_V, 1)
        # Quadratures of t(f): two for the orbital phase left at f_ref, then one for each harmonic.
        rules = [(f_ref[None], pi * f_ref[None]), _quadrature(f_ref, f_end, pi)] + [
            _quadrature(lowest * 2 / m, f_end, pi * m * weight)
            for m, weight in {highest: strength, self._dominant: 1}.items()
        ]
        self._f, self._weights = map(np.concatenate, zip(*rules, strict=True))
        self._ends, times = survey(binary, np.concatenate([self._f, (1 + _PROBE) * self._f]))
        self._times, later = times.reshape(2, *self._f.shape)
        # A binary of greater total mass is the same one slowed down, so it needs no survey.
        self._heavier = self._ends / (1 + _PROBE), (1 + _PROBE) * later
        self._phase = phase = _LEAST_PHASE + self._phases(self._times).max(axis=0)
        _require_resolvable(phase, f_ref, lowest)

        self.order = 2 + (phase > _THIRD_ORDER_PHASE * binary.bodies[0] * binary.bodies[1])
        balanced = _DEPHASING[self.order - 2] * np.cbrt(phase)
        dephasing = np.minimum(balanced, _GREATEST_DEPHASING[self.order - 2])
        width = np.maximum(1 - lowest / f_end, _LEAST_WIDTH)
        self._dephasing = dephasing * width**_WIDTH_EXPONENT

    def along(self, path: Path, removes_phase_shift: bool) -> Step:
        """The step for a path. It is longer if the caller removes the `Step.phase_shift`."""
        probe = np.where(path.above >= path.below, _PROBE, -_PROBE) * path.scale
        ends, times = self._heavier if path.only_scales else survey(path.at(probe), self._f)
        delays = (times - self._times) / probe
        phase_shift, rate = self._phases(delays)[0], self._phases(abs(delays))[1:].max(axis=0)
        if not removes_phase_shift:
            rate = np.maximum(rate, self._dominant * abs(phase_shift))
        of_phase = path.phase_share * self._phase**_CURVATURE_EXPONENT * _PHASE_CURVATURE
        rate += _CURVATURE * (1 + of_phase) / path.scale
        least = np.minimum(self._dephasing, _LEAST_DEPHASING * self._phase)
        end_shifts = (ends - self._ends) / probe
        return Step(self.order, self._dephasing / rate, least / rate, phase_shift, end_shifts)

    def _phases(self, times: np.ndarray) -> np.ndarray:
        """The orbital phase left at f_ref, and then the phase in band of one or two harmonics."""
        terms = self._weights * times
        phases = terms[1:].reshape(-1, len(_NODES), terms.shape[1]).sum(axis=1)
        phases[0] += terms[0]
        return phases


def _quadrature(low: np.ndarray, high: np.ndarray, factor: Real) -> tuple[np.ndarray, np.ndarray]:
    """Nodes and weights in (low / f)^(1/3), in which post-Newtonian terms are polynomials."""
    span = np.maximum(1 - np.cbrt(low / high), 0)
    y = 1 - span * _NODES
    f = low / y**3
    return f, 3 * factor * span * _WEIGHTS * f / y


def _require_resolvable(phase: np.ndarray, f_ref: np.ndarray, lowest: np.ndarray) -> None:
    if phase[k := phase.argmax()] > GREATEST_PHASE:
        f = min(lowest.item(k), f_ref.item(k))
        name = "f_ref" if f < lowest[k] else "the lowest frequency"
        least = f * (phase[k] / GREATEST_PHASE) ** (3 / 5)  # the phase goes as f^(-5/3)
        allowed = f"at least {least:.2g} Hz for these masses, or rounding swamps a derivative"
        raise out_of_domain(name, f, allowed)
