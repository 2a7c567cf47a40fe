"""The two bodies, and the combinations of their masses and spins that the tables use."""

from dataclasses import dataclass

from .series import Real


@dataclass(frozen=True)
class Bodies:
    """Mass fractions X = m / M and dimensionless spins along the orbital angular momentum."""

    x1: Real
    x2: Real
    chi1: Real
    chi2: Real
    lambda1: Real = 0
    lambda2: Real = 0
    """The quadrupolar tidal deformabilities, (2/3) k_2 (R / m)^5."""
    dquad_mon1: Real = 0
    dquad_mon2: Real = 0
    """The spin-induced quadrupoles over a black hole's, less 1."""

    @property
    def exchanged(self) -> "Bodies":
        """The same binary with the labels 1 and 2 exchanged."""
        matter = self.lambda2, self.lambda1, self.dquad_mon2, self.dquad_mon1
        return Bodies(self.x2, self.x1, self.chi2, self.chi1, *matter)

    @property
    def without_matter(self) -> "Bodies":
        """Black holes of the same masses and spins."""
        return Bodies(self.x1, self.x2, self.chi1, self.chi2)

    @property
    def nu(self) -> Real:
        """The symmetric mass ratio."""
        return self.x1 * self.x2

    @property
    def delta(self) -> Real:
        """(m1 - m2) / M, which has a sign: either body may be the heavier."""
        return self.x1 - self.x2

    @property
    def chi_s(self) -> Real:
        return (self.chi1 + self.chi2) / 2

    @property
    def chi_a(self) -> Real:
        return (self.chi1 - self.chi2) / 2

    @property
    def a_plus(self) -> Real:
        """The spin of the deformed Kerr metric, S_0 / M^2. It is the paper's q_0 (Eq. S0q)."""
        return self.x1 * self.chi1 + self.x2 * self.chi2

    @property
    def a_minus(self) -> Real:
        return self.x1 * self.chi1 - self.x2 * self.chi2

    @property
    def total_spin(self) -> Real:
        """(S_1 + S_2) / M^2, the paper's q_S (Eq. Sq)."""
        return self.x1**2 * self.chi1 + self.x2**2 * self.chi2

    @property
    def quadrupole(self) -> Real:
        """The spin-induced quadrupoles beyond those of black holes, over -M^3."""
        one, two = self.x1 * self.chi1, self.x2 * self.chi2
        return self.dquad_mon1 * one**2 + self.dquad_mon2 * two**2

    @property
    def weighted_lambda(self) -> Real:
        """The tidal coupling constant kappa_2^T, over 3 nu."""
        return self.x1**3 * self.lambda1 + self.x2**3 * self.lambda2

    def reduced_b(self, n: int) -> Real:
        """b_n = X_2^n + (-X_1)^n, less the factor delta that it has for odd n."""
        if n % 2 == 0:
            return self.x1**n + self.x2**n
        return -sum(self.x1**k * self.x2 ** (n - 1 - k) for k in range(n))

    def reduced_c(self, n: int) -> Real:
        """c_n = X_2^(n-1) - (-X_1)^(n-1) of Eq. cl, less the factor delta that it has for odd n.

        It is never zero, so it may be divided by; c_n itself vanishes at equal masses.
        """
        if n % 2 == 0:
            return self.x1 ** (n - 1) + self.x2 ** (n - 1)
        return -sum(self.x1**k * self.x2 ** (n - 2 - k) for k in range(n - 1))

    def c(self, n: int) -> Real:
        """c_n of Eq. cl."""
        return self.reduced_c(n) * self.delta ** (n % 2)
