"""The model done plainly: root finding, an ODE solver, scipy's gamma and LAL's harmonics.

It takes from the package only the tables of terms, which other tests prove.
"""

from functools import cache, cached_property

import lal
import numpy as np
from scipy.integrate import solve_ivp
from scipy.linalg import toeplitz
from scipy.optimize import brentq, root
from scipy.special import factorial2, loggamma, sph_harm_y

from factorized_spin_pn.models import stars_end
from factorized_spin_pn.models.calibrated_fit import FITTED
from factorized_spin_pn.models.variants import Variant
from factorized_spin_pn.theory import hamiltonian
from factorized_spin_pn.theory.bodies import Bodies
from factorized_spin_pn.theory.factors import MODES, tail_phase
from factorized_spin_pn.theory.orbits import Orbit
from factorized_spin_pn.theory.universal import merger_frequency


@cache
def newtonian(ell, m):
    odd = (ell + m) % 2
    n = (1j * m) ** ell * 8 * np.pi / factorial2(2 * ell + 1)
    if odd:
        n *= -2j * np.sqrt((2 * ell + 1) * (ell + 2) * (ell**2 - m**2))
        n /= np.sqrt((2 * ell - 1) * (ell + 1) * ell * (ell - 1))
    else:
        n *= np.sqrt((ell + 1) * (ell + 2) / (ell * (ell - 1)))
    return n * sph_harm_y(ell - odd, -m, np.pi / 2, 0)


def pade(series, u):
    """(1 + n u) / D(u), from the linear equations series x D = 1 + n u."""
    size = len(series)
    equations = toeplitz(series, np.zeros(size - 1))
    below = np.r_[1, np.linalg.solve(equations[2:, 1:], -equations[2:, 0])]
    return (1 + (equations[1] @ below) * u) / (below @ u ** np.arange(size - 1))


