"""The two models: which terms each uses, and the balance law that they share."""

from typing import NamedTuple

from .bodies import Bodies
from .calibration import FITTED, Calibration
from .hamiltonian import later_orders, paper_orders
from .modes import Radiation
from .orbits import Orbit, circular_orbit
from .series import Real

MODELS = ("calibrated", "pan2011")
KERR_SPINS = ("q0", "qS")

END_BRACKET = (0.06, 0.95)
"""Values of u that lie before and after the end of every inspiral."""


class Model(NamedTuple):
    """One choice of terms."""

    name: str = "calibrated"
    resummation: str = "rho_f"
    kerr_spin: str = "qS"

    def radiation(self, bodies: Bodies) -> Radiation:
        """The modes and their flux."""
        q = bodies.a_plus if self.kerr_spin == "q0" else bodies.total_spin
        return Radiation(bodies, q, self.resummation, later=self.name == "calibrated")

    def orbit(self, bodies: Bodies, u: Real, fit: Calibration = FITTED) -> Orbit:
        """The circular orbit of radius 1/u."""
        if self.name == "pan2011":
            return circular_orbit(paper_orders(bodies), bodies, u)
        terms = later_orders(bodies, fit.a6(bodies), fit.d_so(bodies), fit.d_ss(bodies))
        return circular_orbit(terms, bodies, u)

    def dt_domega(self, bodies: Bodies, orbit: Orbit, fit: Calibration = FITTED) -> Real:
        """The balance law, -(dE/dOmega) / F. Along circular orbits, dE = Omega dL."""
        v = orbit.v
        stability = -3 * v**4 * orbit.momentum_slope / orbit.frequency_slope
        if self.name == "calibrated":
            stability = stability + fit.lag(bodies, v, stability)
        return 5 / 96 * stability / (bodies.nu * v**11 * self.radiation(bodies).flux(orbit))

    def greatest_v(self, bodies: Bodies) -> Real:
        """Where the inspiral ends if it has met no last stable orbit.

        As aligned spins grow, the last stable orbit of either Hamiltonian merges with a second
        root and vanishes. This limit lies below every such merger, so the end never jumps. As
        nu -> 0 it tends to 0.75, the last stable orbit for spin 0.998; beyond it rho crosses zero.
        """
        least = 0.47 if self.name == "calibrated" else 0.53
        return least + (0.75 - least) / (1 + bodies.nu / 0.012)
