"""Where tidal disruption or the merger of two neutron stars cuts a signal off.

The equations are those under "The cutoff" in docs/neutron_stars.md.
"""

from typing import NamedTuple

import numpy as np

from ..models.corners import greater
from ..models.stars_end import bns_frequency, unequal_weight
from ..theory.bodies import Bodies
from ..theory.disruption import disruption_time
from ..theory.last_orbit import last_stable_orbit
from ..theory.series import Real
from ..theory.universal import compactness
from .matter_fit import EndingFit
from .model import Join
from .remnant import GREATEST_SPIN, Remnant, mean_spin, remnant
from .ringdown import quasinormal

BNS_TO_NSBH = (1, 2)
"""Between these mass ratios, tidal disruption takes over from a BNS merger. The lighter star of an
unequal BNS is disrupted too, and the NSBH simulations that were fitted start at the second."""
NEGLIGIBLE = 1e-9
"""This changes no signal, and stands in for zero where a logarithm is taken."""
NEWTONIAN_INDEX = 5 / 3
"""Omega^2 / (dOmega/dt) falls as this power of Omega in Newton's gravity, and faster in ours."""


def cutoff_time(bodies: Bodies, fit: EndingFit) -> Real:
    """T, which is 1 / (M Omega) where the amplitude peaks if matter ends the signal."""
    bns = bns_weight(bodies)
    return bns * _bns_time(bodies, fit) + (1 - bns) * _nsbh_time(bodies, fit) + NEGLIGIBLE


def bns_weight(bodies: Bodies) -> Real:
    """b. It depends on the masses alone, so that neither Lambda can be read from it."""
    return 1 - unequal_weight(bodies, BNS_TO_NSBH)


def _bns_time(bodies: Bodies, fit: EndingFit) -> Real:
    """The published merger frequency. The last factor vanishes where that is a BBH's."""
    omega, bbh_omega = (bns_frequency(x, bodies.nu) for x in (bodies, bodies.without_matter))
    return fit.merger / omega * (1 - (omega / bbh_omega) ** fit.merger_power)


def _nsbh_time(bodies: Bodies, fit: EndingFit) -> Real:
    """A star is disrupted outside the last stable orbit, or its companion reaches its surface."""
    hole = remnant(bodies)
    isco_time = hole.mass / last_stable_orbit(hole.spin) ** 3

    def fourth_power(b: Bodies) -> Real:
        disruption = greater(fit.disruption * disruption_time(b) - fit.isco * isco_time, 0)
        radius = b.x2 / compactness(b.lambda2)
        is_star = b.lambda2 / (1 + b.lambda2)  # 1 for any neutron star, and 0 for a black hole
        return is_star**4 * (disruption**4 + radius**6)

    fourth = fourth_power(bodies) + fourth_power(bodies.exchanged)
    # A star is swallowed whole if its cutoff would lie above the frequency of the ringdown.
    return np.sqrt(np.sqrt(fourth)) * fourth / (fourth + _ringdown_omega(hole) ** -4)


def _ringdown_omega(hole: Remnant) -> Real:
    """The orbital frequency that goes with the ringdown of (2, 2)."""
    return quasinormal((2, 2), hole)[0] / 2


class Window(NamedTuple):
    """W(Omega), which multiplies every mode. Omega^(2/3) W peaks near Omega T = 1."""

    time: Real
    steepness: Real

    @classmethod
    def of(cls, bodies: Bodies, join: Join, fit: EndingFit) -> "Window":
        """A star is gone within about a cycle, so a slower chirp has a steeper window."""
        time, (omega, chirp, jerk, _) = cutoff_time(bodies, fit), join
        index = greater(omega * jerk / chirp**2 - 2, NEWTONIAN_INDEX)
        adiabaticity = omega**2 / chirp * (omega * time) ** index
        return cls(time, fit.steepness + fit.steepness_per_radian * adiabaticity)

    def __call__(self, omega: Real) -> Real:
        return 1 / (1 + 2 / (3 * self.steepness) * (omega * self.time) ** self.steepness)

    def log_slope(self, omega: Real) -> Real:
        """d log W / d log Omega."""
        return self.steepness * (self(omega) - 1)

    def closed_at(self, efolds: float) -> Real:
        """The Omega at which it has fallen by some powers of e."""
        return (3 * self.steepness / 2 * np.exp(efolds)) ** (1 / self.steepness) / self.time


def nsbh_remnant(bodies: Bodies, fit: EndingFit) -> Remnant:
    """The black hole that an NSBH leaves. A disrupted star radiates less, and leaves a disc."""
    hole = remnant(bodies)
    ratio = cutoff_time(bodies, fit) * _ringdown_omega(hole)
    disrupted = ratio**2 / (1 + ratio**2)

    spin, (m0, m1), (s0, s1) = mean_spin(bodies), fit.final_mass, fit.final_spin
    radiated = (1 - hole.mass) * (1 - disrupted)
    lost = bodies.nu * disrupted**2 * m0 * np.exp(m1 * spin)
    spin_change = bodies.nu * disrupted * (s0 + s1 * spin) * (GREATEST_SPIN - hole.spin)
    return Remnant(1 - radiated - lost, hole.spin + spin_change)
