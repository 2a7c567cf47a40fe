"""The (2, 2) mode of references beside our inspiral, and the errors of a merger that follows it."""

from functools import cache

import lal
import lalsimulation
import numpy as np
from scipy.interpolate import CubicSpline

from factorized_spin_pn.merger.model import Merger, usual_duration
from factorized_spin_pn.merger.tables import Tables
from factorized_spin_pn.models.calibrated import CALIBRATED

from ...references.simulations import Simulation, column_of
from .inspiral import Inspiral
from .least_squares import Measure
from .nodes import crowded_times, log_dominant
from .ours import Ours

TOTAL_MASSES = (20, 50, 100, 200)
EARLY, LATE = 48, 80  # nodes before and after the join
LAST = 85


class Targets:
    """Every array has a row for each binary, whose peak is at t = 0 on both sides."""

    def __init__(self, references: list[Simulation], tables: Tables) -> None:
        bodies = column_of(references)
        self.ours, self.start = Ours.of("calibrated", bodies, tables), -usual_duration(bodies)
        inspiral = Inspiral(CALIBRATED, bodies)

        first = [orbital_omega(x, 0.85 * x.times[0]) for x in references]
        omega = np.geomspace(first, self.ours.join.omega[:, 0], 3 * EARLY + 1).T
        orbit, t, phi = inspiral.evolve(omega)
        nodes = np.s_[:, :-1:3]
        self._early = (np.log(-inspiral.envelope((2, 2), orbit)) - 2j * phi)[nodes]
        self._early_omega = omega[nodes]

        self.late = crowded_times(self.start, LAST, LATE)
        self.times = np.hstack([self.start + t[nodes], self.late])
        theirs = [x.at(times) for x, times in zip(references, self.times, strict=True)]
        self.phase = np.array([x.phase for x in theirs])
        self.size = abs(np.array([x.envelopes[2, 2] for x in theirs])) / bodies.nu
        self.omega = _slope(self.phase, self.times)
        covered = self.times > np.array([[x.times[0]] for x in references])
        self._steps = np.gradient(self.times, axis=1) * covered

    def dominant_errors(self, merger: Merger) -> np.ndarray:
        """The errors of the logarithm of (2, 2): all of its real parts, then the imaginary."""
        early = self._early + 2j * self._early_omega * (merger.clock.start - self.start)
        ours = np.hstack([early, log_dominant(merger, self.late)])
        error = ours - np.log(self.size) + 1j * self.phase
        return np.hstack([error.real, error.imag - error.imag[:, [EARLY]]])

    def dominant_measures(self) -> list[Measure]:
        """The mismatch at each total mass, and one in white noise that ties the two peaks."""
        zero, one = np.zeros_like(self.size), np.ones_like(self.size)
        scale, turn = np.hstack([one, zero]), np.hstack([zero, one])
        delay = np.hstack([_slope(np.log(self.size), self.times), -self.omega])
        *noises, white = (np.tile(self.size * np.sqrt(w / 2), 2) for w in self._weights())
        return [*(Measure(w, (scale, turn, delay)) for w in noises), Measure(white, (turn,))]

    def shape_errors(self, errors: np.ndarray) -> np.ndarray:
        """From `dominant_errors`, those of amplitude and frequency from the join to the peak."""
        log_size, lag = (x[:, EARLY:] for x in np.hsplit(errors, 2))
        fade = np.exp(-((np.maximum(self.late, 0) / 20) ** 2))
        frequency = np.diff(lag) / np.diff(self.phase[:, EARLY:])
        return np.hstack([log_size * fade, 3 * frequency * fade[:, 1:]]) / np.sqrt(LATE)

    def _weights(self) -> list[np.ndarray]:
        """dt over each noise at the signal's frequency, scaled so that it has unit norm."""
        hertz = [self.omega / (2 * np.pi * total * lal.MTSUN_SI) for total in TOTAL_MASSES]
        colored = [(f > 20) / np.interp(f, *_noise()) for f in hertz]
        weights = [self._steps * x for x in (*colored, self.times > self.start - 1)]
        return [w / np.sum(w * self.size**2, axis=1, keepdims=True) for w in weights]


def orbital_omega(reference: Simulation, t: float) -> float:
    return CubicSpline(reference.times, reference.phase)(t, 1) / 2


@cache
def _noise() -> tuple[np.ndarray, np.ndarray]:
    f = np.geomspace(10, 4096, 400)
    return f, np.array([lalsimulation.SimNoisePSDaLIGOZeroDetHighPower(x) for x in f])


def _slope(values: np.ndarray, times: np.ndarray) -> np.ndarray:
    return np.array([CubicSpline(t, y)(t, 1) for t, y in zip(times, values, strict=True)])
