"""Modes against numerical relativity, which the fit never saw, at equal (2, 2) frequency."""

from pathlib import Path

import astropy.units as u
import numpy as np
from scipy.interpolate import CubicSpline

import factorized_spin_pn as fspn
from factorized_spin_pn.inputs.units import SOLAR_SECONDS

from ...references.simulations import Mode, read

V = np.linspace(0.28, 0.34, 400)


class Chirp:
    """Modes as r h / M, against time in M, and as functions of the v of the (2, 2) mode."""

    def __init__(self, times: np.ndarray, modes: dict[Mode, np.ndarray]) -> None:
        self.times, self.modes = times, modes
        self.phase = CubicSpline(times, -np.unwrap(np.angle(modes[2, 2])))
        self.v = np.cbrt(self.phase(times, 1) / 2)

    def time_at(self, v: np.ndarray) -> np.ndarray:
        """Sorting the rippling v keeps the time spent below each value, and so has no bias."""
        return np.interp(v, np.sort(self.v), self.times)

    def amplitude(self, mode: Mode) -> np.ndarray:
        return np.interp(self.time_at(V), self.times, abs(self.modes[mode]))

    def twist(self, mode: Mode) -> np.ndarray:
        """The phase of a mode less m/2 times that of (2, 2), which no rotation changes."""
        turned = self.modes[mode] * np.exp(0.5j * mode[1] * self.phase(self.times))
        return np.interp(self.time_at(V), self.times, turned)


class Simulation:
    """One file, and our waveform for the same binary."""

    def __init__(self, path: Path, model: str = "calibrated") -> None:
        run = read(path)
        keep = run.times < -20
        modes = [mode for mode in [(2, 2), (2, 1), (3, 3), (4, 4)] if mode in run.envelopes]
        self.theirs = Chirp(run.times[keep], {x: -run.modes[x][keep] for x in modes})  # as ours

        ratio, second = run.mass_ratio, SOLAR_SECONDS * u.s
        w = fspn.waveform(
            mass1=ratio / (1 + ratio) * u.Msun,
            mass2=1 / (1 + ratio) * u.Msun,
            spin1z=run.chi1,
            spin2z=run.chi2,
            distance=SOLAR_SECONDS / u.yr.to(u.s) * u.lyr,
            f_lower=(0.95 * self.theirs.v[0]) ** 3 / (np.pi * second),
            delta_t=second,
            model=model,
        )
        self.ours = Chirp(w.times.value / SOLAR_SECONDS, {x: w.modes[x].value for x in modes})
        self.modes = [x for x in modes if x[1] % 2 == 0 or ratio > 1.01]

    def amplitude_error(self, mode: Mode) -> float:
        """The relative error of greatest size for 0.28 <= v <= 0.34, once smoothed."""
        return _extreme(self.ours.amplitude(mode) / self.theirs.amplitude(mode) - 1)

    def phase_error(self, mode: Mode) -> float:
        """The same for `Chirp.twist` in radians, modulo the pi that conventions differ by."""
        return _extreme(np.angle((self.ours.twist(mode) / self.theirs.twist(mode)) ** 2) / 2)

    def dephasing(self, v: np.ndarray) -> np.ndarray:
        """Our (2, 2) phase less theirs where they reach ``v``, aligned over their first 2000 M."""
        theirs, ours = self.theirs, self.ours
        window = theirs.times[0] + np.linspace(0, 2000, 500)

        def difference(times: np.ndarray) -> np.ndarray:
            return ours.phase(times + shift) - theirs.phase(times)

        shift = ours.time_at(theirs.v[0]) - theirs.times[0]
        for _ in range(6):
            shift -= np.polyfit(ours.phase(window + shift, 1), difference(window), 1)[0]
        return difference(theirs.time_at(v)) - difference(window).mean()


def _extreme(values: np.ndarray) -> float:
    """The surrogate's modes ripple by up to 1% on the orbital period, so take a parabola first."""
    smooth = np.polynomial.Polynomial.fit(V, values, 2)(V)
    return float(smooth[abs(smooth).argmax()])
