"""The calibrated inspiral in NumPy, for a column of binaries at once."""

import numpy as np
from scipy.integrate import cumulative_simpson

from factorized_spin_pn.merger.model import MODES, Join, join_omega
from factorized_spin_pn.merger.tables import tables_of
from factorized_spin_pn.models.calibrated import CALIBRATED
from factorized_spin_pn.theory.bodies import Bodies
from factorized_spin_pn.theory.orbits import Orbit
from factorized_spin_pn.theory.series import Mode


def end(bodies: Bodies) -> np.ndarray:
    """The orbital frequency at the end."""
    u, step = np.full(np.shape(bodies.x1), CALIBRATED.end_bracket[0]), 0.02
    for passes in (45, *10 * [3]):
        for _ in range(passes):
            with np.errstate(invalid="ignore"):
                margins = CALIBRATED.margins(bodies, CALIBRATED.orbit(bodies, u + step), u + step)
            u = u + step * np.all(np.greater(margins, 0), axis=0)
        step /= 4
    return CALIBRATED.orbit(bodies, u).v ** 3


def orbit_at(bodies: Bodies, omega: np.ndarray) -> Orbit:
    u = omega ** (2 / 3)
    for _ in range(7):
        orbit = CALIBRATED.orbit(bodies, u)
        u = u + (omega - orbit.v**3) / orbit.frequency_slope
    return orbit


def envelope(bodies: Bodies, mode: Mode, orbit: Orbit) -> np.ndarray:
    real, imaginary = CALIBRATED.radiation(bodies).mode(mode, orbit)
    return real + 1j * imaginary


def evolve(bodies: Bodies, omega: np.ndarray) -> tuple[Orbit, np.ndarray, np.ndarray]:
    """Orbits, times and phases along rows of rising frequencies. The last are the origins."""
    orbit = orbit_at(bodies, omega)
    slope = CALIBRATED.dt_domega(bodies, orbit) * omega
    t, phi = (cumulative_simpson(y, x=np.log(omega), initial=0) for y in (slope, slope * omega))
    return orbit, t - t[..., -1:], phi - phi[..., -1:]


def at_join(bodies: Bodies) -> Join:
    """The inspiral's state at the join, with derivatives by central differences."""
    omega = join_omega(bodies, tables_of("calibrated"))
    step = 1e-5 * omega
    orbit = orbit_at(bodies, np.stack([omega - step, omega, omega + step]))
    rate = 1 / CALIBRATED.dt_domega(bodies, orbit)

    def dot(y: np.ndarray) -> np.ndarray:
        return (y[2] - y[0]) / (2 * step) * rate[1]

    envelopes = {mode: envelope(bodies, mode, orbit) for mode in MODES}
    parts = {x: (e[1].real, e[1].imag, dot(e).real, dot(e).imag) for x, e in envelopes.items()}
    return Join(omega, rate[1], dot(rate), parts)
