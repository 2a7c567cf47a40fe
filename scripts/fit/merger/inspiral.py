"""A model's inspiral in NumPy, for a column of binaries at once."""

from dataclasses import dataclass

import numpy as np
from scipy.integrate import cumulative_simpson

from factorized_spin_pn.merger.model import MODES, Join
from factorized_spin_pn.models.record import Model
from factorized_spin_pn.theory.bodies import Bodies
from factorized_spin_pn.theory.orbits import Orbit
from factorized_spin_pn.theory.series import Mode


@dataclass(frozen=True)
class Inspiral:
    model: Model
    bodies: Bodies

    def end(self) -> np.ndarray:
        """The orbital frequency at the end."""
        model, bodies = self.model, self.bodies
        u, step = np.full(np.shape(bodies.x1), model.end_bracket[0]), 0.02
        for passes in (45, *10 * [3]):
            for _ in range(passes):
                with np.errstate(invalid="ignore"):
                    margins = model.margins(bodies, model.orbit(bodies, u + step), u + step)
                u = u + step * np.all(np.greater(margins, 0), axis=0)
            step /= 4
        return model.orbit(bodies, u).v ** 3

    def orbit_at(self, omega: np.ndarray) -> Orbit:
        u = omega ** (2 / 3)
        for _ in range(7):
            orbit = self.model.orbit(self.bodies, u)
            u = u + (omega - orbit.v**3) / orbit.frequency_slope
        return orbit

    def chirp(self, orbit: Orbit) -> np.ndarray:
        """dOmega/dt."""
        return 1 / self.model.dt_domega(self.bodies, orbit)

    def envelope(self, mode: Mode, orbit: Orbit) -> np.ndarray:
        real, imaginary = self.model.radiation(self.bodies).mode(mode, orbit)
        return real + 1j * imaginary

    def evolve(self, omega: np.ndarray) -> tuple[Orbit, np.ndarray, np.ndarray]:
        """Orbits, times and phases along rows of rising frequencies. The last are the origins."""
        orbit = self.orbit_at(omega)
        slope, x = omega / self.chirp(orbit), np.log(omega)
        t, phi = (cumulative_simpson(y, x=x, initial=0) for y in (slope, slope * omega))
        return orbit, t - t[..., -1:], phi - phi[..., -1:]

    def join(self, omega: np.ndarray) -> Join:
        """The state at a frequency, with derivatives by central differences."""
        step = 1e-5 * omega
        orbit = self.orbit_at(np.stack([omega - step, omega, omega + step]))
        rate = self.chirp(orbit)

        def dot(y: np.ndarray) -> np.ndarray:
            return (y[2] - y[0]) / (2 * step) * rate[1]

        modes = {mode: self.envelope(mode, orbit) for mode in MODES}
        parts = {x: (e[1].real, e[1].imag, dot(e).real, dot(e).imag) for x, e in modes.items()}
        return Join(omega, rate[1], dot(rate), parts)
