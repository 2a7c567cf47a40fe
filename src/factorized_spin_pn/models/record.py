"""What defines an inspiral model, and the energy balance that all models share."""

from collections.abc import Callable
from dataclasses import dataclass

from ..theory.bodies import Bodies
from ..theory.hamiltonian import Hamiltonian
from ..theory.modes import Radiation
from ..theory.orbits import Orbit, circular_orbit
from ..theory.series import Real

KERR_SPINS: dict[str, Callable[[Bodies], Real]] = {
    "q0": lambda bodies: bodies.a_plus,
    "qS": lambda bodies: bodies.total_spin,
}
"""For each value of the option `kerr_spin`, the spin that the test-particle terms get."""


@dataclass(frozen=True, eq=False)
class Model:
    """An EOB Hamiltonian, the modes that it radiates, and where its inspiral ends."""

    hamiltonian: Callable[[Bodies], Hamiltonian]
    modes: Callable[[Bodies, Real, str], Radiation]
    """The tables of the modes, given the Kerr spin and the resummation."""
    greatest_v: Callable[[Bodies], Real]
    """The v at which the inspiral ends, unless it has already reached its ISCO."""
    lag: Callable[[Bodies, Real, Real], Real] = lambda bodies, v, stability: 0
    """The non-adiabatic correction: what the orbit's radial motion adds to its `stability`."""
    end_bracket: tuple[float, float] = (0.06, 0.95)
    """Values of u = M / r that lie before and after the end of every inspiral."""
    with_matter: "Model | None" = None
    """Its counterpart for a BNS or an NSBH, if it has one."""
    resummation: str = "rho_f"
    kerr_spin: str = "qS"

    def radiation(self, bodies: Bodies) -> Radiation:
        """The modes and their flux."""
        return self.modes(bodies, KERR_SPINS[self.kerr_spin](bodies), self.resummation)

    def orbit(self, bodies: Bodies, u: Real) -> Orbit:
        """The circular orbit of radius 1/u."""
        return circular_orbit(self.hamiltonian(bodies), bodies, u)

    def orbit_at(self, bodies: Bodies, omega: Real) -> Orbit:
        """The circular orbit of a frequency, by Newton's method in the logarithms."""
        u = omega ** (2 / 3)
        for _ in range(4):
            orbit = self.orbit(bodies, u)
            u = u * (omega / orbit.v**3) ** (orbit.v**3 / (u * orbit.frequency_slope))
        return self.orbit(bodies, u)

    def chirp(self, bodies: Bodies, omega: Real) -> Real:
        """dOmega/dt at an orbital frequency."""
        return 1 / self.dt_domega(bodies, self.orbit_at(bodies, omega))

    def dt_domega(self, bodies: Bodies, orbit: Orbit) -> Real:
        """The balance law, -(dE/dOmega) / F. Along circular orbits, dE = Omega dL."""
        flux = self.radiation(bodies).flux(orbit)
        return 5 / 96 * self.stability(bodies, orbit) / (bodies.nu * orbit.v**11 * flux)

    def stability(self, bodies: Bodies, orbit: Orbit) -> Real:
        """dE/dv over its Newtonian value, with the non-adiabatic correction."""
        circular = circular_stability(orbit)
        return circular + self.lag(bodies, orbit.v, circular)

    def margins(self, bodies: Bodies, orbit: Orbit, u: Real) -> list[Real]:
        """One number for each condition that ends the inspiral. All are positive until the end."""
        return [-orbit.momentum_slope * u**2, self.greatest_v(bodies) - orbit.v]


def circular_stability(orbit: Orbit) -> Real:
    """dE/dv along the circular orbits, over its Newtonian value. It is 0 at the ISCO."""
    return -3 * orbit.v**4 * orbit.momentum_slope / orbit.frequency_slope


def velocity_cutoff(least: float, bodies: Bodies) -> Real:
    """A cutoff in v that falls toward ``least`` as the masses become equal.

    As aligned spins grow, the ISCO of each Hamiltonian meets a second root of dE/dv and vanishes.
    The cutoff lies below every such meeting, so the end never jumps. As nu -> 0 it tends to 0.75,
    the ISCO for spin 0.998, beyond which the resummed rho cross zero.
    """
    return least + (0.75 - least) / (1 + bodies.nu / 0.012)
