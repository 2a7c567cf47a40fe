"""The model for extreme mass ratios: the calibrated one, with an exact test-particle limit."""

from dataclasses import replace

from ..errors import invalid
from ..theory.bodies import Bodies
from ..theory.factors import parity
from ..theory.hamiltonian import Hamiltonian
from ..theory.last_orbit import last_stable_orbit
from ..theory.modes import Radiation
from ..theory.orbits import Orbit
from ..theory.series import Mode, Real, Terms
from . import teukolsky_fit as fit
from .calibrated import CALIBRATED


class _FittedRadiation(Radiation):
    """The modes with their fitted remainders, and a flux that counts both horizons."""

    def residual(self, mode: Mode, v: Real) -> Real:
        added = fit.added_amplitude(mode, *self._place(v))
        return super().residual(mode, v) + added * self.bodies.c(mode[0] + parity(*mode))

    def phase(self, mode: Mode, orbit: Orbit) -> Real:
        return super().phase(mode, orbit) + fit.added_phase(mode, *self._place(orbit.v))

    def flux(self, orbit: Orbit) -> Real:
        bodies, v, place = self.bodies, orbit.v, self._place(orbit.v)
        unfitted = Radiation(bodies, self.kerr_spin, self.resummation, self.later)
        added = fit.added_absorption(*place)
        absorbed = sum(fit.horizon_flux(v, b.x1, b.chi1, added) for b in (bodies, bodies.exchanged))
        return unfitted.flux(orbit) * fit.flux_factor(*place) + absorbed

    def _place(self, v: Real) -> tuple[Real, Real]:
        """The x and q at which the fits are read.

        A binary ends up to 4 nu, and at most 13%, beyond the last stable orbit of its Kerr spin.
        So x levels off near 1, by an amount that vanishes as nu^2.
        """
        x = v / last_stable_orbit(self.kerr_spin)
        return x * (1 + x**16 * _above(1e-2, self.bodies)) ** (-1 / 16), self.kerr_spin


def _modes(bodies: Bodies, kerr_spin: Real, resummation: str) -> Radiation:
    if resummation != "rho_f":
        allowed = "'rho_f' for the model 'teukolsky', which is fitted over that form"
        raise invalid("resummation", resummation, allowed)
    return _FittedRadiation(bodies, kerr_spin, resummation, later=True)


def _hamiltonian(bodies: Bodies) -> Hamiltonian:
    """The calibrated one, whose later terms fade for a small body around a fast hole.

    They all vanish with nu, but they are series in 1/r, which mean nothing at r = 1.5 M. At spin
    0.99 they would move the frequency of the last stable orbit by 170 nu.
    """
    terms = CALIBRATED.hamiltonian(bodies)
    kept = 1 - (1 - _above(1e-3, bodies)) * ((1 + bodies.a_plus) / 2) ** 4

    def faded(table: Terms, first: int = 0) -> Terms:
        return {k: c * kept if k >= first else c for k, c in table.items()}

    return replace(
        terms,
        radial=faded(terms.radial, 4),
        radial_log=faded(terms.radial_log),
        spin_spin=faded(terms.spin_spin),
        gyro=[faded(terms.gyro[0], 1), *map(faded, terms.gyro[1:])],
    )


def _lag(bodies: Bodies, v: Real, stability: Real) -> Real:
    """The calibrated lag, which fades so that the most extreme inspirals are adiabatic."""
    return CALIBRATED.lag(bodies, v, stability) * _above(1e-4, bodies)


def _above(nu: float, bodies: Bodies) -> Real:
    """A smooth step from 0 to 1, as the symmetric mass ratio passes ``nu``."""
    return bodies.nu**2 / (bodies.nu**2 + nu**2)


TEUKOLSKY = replace(
    CALIBRATED,
    hamiltonian=_hamiltonian,
    modes=_modes,
    lag=_lag,
    with_matter=None,
)
