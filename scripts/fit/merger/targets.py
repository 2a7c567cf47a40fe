"""Reference waveforms beside our inspiral, and the errors of a merger that continues it."""

from functools import cache

import lal
import lalsimulation
import numpy as np
from scipy.interpolate import CubicSpline

from factorized_spin_pn.merger.model import MODES, Merger, bbh_merger, usual_duration
from factorized_spin_pn.theory.bodies import Bodies
from factorized_spin_pn.theory.series import Mode

from ...references.simulations import Simulation, bodies_of
from . import inspiral
from .least_squares import Measure

TOTAL_MASSES = (20, 50, 100, 200)
EARLY, LATE = 48, 80  # nodes before and after the join
LAST = 85


class Targets:
    """Every array has a row for each binary, whose peak is at t = 0 on both sides."""

    def __init__(self, references: list[Simulation]) -> None:
        self.bodies = bodies = column_of(references)
        self.join, self.start = inspiral.at_join(bodies), -usual_duration(bodies)

        first = [orbital_omega(x, 0.85 * x.times[0]) for x in references]
        omega = np.geomspace(first, self.join.omega[:, 0], 3 * EARLY + 1).T
        orbit, t, phi = inspiral.evolve(bodies, omega)
        nodes = np.s_[:, :-1:3]
        self._early = (np.log(-inspiral.envelope(bodies, (2, 2), orbit)) - 2j * phi)[nodes]
        self._early_omega = omega[nodes]

        self.late = crowded_times(self.start, LAST, LATE)
        self.times = np.hstack([self.start + t[nodes], self.late])
        theirs = [x.at(times) for x, times in zip(references, self.times, strict=True)]
        self.phase = np.array([x.phase for x in theirs])
        self.envelopes = {
            mode: np.array([x.envelopes.get(mode, 0 * x.times) for x in theirs]) / bodies.nu
            for mode in MODES
        }
        self.size, self.omega = abs(self.envelopes[2, 2]), _slope(self.phase, self.times)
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
        *noises, white = (np.tile(self.size * np.sqrt(w / 2), 2) for w in self._weights(2))
        return [*(Measure(w, (scale, turn, delay)) for w in noises), Measure(white, (turn,))]

    def shape_errors(self, errors: np.ndarray) -> np.ndarray:
        """From `dominant_errors`, those of amplitude and frequency from the join to the peak."""
        log_size, lag = (x[:, EARLY:] for x in np.hsplit(errors, 2))
        fade = np.exp(-((np.maximum(self.late, 0) / 20) ** 2))
        frequency = np.diff(lag) / np.diff(self.phase[:, EARLY:])
        return np.hstack([log_size * fade, 3 * frequency * fade[:, 1:]]) / np.sqrt(LATE)

    def higher_envelopes(self) -> dict[Mode, np.ndarray]:
        """The envelopes that would have the reference's phases relative to our (2, 2) mode."""
        re, im = bbh_merger(self.bodies, self.join).envelope((2, 2), self.late)
        angle = np.angle(-re - 1j * im) + np.pi
        turned = {x: self.envelopes[x][:, EARLY:] * np.exp(0.5j * x[1] * angle) for x in MODES[1:]}
        # The branch of the phase of (2, 2) leaves one sign open, which all odd modes share.
        ours = {x: re - 1j * im for x, (re, im, _, _) in self.join.modes.items() if x[1] % 2}
        overlap = sum((ours[x] * turned[x][:, :1]).real for x in ours)
        return {x: e * np.where(overlap < 0, -1, 1) ** x[1] for x, e in turned.items()}

    def higher_weights(self, mode: Mode) -> np.ndarray:
        """What turns the errors of an envelope into its share of a mismatch."""
        present = self.envelopes[mode].any(axis=1, keepdims=True)
        return np.sqrt(np.mean(self._weights(mode[1]), axis=0)[:, EARLY:] * present / 2)

    def _weights(self, m: int) -> list[np.ndarray]:
        """dt over the noise at a harmonic's frequency, scaled so that (2, 2) has unit norm."""

        def in_noises(omega: np.ndarray) -> list[np.ndarray]:
            hertz = [omega / (2 * np.pi * total * lal.MTSUN_SI) for total in TOTAL_MASSES]
            colored = [(f > 20) / np.interp(f, *_noise()) for f in hertz]
            return [self._steps * x for x in (*colored, self.times > self.start - 1)]

        pairs = zip(in_noises(self.omega * m / 2), in_noises(self.omega), strict=True)
        return [w / np.sum(norm * self.size**2, axis=1, keepdims=True) for w, norm in pairs]


def column_of(references: list[Simulation]) -> Bodies:
    return bodies_of(*np.transpose([(x.mass_ratio, x.chi1, x.chi2) for x in references])[..., None])


def orbital_omega(reference: Simulation, t: float) -> float:
    return CubicSpline(reference.times, reference.phase)(t, 1) / 2


def crowded_times(first: np.ndarray, last: np.ndarray | float, count: int) -> np.ndarray:
    """For columns of first and last times, rows of times that are closest about the peak."""
    low, high = np.arcsinh(first / 20), np.arcsinh(last / 20)
    return 20 * np.sinh(low + (high - low) * np.linspace(0, 1, count))


def log_dominant(merger: Merger, t: np.ndarray) -> np.ndarray:
    """The logarithm of -h_22, with its phase unwrapped."""
    re, im = merger.envelope((2, 2), t)
    return np.log(re**2 + im**2) / 2 + 1j * (np.arctan2(-im, -re) - 2 * merger.phase(t)[0])


@cache
def _noise() -> tuple[np.ndarray, np.ndarray]:
    f = np.geomspace(10, 4096, 400)
    return f, np.array([lalsimulation.SimNoisePSDaLIGOZeroDetHighPower(x) for x in f])


def _slope(values: np.ndarray, times: np.ndarray) -> np.ndarray:
    return np.array([CubicSpline(t, y)(t, 1) for t, y in zip(times, values, strict=True)])
