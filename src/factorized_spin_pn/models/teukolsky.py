"""The model for any mass ratio, from equal masses to an EMRI.

Its adiabatic phase is exact. Its first post-adiabatic terms, which are linear in nu, follow the
self-force where that is known, and the rest are fitted to comparable masses.
docs/extreme_mass_ratios.md has the equations.
"""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np

from ..errors import invalid
from ..theory.bodies import Bodies
from ..theory.factors import eulerlog, parity
from ..theory.hamiltonian import Hamiltonian, later_orders
from ..theory.last_orbit import last_stable_orbit
from ..theory.modes import Radiation
from ..theory.orbits import Orbit
from ..theory.resummation import particle_terms_of, residual, rho_series
from ..theory.series import Mode, Real, Terms
from . import teukolsky_fit as particle
from .calibrated import CALIBRATED
from .record import Model
from .self_force_fit import Fit, series, stored
from .stars import with_matter
from .stars_fit import FITTED_TIDES

ISCO_SHIFT = 2
"""A comparable-mass inspiral ends beyond Kerr's ISCO, where the fits to the Teukolsky equation
stop. Raising that ISCO's v by this fraction times nu^2 keeps x below 1.1 in every inspiral, and
leaves the post-adiabatic terms alone."""
GENERIC_ELL = 5
"""Beyond it, the terms in nu of a residual amplitude enter the flux at 5PN or later."""
LAG_HEIGHT, LAG_WIDTH, LAG_GROWTH = 0.565, 5.7, 1.54
"""With these, `_lag` delays a small body as Ori and Thorne's transition to the plunge does, at
every spin to 0.99. A test solves their equation."""


def with_fit(fit: Fit) -> Model:
    """The BBH model with these fitted numbers."""
    return Model(
        partial(_hamiltonian, fit),
        partial(TeukolskyRadiation, later=True, fit=fit),
        CALIBRATED.greatest_v,
        partial(_lag, fit),
    )


@dataclass(frozen=True, kw_only=True)
class TeukolskyRadiation(Radiation):
    """The modes with what the Teukolsky equation adds, and a flux that counts the horizons."""

    fit: Fit

    def __post_init__(self) -> None:
        if self.resummation != "rho_f":
            allowed = "'rho_f' for the model 'teukolsky', which is fitted over that form"
            raise invalid("resummation", self.resummation, allowed)

    def residual(self, mode: Mode, v: Real) -> Real:
        added = particle.added_amplitude(mode, *self._particle_orbit(v, self.kerr_spin))
        return super().residual(mode, v) + added * self.bodies.c(mode[0] + parity(*mode))

    def phase(self, mode: Mode, orbit: Orbit) -> Real:
        added = particle.added_phase(mode, *self._particle_orbit(orbit.v, self.kerr_spin))
        return super().phase(mode, orbit) + added

    def flux(self, orbit: Orbit) -> Real:
        """The flux to infinity and into the horizon of each black hole.

        It ignores the choice of Kerr spin. That choice moves terms of first order in nu, which the
        self-force fixes.
        """
        bodies, v, spin = self.bodies, orbit.v, self.bodies.total_spin
        x, q = self._particle_orbit(v, spin)
        factorized = _FluxModes(bodies, spin, self.resummation, self.later, self.matter).flux(orbit)
        added = particle.added_absorption(x, q)
        absorbed = sum(
            _has_horizon(b.lambda1) * particle.horizon_flux(v, b.x1, b.chi1, added)
            for b in (bodies, bodies.exchanged)
        )
        fitted = sum(c * v**k for k, c in series(self.fit, "flux", bodies).items())
        return (factorized * particle.flux_factor(x, q) + absorbed) * np.exp(fitted)

    def _particle_orbit(self, v: Real, spin: Real) -> tuple[Real, Real]:
        """The x and q of the test particle that is as near to its ISCO as this binary is."""
        return v / (last_stable_orbit(spin) * (1 + ISCO_SHIFT * self.bodies.nu**2)), spin


class _FluxModes(Radiation):
    """The modes of the flux, of which the highest keep a test particle's residual amplitude.

    Near a fast-spinning black hole, their few known terms in nu would give the secondary's spin far
    more than its true effect on the flux.
    """

    def residual(self, mode: Mode, v: Real) -> Real:
        ell, m = mode
        if ell <= GENERIC_ELL:
            return super().residual(mode, v)
        rho = rho_series(mode, *particle_terms_of(mode, self.kerr_spin, eulerlog(m, v)))
        return self.bodies.c(ell + parity(ell, m)) * residual(mode, rho, v, self.resummation)


def _has_horizon(tide: Real) -> Real:
    """1 for a black hole, whose Lambda is 0, and 0 for a star, which absorbs no flux.

    The step lies below the Lambda of any neutron star. It starts flat, so a derivative by Lambda at
    a black hole is that of the tide alone.
    """
    return 1 / (1 + tide**4)


def _hamiltonian(fit: Fit, bodies: Bodies) -> Hamiltonian:
    """The post-Newtonian terms, and the fitted ones from 4.5PN on.

    Near a fast-spinning black hole the two sets are large and nearly cancel. A Pade approximant
    would spoil that at order nu^2, so the potential is a plain series.
    """
    known = later_orders(bodies, a6=0, d_so=0, d_ss=0)
    spin_orbit = _sum(known.gyro[0], series(fit, "spin_orbit", bodies))
    radial = _sum(known.radial, series(fit, "radial", bodies))
    return replace(known, radial=radial, gyro=[spin_orbit, *known.gyro[1:]], pade=False)


def _lag(fit: Fit, bodies: Bodies, v: Real, stability: Real) -> Real:
    """What the radial motion adds to the stability, in the form of `Calibration.lag`."""
    wider, higher = (
        np.exp(series(fit, name, bodies).get(0, 0)) for name in ("lag_width", "lag_height")
    )
    width = LAG_WIDTH * wider * bodies.nu ** (2 / 5) * v**2 / (1 - LAG_GROWTH * v**2)
    return LAG_HEIGHT * higher * width**5 / (stability**2 + width**2) ** 2


def _sum(a: Terms, b: Terms) -> Terms:
    return {k: a.get(k, 0) + b.get(k, 0) for k in a | b}


_BLACK_HOLES = with_fit(stored())
TEUKOLSKY = replace(_BLACK_HOLES, with_matter=with_matter(_BLACK_HOLES, FITTED_TIDES))
