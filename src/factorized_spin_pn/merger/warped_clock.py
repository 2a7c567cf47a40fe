"""The clock of a merger with matter. See "The plunge" in docs/neutron_stars.md."""

import numpy as np

from ..models.corners import smooth_step
from ..theory.series import Real, evaluate
from .bezier import Curve
from .clock import Clock, Reading, antiderivative

EARLY_TURN = (5e-4, 8e-4)
"""Between these values of y + t at the join, the turn starts to be held back. Stars with Lambda to
2000 and spins to 0.5 stay below them. They keep their released values, and a step of 3e-4 rad."""
ONSET = 3
"""A turn that is held back sets in this many widths w after the join. The shortest merger has 5."""


class WarpedClock(Clock):
    """A BBH's clock, on which each moment takes ``pace(z)`` times as long: dy = pace dy_BBH."""

    _NEWTON_STEPS = 6  # for z, which is nearly linear in log y; they reach rounding
    _SHORT_STEPS, _SHORT = 3, 0.3  # the first are kept so short, or a steep pace could mislead them
    _FURTHER_TERMS = 8  # fewer than a BBH's, since the series are longer

    def __init__(self, bbh: Clock, pace: Curve, damping: Real) -> None:
        self._bbh, self._pace, self.damping = bbh, pace, damping
        self._elapsed = antiderivative(pace.series, bbh.span, self._FURTHER_TERMS)
        self.knee, self.span = bbh.knee * pace(0), bbh.span
        self.start = -self._to_go(1)
        self.dt_dz = bbh.dt_dz * pace(1)
        width = 1 / (2 * damping)
        self._is_early = smooth_step(width * np.exp(self.start / width), *EARLY_TURN)

    def read(self, t: Real) -> Reading:
        """The same as a BBH's, in a form that does not overflow in a slow inspiral.

        The join needs y = -t and sigma = 1. But a short merger with a slow ringdown has begun to
        turn by then, and its phase would jump. So there the turn, y + t, is held back at first.
        """
        size, rate = np.sqrt(t**2), 2 * self.damping
        to_go = (size - t) / 2 + np.log(1 + np.exp(-rate * size)) / rate
        before = 1 / (1 + np.exp(rate * t))

        x = rate / ONSET * (t - self.start)
        held, turn = self._is_early * np.exp(-(x**4)), to_go + t
        to_go = to_go - held * turn
        before = before + held * (1 - before - 4 * x**3 * rate / ONSET * turn)
        return Reading(to_go, before, self.z(to_go))

    def z(self, to_go: Real) -> Real:
        wanted = to_go + self.knee
        z = np.log(wanted / self.knee) / np.log(1 - self.start / self.knee)
        for k in range(self._NEWTON_STEPS):
            found = self._to_go(z) + self.knee
            step = np.log(wanted / found) * found / (self.span * self._pace(z) * self._weight(z))
            z = z + (
                step / np.sqrt(1 + (step / self._SHORT) ** 2) if k < self._SHORT_STEPS else step
            )
        return z

    def integral(self, curve: Curve, now: Reading) -> Real:
        p = antiderivative(curve.times(self._pace), self.span, self._FURTHER_TERMS)
        return self._weight(1) * evaluate(p, 0.5) - self._weight(now.z) * evaluate(p, now.z - 0.5)

    def _to_go(self, z: Real) -> Real:
        first = self._bbh.knee * evaluate(self._elapsed, -0.5)
        return self._weight(z) * evaluate(self._elapsed, z - 0.5) - first

    def _weight(self, z: Real) -> Real:
        """The BBH's y plus its knee."""
        return self._bbh.knee * np.exp(self.span * z)
