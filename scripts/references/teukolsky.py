"""A test particle's modes and fluxes, from the Teukolsky equation as pybhpt solves it."""

from functools import cache
from itertools import count

import numpy as np

from factorized_spin_pn import kerr
from factorized_spin_pn.theory.factors import newtonian_constant, parity
from factorized_spin_pn.theory.series import Mode

NEGLIGIBLE = 1e-10
"""The share of either flux below which a sum over l or m stops."""
MIXING_REACH = 5
"""How far above a spherical l the spheroidal modes still add to it."""


def newtonian(ell: int, m: int, v: np.ndarray | float) -> np.ndarray:
    """The Newtonian R h_lm / mu at zero phase. A test particle's mass factor c is (-1)^m."""
    return (-1) ** m * newtonian_constant(ell, m) * v ** (ell + parity(ell, m))


class Solution:
    """One circular orbit. Each spheroidal mode is solved for when it is first needed."""

    def __init__(self, v: float, spin: float) -> None:
        from pybhpt.geo import KerrGeodesic

        self.v, self.spin = v, spin
        sense = -1 if spin < 0 else 1
        self._orbit = KerrGeodesic(abs(spin), float(kerr.radius(v, spin)), 0, sense, nsamples=4)
        self._psi4 = cache(self._solve)

    def mode(self, mode: Mode) -> complex:
        """h-hat_lm, in spherical harmonics."""
        ell, m = mode
        strain = 0j
        for spheroidal in range(max(2, m), ell + MIXING_REACH + 1):
            psi4 = self._psi4(spheroidal, m)
            if psi4.mincouplingmode <= ell <= psi4.maxcouplingmode:
                amplitude = (-1) ** m * 2 * psi4.amplitude("Up") / psi4.frequency**2
                strain += amplitude * psi4.couplingcoefficient(ell)
        if self.spin < 0:  # pybhpt reverses the orbit, where the paper reverses the spin
            strain = strain.conjugate()
        return strain / newtonian(ell, m, self.v)

    def fluxes(self) -> np.ndarray:
        """The fluxes of all l to infinity and into the horizon, over 32 nu^2 v^10 / 5."""
        total = np.zeros(2)
        for ell in count(2):
            terms = []
            for m in range(ell, 0, -1):
                terms.append(self._fluxes_of(ell, m))
                # Odd parity is the weaker, so one small term does not mean that the next is.
                if m < ell and np.all(np.abs(terms[-2:]) < NEGLIGIBLE * abs(total)):
                    break
            total += np.sum(terms, axis=0)
            if np.all(np.abs(terms) < NEGLIGIBLE * abs(total)):
                break
        return total / (32 / 5 * self.v**10)

    def _fluxes_of(self, ell: int, m: int) -> np.ndarray:
        """Of m and -m together."""
        from pybhpt.flux import FluxMode

        energy = FluxMode(self._orbit, self._psi4(ell, m)).energy
        return 2 * np.array([energy["I"], energy["H"]])

    def _solve(self, ell: int, m: int):
        from pybhpt.teuk import TeukolskyMode

        psi4 = TeukolskyMode(-2, ell, m, 0, 0, self._orbit)
        psi4.solve(self._orbit, nsamples=4)
        return psi4
