"""Quasinormal modes that deviate from a Kerr black hole's. docs/deviations.md has the equations."""

from collections.abc import Mapping
from functools import reduce

import numpy as np

from ..models.corners import greater
from ..theory.series import Mode, Real
from .pairs import Pair, polar

_ONSET_RATE = 1.5
"""Over the damping rate of (2, 2). The changes then settle faster than the first overtone dies.
A quicker onset would spread a lowered mode's spectrum to negative frequencies."""
_REACH = 4
"""A harmonic's top and this many times the change of its complex frequencies add as squares. That
covers the new ringdown and the flank of its onset, and moves nothing at first order."""


class DeviatedRingdown:
    """What ``domega220``, ``dtau220`` and the like do to some frequencies and damping rates.

    They set in after t = 0, so the peak and all before it stay those of general relativity.
    """

    def __init__(self, kerr: Mapping[Mode, tuple[Real, Real]], given: Mapping[str, Real]) -> None:
        self._kerr, self._rate = kerr, _ONSET_RATE * kerr[2, 2][1]
        self._stretches: list[Real] = []
        self._changes: dict[Mode, Pair] = {}
        """Of the angular frequency and the damping rate, for the modes that have a deviation."""
        for (ell, m), (omega, damping) in kerr.items():
            names = f"domega{ell}{m}0", f"dtau{ell}{m}0"
            if any(name in given for name in names):
                domega, dtau = (given.get(name, 0) for name in names)
                self._changes[ell, m] = omega * domega, -damping * dtau / (1 + dtau)
                self._stretches.append(1 + dtau)

    def change(self, mode: Mode) -> Pair:
        return self._changes.get(mode, (0, 0))

    def ringdown(self, mode: Mode) -> Pair:
        """The angular frequency and the damping rate."""
        (omega, damping), change = self._kerr[mode], self.change(mode)
        return omega + change[0], damping + change[1]

    def share(self, t: Real) -> Real:
        """The part of the changes that has set in."""
        return self._onset(t) ** 4

    def factor(self, mode: Mode, t: Real) -> Pair:
        """What multiplies a quasinormal mode."""
        if mode not in self._changes:
            return 1, 0
        omega, damping = self._changes[mode]
        onset = self._onset(t)
        since = greater(t, 0) - (onset + onset**3 / 3) / self._rate  # the integral of the `share`
        return polar(np.exp(-damping * since), -omega * since)

    @property
    def stretch(self) -> Real:
        """How many times longer the signal must last, so that no mode is cut short."""
        return reduce(greater, self._stretches, 1)

    def top(self, m: int, kerr_top: Real) -> Real:
        """Where harmonic m ends. It reads the lower ones too, which it may mix or multiply."""
        squares = [x**2 for mode, change in self._changes.items() if mode[1] <= m for x in change]
        return np.sqrt(kerr_top**2 + _REACH**2 * sum(squares)) if squares else kerr_top

    def _onset(self, t: Real) -> Real:
        """tanh(rate t) after t = 0, and 0 before."""
        return 2 / (1 + np.exp(-2 * self._rate * greater(t, 0))) - 1
