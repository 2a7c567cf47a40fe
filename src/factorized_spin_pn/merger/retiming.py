"""Let a deviation in the inspiral fade after the join. docs/deviations.md has the equations.

The binary passes through the states of general relativity's merger, but at first it does so at
another rate. So its frequency always rises, and its peak and ringdown are unchanged.
"""

from collections.abc import Callable
from functools import cache

import numpy as np
from numpy.polynomial.polynomial import polyint

from .._kernels.recording.derivative import with_derivative
from ..models.corners import greater, greatest
from ..models.linear import combine
from ..theory.series import Real, Series, evaluate, multiply
from .bezier import Curve
from .model import Join, Merger

FADE_SHARE = 0.9
"""About this share of the time from the join to the peak is retimed."""
_PLAIN_POINTS, _DEVIATED_POINTS = 3, 12
"""Of the rate's curve. With three of 1, it reaches 1 without a slope or a curvature. The others
hold the deviation until late, since a quick fade would ripple the spectrum below the join."""
_STEEPEST = 0.85  # the part by which the second point may differ from the first, to stay positive
_PEAK_STEPS = 4
_NODES = 0.5 * np.cos(np.linspace(0, np.pi, 16))  # at which the frequency is interpolated


def undeviated(join: Join, added: Callable[[Real], Real]) -> Join:
    """The same orbit in general relativity, where dt/dOmega lacks what is ``added`` to it."""
    extra, extra_slope = with_derivative(added, join.omega)
    chirp = 1 / (1 / join.omega_dot - extra)
    jerk = (join.omega_ddot / join.omega_dot**3 + extra_slope) * chirp**3
    ratio = chirp / join.omega_dot
    modes = {x: (re, im, ratio * a, ratio * b) for x, (re, im, a, b) in join.modes.items()}
    return Join(join.omega, chirp, jerk, modes)


class Retiming:
    """The signal from a deviated ``join`` on, given the ``merger`` that follows the ``plain`` one.

    The rate of the merger's own time is a curve in x, which falls from 1 at the join to 0 at the
    end of the fade. From then on the two times are the same. The ``cutoff_time`` of a BBH is zero.
    """

    def __init__(self, merger: Merger, plain: Join, join: Join, cutoff_time: Real) -> None:
        self._merger, own_start = merger, merger.clock.start
        rate = join.omega_dot / plain.omega_dot
        log_slope = join.omega_ddot / join.omega_dot - rate * plain.omega_ddot / plain.omega_dot

        degree = _PLAIN_POINTS + _DEVIATED_POINTS - 1
        mean_rate = (_PLAIN_POINTS + _DEVIATED_POINTS * rate) / (degree + 1)
        self._length = FADE_SHARE * (_peak(merger, cutoff_time) - own_start) / mean_rate
        rise = log_slope * self._length / degree
        later = rate * (1 + rise / greatest(1, rise / _STEEPEST))
        points = [1] * _PLAIN_POINTS + [rate] * (_DEVIATED_POINTS - 2) + [later, rate]
        self._excess = Curve([self._length * (point - 1) for point in points]).series

        self._lead = _integral(self._excess)
        self.start = own_start + evaluate(self._lead, 0.5)
        self._end = self.start + self._length
        times = (self._end - self._length * (x + 0.5) for x in _NODES.tolist())
        omega = combine(_to_series(), [merger.phase(self.own_time(t))[1] for t in times])
        self._phase = _integral(multiply(omega + [0] * degree, self._excess))

    def own_time(self, t: Real) -> Real:
        """The time at which the merger of general relativity has the same frequency."""
        return t - evaluate(self._lead, self._place(t))

    def phase(self, t: Real) -> tuple[Real, Real]:
        """The orbital phase since the join, and its rate."""
        phi, omega = self._merger.phase(self.own_time(t))
        return phi + evaluate(self._phase, self._place(t)) - evaluate(self._phase, 0.5), omega

    def _place(self, t: Real) -> Real:
        """x - 1/2, in which a `Curve` is a series."""
        return greater((self._end - t) / self._length, 0) - 0.5


def _peak(merger: Merger, cutoff_time: Real) -> Real:
    """About when the signal peaks: at t = 0, unless matter cuts it off at Omega = 1 / cutoff_time.

    Each step scales the time that is left as Newton's gravity would.
    """
    t = merger.clock.start
    for _ in range(_PEAK_STEPS):
        t = t * (merger.phase(t)[1] * cutoff_time) ** (8 / 3)
    return t


def _integral(series: Series) -> Series:
    """Of a series in x - 1/2, from x = 0."""
    return combine(polyint(np.eye(len(series)), lbnd=-0.5), series)


@cache
def _to_series() -> np.ndarray:
    """The matrix that turns values at the `_NODES` into the series that passes through them."""
    return np.linalg.inv(np.vander(_NODES, increasing=True))
