"""The factorized modes of a binary, and their flux (the paper's Sec. IV)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from . import closed_forms, generic_terms, later_terms, particle_terms
from .bodies import Bodies
from .factors import eulerlog, newtonian_constant, parity, tail_phase, tail_squared, total_flux
from .orbits import Orbit
from .resummation import known_spin_order, particle_terms_of, residual, rho_series, spin_part
from .series import Mode, Real, Terms, collect, evaluate


@dataclass(frozen=True)
class Radiation:
    """The modes and the flux of one binary, under one resummation."""

    bodies: Bodies
    kerr_spin: Real
    """The spin q that the test-particle terms get."""
    resummation: str
    later: bool = False
    """Whether to use `later_terms`, the post-Newtonian terms published after the paper."""
    matter: Callable[[Bodies, Mode, Real], Real] | None = None
    """What tides and spin-induced quadrupoles add to a mode's `residual` at some v."""

    def mode(self, mode: Mode, orbit: Orbit) -> tuple[Real, Real]:
        """The real and imaginary parts of R h_lm / (mu exp(-i m phi)) (Eq. hlm)."""
        constant = newtonian_constant(*mode)
        size = _source(mode, orbit) * np.sqrt(tail_squared(*mode, orbit.v, orbit.mass))
        size = size * orbit.v ** (mode[0] + parity(*mode))
        a, b = self.residual(mode, orbit.v), self.quadrature_residual(mode, orbit)
        phase = self.phase(mode, orbit)
        cos, sin = size * np.cos(phase), size * np.sin(phase)
        x, y = a * cos - b * sin, a * sin + b * cos
        return constant.real * x - constant.imag * y, constant.real * y + constant.imag * x

    def phase(self, mode: Mode, orbit: Orbit) -> Real:
        """arg T_lm + delta_lm."""
        nonspinning = particle_terms.DELTA.get(mode, {})
        nonspinning = nonspinning | _entry(generic_terms.DELTA, mode, self.bodies.nu)
        spin = _entry(particle_terms.DELTA_SPIN, mode, self.kerr_spin)
        if mode[1] % 2 == 0:
            spin |= self._later(later_terms.DELTA_SPIN, mode)
        delta = _evaluate_delta(nonspinning, orbit) + _evaluate_delta(spin, orbit)
        return tail_phase(*mode, orbit.v, orbit.mass) + delta

    def flux(self, orbit: Orbit) -> Real:
        """The flux of every mode, over 32 nu^2 v^10 / 5 (Eq. energyflux)."""
        v = orbit.v
        return total_flux(
            lambda mode: (
                (_source(mode, orbit) * self.residual(mode, v)) ** 2
                * tail_squared(*mode, v, orbit.mass)
            ),
            v,
        )

    def residual(self, mode: Mode, v: Real) -> Real:
        """c_(l+epsilon) f_lm."""
        black_holes = self._black_hole_residual(mode, v)
        return black_holes + self.matter(self.bodies, mode, v) if self.matter else black_holes

    def _black_hole_residual(self, mode: Mode, v: Real) -> Real:
        """The `residual` of a BBH, with every known term in place of its test-particle one."""
        ell, m = mode
        bodies, index = self.bodies, ell + parity(*mode)
        nonspinning, spin = particle_terms_of(mode, self.kerr_spin, eulerlog(m, v))
        nonspinning |= self._nonspinning_terms(mode, nonspinning)
        order, leading = self._leading_spin_term(mode)

        if m % 2 == 0:
            spin[order] = leading / (ell * bodies.c(index))
            if order == 1:  # f has no v^2 term in spin squared, so rho needs one
                spin[2] = -(ell - 1) / 2 * spin[1] ** 2
            rho = rho_series(mode, nonspinning, spin | self._later(later_terms.RHO_SPIN, mode))
            return bodies.c(index) * residual(mode, rho, v, self.resummation)

        # For odd m, c vanishes at equal masses and rho would be singular. So rho keeps its
        # test-particle spin terms, and what the mass ratio changes is added to c f.
        rho = rho_series(mode, nonspinning, spin)
        later = self._later(later_terms.F_SPIN, mode)
        known = {order: leading} | {k: bodies.reduced_c(index) * c for k, c in later.items()}
        present = spin_part(mode, rho, self.resummation, max(known))
        change = {k: c - bodies.c(index) * present[k] for k, c in known.items()}
        resummed = bodies.c(index) * residual(mode, rho, v, self.resummation)
        return resummed + evaluate(collect(max(change), change), v)

    def quadrature_residual(self, mode: Mode, orbit: Orbit) -> Real:
        """For odd m, what the mass ratio changes in c delta_lm. It enters as imaginary c f."""
        known = self._later(later_terms.DELTA_SPIN, mode) if mode[1] % 2 else {}
        particle = _entry(particle_terms.DELTA_SPIN, mode, self.kerr_spin)
        change = {k: c - self.bodies.delta * particle.get(k, 0) for k, c in known.items()}
        return self.bodies.reduced_c(mode[0] + parity(*mode)) * _evaluate_delta(change, orbit)

    def _nonspinning_terms(self, mode: Mode, particle: Terms) -> Terms:
        """The nonspinning terms of rho that differ from the test particle's."""
        ell, m = mode
        nu = self.bodies.nu
        if parity(ell, m):
            f_1pn = closed_forms.odd_1pn(ell, m, self.bodies) - (9 + nu) / 6  # less v L
        else:
            f_1pn = closed_forms.even_1pn(ell, m, self.bodies) + 1 / 2  # less H_eff
        terms = {2: f_1pn / ell} | _entry(generic_terms.RHO, mode, nu)
        added = _entry(generic_terms.RHO_ADDED, mode, nu)
        if self.later:
            added |= _entry(later_terms.RHO_ADDED, mode, nu)
        return terms | {k: (particle | terms).get(k, 0) + c for k, c in added.items()}

    def _leading_spin_term(self, mode: Mode) -> tuple[int, Real]:
        """The power of v and the coefficient of the leading spin term of c f."""
        ell, m = mode
        if parity(ell, m):
            return 1, closed_forms.odd_spin(ell, self.bodies)
        term = closed_forms.even_spin(ell, m, self.bodies)
        if known_spin_order(ell, m) < 3:
            # The paper's l = 8 tables stop short of this order. To keep their values as nu -> 0,
            # take only what the mass ratio changes.
            term = term + 2 * ell / 3 * self.kerr_spin * self.bodies.c(ell)
        return 3, term

    def _later(self, table: later_terms.SpinTable, mode: Mode) -> Terms:
        b = self.bodies
        return _entry(table, mode, b.nu, b.delta, b.chi_s, b.chi_a) if self.later else {}


def _entry(table: dict, mode: Mode, *arguments: Real) -> Terms:
    return table[mode](*arguments) if mode in table else {}


def _source(mode: Mode, orbit: Orbit) -> Real:
    return orbit.v * orbit.momentum if parity(*mode) else orbit.energy


def _evaluate_delta(terms: Terms, orbit: Orbit) -> Real:
    """Whole powers of v^3 are tails, which scatter off the real Hamiltonian and not off M."""
    tail = orbit.mass * orbit.v**3
    return sum(c * (orbit.v**k if k % 3 else tail ** (k // 3)) for k, c in terms.items())