class PlainInspiral:
    def __init__(self, name, mass1, mass2, spin1z, spin2z, f_lower, matter=()):
        total = mass1 + mass2
        self.seconds, self.metres = total * lal.MTSUN_SI, total * lal.MRSUN_SI
        self.name, self.model = name, Variant(name, matter=bool(matter)).model
        self.bodies = b = Bodies(mass1 / total, mass2 / total, spin1z, spin2z, *matter)
        self.radiation = self.model.radiation(b)
        self.terms = hamiltonian.paper_orders(b)
        if name == "calibrated":
            self.terms = hamiltonian.later_orders(b, FITTED.a6(b), FITTED.d_so(b), FITTED.d_ss(b))
        if matter:
            self.terms = self.model.hamiltonian(b)

        self.v_start = (np.pi * self.seconds * f_lower) ** (1 / 3)
        self.v_end = self._find_end()
        span = np.log([self.v_start, self.v_end * 1.02])
        self._source = self._interpolate(lambda v: self._orbit(v).momentum * v, span)
        if not matter and self.v_end < self.model.greatest_v(b):
            self.v_end = brentq(self._stability, self.v_end * 0.99, self.v_end * 1.01, xtol=1e-15)

    @cached_property
    def _solution(self):
        return solve_ivp(
            self._rates, (self.v_end, self.v_start), [0, 0], "DOP853", dense_output=True,
            rtol=1e-11, atol=1e-7,
        ).sol  # fmt: skip

    @cached_property
    def _offset(self):
        phi = self._solution(self.v_start)[1]
        return np.angle(-self._mode(2, 2, self._orbit(self.v_start))) / 2 - phi

    @property
    def duration(self):
        return -self._solution(self.v_start)[0] * self.seconds

    def strain(self, seconds, inclination, coa_phase, distance, modes):
        """h+ - i hx at one time."""
        time = seconds / self.seconds
        v = self.v_end
        if time < 0:
            v = brentq(lambda v: self._solution(v)[0] - time, self.v_start, self.v_end, xtol=1e-16)
        phi = self._solution(v)[1] + self._offset
        orbit, total = self._orbit(v), 0
        for ell, m in modes:
            mode = self._mode(ell, m, orbit) * np.exp(-1j * m * phi)
            for sign, value in ((1, mode), (-1, (-1) ** ell * np.conj(mode))):
                angles = inclination, np.pi / 2 - coa_phase
                total -= lal.SpinWeightedSphericalHarmonic(*angles, -2, ell, sign * m) * value
        return total * self.metres / (distance * 1e6 * lal.PC_SI)

    def _effective_hamiltonian(self, u, momentum):
        terms, spin = self.terms, self.bodies.a_plus
        series = [
            terms.radial.get(k, 0) + terms.radial_log.get(k, 0) * np.log(u)
            for k in range(max(terms.radial) + 1)
        ]
        a = pade(series, u) + (spin * u) ** 2
        a += sum(c * u**k for table in (terms.spin_spin, terms.matter) for k, c in table.items())
        g = sum(
            c * u**k * (u * momentum) ** (2 * n)
            for n, table in enumerate(terms.gyro)
            for k, c in table.items()
        )
        w = 1 / (1 + (spin * u) ** 2 * (1 + 2 * u))
        return np.sqrt(w * a * (1 + w * (u * momentum) ** 2)) + w * u**3 * momentum * g

    def _orbit(self, v):
        def real(u, momentum):
            return np.sqrt(1 + 2 * self.bodies.nu * (self._effective_hamiltonian(u, momentum) - 1))

        def conditions(x):  # derivatives by a complex step
            u, momentum, step = x[0] * v**2, x[1] / v, 1e-30
            force = real(u + 1j * step, momentum).imag / step / self.bodies.nu
            omega = real(u, momentum + 1j * step).imag / step / self.bodies.nu
            return force, omega / v**3 - 1

        x = root(conditions, [1, 1 + 1.5 * v**2], tol=1e-15).x
        u, momentum = x[0] * v**2, x[1] / v
        energy = self._effective_hamiltonian(u, momentum).real
        return Orbit(v, energy, momentum, real(u, momentum).real, u=u)

    @staticmethod
    def _interpolate(function, span):
        """A function of v, as a series in log v."""
        return np.polynomial.Chebyshev.interpolate(
            lambda x: np.array([function(v) for v in np.exp(x)]), 70, span
        )

    def _find_end(self):
        """Near the least angular momentum, or the model's limit."""
        limit = self.model.greatest_v(self.bodies)
        v = 0.3
        while self._orbit(v * 1.004).momentum < self._orbit(v / 1.004).momentum and v < limit:
            v *= 1.008
        return min(v, limit)

    def _stability(self, v):
        """-v^2 dL/dv."""
        return self._source(np.log(v)) - self._source.deriv()(np.log(v))

    def _factors(self, ell, m, orbit):
        """The Newtonian mode at phi = 0, times the source and the tail."""
        v, odd = orbit.v, (ell + m) % 2
        k = m * v**3 * orbit.mass
        tail = loggamma(ell + 1 - 2j * k) - loggamma(ell + 1) + np.pi * k
        tail += 2j * k * np.log(2 * m * v**3 * 2 / np.sqrt(np.e))
        source = v * orbit.momentum if odd else orbit.energy
        return self.bodies.nu * newtonian(ell, m) * v ** (ell + odd) * source * np.exp(tail)

    def _mode(self, ell, m, orbit):
        delta = self.radiation.phase((ell, m), orbit) - tail_phase(ell, m, orbit.v, orbit.mass)
        residual = self.radiation.residual((ell, m), orbit.v)
        residual += 1j * self.radiation.quadrature_residual((ell, m), orbit)
        return self._factors(ell, m, orbit) * np.exp(1j * delta) * residual

    def _rates(self, v, _):
        orbit, flux = self._orbit(v), 0
        for ell, m in MODES:
            size = abs(self._factors(ell, m, orbit) * self.radiation.residual((ell, m), v))
            flux += 2 * (m * v**3 * size) ** 2 / (16 * np.pi)
        dt_dv = self.bodies.nu * v * self._lagging_stability(orbit) / flux
        return dt_dv, v**3 * dt_dv

    def _lagging_stability(self, orbit):
        stability = self._stability(orbit.v)
        if self.name == "calibrated":
            stability += FITTED.lag(self.bodies, orbit.v, stability)
        return stability


class PlainStars(PlainInspiral):
    """Two stars that merge before black holes would end."""

    def __init__(self, lambda1, lambda2, dquad_mon1, dquad_mon2, **binary):
        self._bare = PlainInspiral("calibrated", **binary | {"f_lower": binary["f_lower"] * 0.9})
        span = np.log([self._bare.v_start, self._bare.v_end])
        self._bare_u = self._interpolate(lambda v: self._bare._orbit(v).u, span)
        super().__init__("calibrated", **binary, matter=(lambda1, lambda2, dquad_mon1, dquad_mon2))

    def _find_end(self):
        nu = np.linalg.norm([self.bodies.nu, stars_end.LEAST_NU], 8)
        weight = 1 + (stars_end.FAINT_LAMBDA / self.bodies.weighted_lambda) ** 2
        return (weight * merger_frequency(self.bodies, nu)) ** (1 / 3)

    def _lagging_stability(self, orbit):
        v = np.exp(brentq(self._bare_u - orbit.u, *self._bare_u.domain, xtol=1e-15))
        bare = self._bare._stability(v)
        loss = bare - self._stability(orbit.v)
        return np.hypot(bare + FITTED.lag(self.bodies, v, bare), loss) - loss
