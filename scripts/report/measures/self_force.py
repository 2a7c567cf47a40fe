"""The (2, 2) phase of an extreme inspiral at order nu^0, against the self-force.

Each figure is the greatest error in radians, as a function of the frequency. The phases start
together at r = 30 M, and run to 7/6 of the radius of the last stable orbit.
"""

from collections.abc import Callable
from typing import TypeAlias

import astropy.units as u
import numpy as np
from numpy.polynomial import Chebyshev
from scipy.integrate import cumulative_simpson

import factorized_spin_pn as fspn
from factorized_spin_pn import kerr
from factorized_spin_pn.inputs.units import SOLAR_SECONDS
from factorized_spin_pn.models.record import Model

from ...fit.self_force import first_order
from ...references import self_force as references

SPINS = (-0.9, 0, 0.6, 0.9, 0.99)
MASS = 1e5
"""The unit of mass, in solar masses."""
NEAR = slice(26)
"""The orbits of a row of the Kerr table that are read. They reach beyond r = 30 M at any spin."""

Curve: TypeAlias = Callable[[np.ndarray], np.ndarray]


def band(spin: float) -> np.ndarray:
    """The orbital frequencies over which the phases are compared."""
    last = kerr.radius(kerr.last_stable_orbit(spin), spin)
    return references.frequency(np.geomspace(30, 7 / 6 * last, 401), spin)


def without_spin(table: np.ndarray, ratio: float, **options: str) -> float:
    """A waveform's error against the first post-adiabatic phase."""
    omega, nu = table["omega"], ratio / (1 + ratio) ** 2
    rate = Chebyshev.fit(np.log(omega), (table["Q0"] / nu + table["Q1"]) / omega, 30)
    ours = _times(omega, ratio / (1 + ratio), 1 / (1 + ratio), **options)
    return _phase_of_delay(omega, ours - rate.integ(lbnd=np.log(omega[0]))(np.log(omega)))


def secondary_spin(row: np.ndarray, **options: str) -> tuple[float, float]:
    """A waveform's error in what a unit spin of the secondary does, and the size of that effect."""
    spin, omega, orbits = _spin(row), band(_spin(row)), row[NEAR]
    added = (orbits["infinity_spin2"] + orbits["horizon_spin2"]) / (
        orbits["infinity"] + orbits["horizon"]
    )
    added_flux = Chebyshev.fit(np.cbrt(_frequencies(row)), added, 14)(np.cbrt(omega))
    added_energy = _energy_slope(lambda x: references.precession(x, spin), omega)
    rate = _rate(omega, spin) * -added_flux - added_energy / _flux(omega, spin)
    exact = cumulative_simpson(rate, x=omega, initial=0)
    up, down = (_times(omega, 1, 1e-5, spin1z=spin, spin2z=x, **options) for x in (0.9, -0.9))
    return _phase_of_delay(omega, (up - down) / 1.8 - exact), _phase_of_delay(omega, exact)


def second_order_energy(row: np.ndarray, model: Model) -> float:
    """The error that a model's energy at order nu^2 makes, against the redshift."""
    spin, nodes, orbits = _spin(row), _frequencies(row), row[NEAR]
    omega, v = band(spin), np.cbrt(nodes)
    error = (first_order.free_energy(model, nodes, spin) - orbits["redshift"] / 2) / v**2
    # The table is differentiated twice, so its noise is smoothed by a fit.
    smooth = Chebyshev.fit(v, error, 8, w=1 / (orbits["redshift_error"] / v**2 + 1e-6))
    slope = _energy_slope(lambda x: smooth(np.cbrt(x)) * x ** (2 / 3), omega)
    return _phase_of_rate(omega, slope / _flux(omega, spin))


def phase_difference(one: Model, other: Model, spin: float) -> float:
    """The distance between two models that share their test-particle limit."""
    omega = band(spin)
    change = first_order.phase_rate(one, omega, spin) - first_order.phase_rate(other, omega, spin)
    return _phase_of_rate(omega, change / omega**2)


def drift(spin: float) -> float:
    """The error from holding the large hole's mass and spin at their values at r = 30 M."""
    spin = min(spin, 0.9899)  # the derivative by the spin must stay within the fitted fluxes
    omega = band(spin)
    rate = _rate(omega, spin)
    absorbed = 32 / 5 * omega ** (10 / 3) * kerr.horizon_flux(np.cbrt(omega), spin)
    slopes = absorbed * rate * np.array([np.ones_like(omega), 1 / omega - 2 * spin])
    gained_mass, gained_spin = cumulative_simpson(slopes, x=omega, initial=0)

    def rate_at(step: float) -> np.ndarray:
        """dt/dOmega for the changed hole. Its mass also enters through epsilon."""
        mass, spins = 1 + step * gained_mass, spin + step * gained_spin
        return mass**3 * _rate(mass * omega, spins)

    def energy_at(step: float) -> np.ndarray:
        """The orbit's energy, which the changing hole moves even at a fixed frequency."""
        at, spins = omega * (1 + step * slopes[0] * omega), spin + step * slopes[1] * omega
        return kerr.energy(np.cbrt(at), spins) / omega

    step = 1e-4
    moved = (rate_at(x) - energy_at(x) / _flux(omega, spin) for x in (step, -step))
    return _phase_of_rate(omega, np.subtract(*moved) / (2 * step))


def _spin(row: np.ndarray) -> float:
    return min(float(row["spin"][0]), 0.99)


def _frequencies(row: np.ndarray) -> np.ndarray:
    return references.frequency(row["radius"][NEAR], row["spin"][NEAR])


def _times(omega: np.ndarray, mass1: float, mass2: float, **options: float | str) -> np.ndarray:
    """When a waveform's orbit passes each frequency, from the first."""
    seconds = MASS * SOLAR_SECONDS
    request = {"mass1": mass1 * MASS * u.Msun, "mass2": mass2 * MASS * u.Msun, **options}
    spectrum = fspn.spectrum(**request, frequencies=omega / (np.pi * seconds) * u.Hz)
    times = spectrum.harmonics[2].times.to_value(u.s)
    return (times - times[0]) / seconds


def _flux(omega: np.ndarray, spin: np.ndarray | float) -> np.ndarray:
    """A test particle's, over epsilon^2."""
    v = np.cbrt(omega)
    return 32 / 5 * v**10 * (kerr.flux(v, spin, "teukolsky") + kerr.horizon_flux(v, spin))


def _rate(omega: np.ndarray, spin: np.ndarray | float) -> np.ndarray:
    """A test particle's dt/dOmega, times epsilon."""
    slope = _energy_slope(lambda x: references.geodesic_redshift(x, spin), omega)
    return -slope / _flux(omega, spin)


def _energy_slope(free_energy: Curve, omega: np.ndarray) -> np.ndarray:
    """dE/dOmega = -Omega F'', by central differences of fourth order."""
    step, weights = 3e-3, np.array([-1, 16, -30, 16, -1]) / 12
    values = [free_energy(omega * (1 + k * step)) for k in range(-2, 3)]
    return -(weights @ values) / (step**2 * omega)


def _phase_of_rate(omega: np.ndarray, rate: np.ndarray) -> float:
    """The greatest phase that an error of dt/dOmega makes."""
    return float(abs(cumulative_simpson(2 * omega * rate, x=omega)).max())


def _phase_of_delay(omega: np.ndarray, delay: np.ndarray) -> float:
    """The same for an error of the time, by parts."""
    return float(abs(2 * (omega * delay - cumulative_simpson(delay, x=omega, initial=0))).max())
