"""The fitted terms of the calibrated model. All lie beyond the known orders and vanish with nu."""

from typing import NamedTuple

from ..theory.bodies import Bodies
from ..theory.series import Real, evaluate


class Calibration(NamedTuple):
    """The fitted numbers, in the order of the terms that they multiply below."""

    radial: tuple[Real, ...]
    spin_orbit: tuple[Real, ...]
    spin_spin: tuple[Real, ...]
    transition: tuple[Real, ...]

    def a6(self, bodies: Bodies) -> Real:
        """The 5PN coefficient of the radial potential, over nu."""
        return evaluate(list(self.radial), bodies.nu)

    def d_so(self, bodies: Bodies) -> Real:
        """The 4.5PN spin-orbit coefficient, over nu."""
        nu, plus, minus = bodies.nu, bodies.a_plus, bodies.delta * bodies.a_minus
        terms = [plus, nu * plus, nu**2 * plus, minus, nu * minus]
        terms += [plus**2, nu * plus**2, plus * minus, bodies.a_minus**2, plus**3, nu * plus**3]
        return sum(c * term for c, term in zip(self.spin_orbit, terms, strict=True))

    def d_ss(self, bodies: Bodies) -> Real:
        """The 5PN spin-spin coefficient, over nu."""
        terms = [1, bodies.nu, bodies.a_plus, bodies.a_plus**2]
        return bodies.a_plus**2 * sum(c * x for c, x in zip(self.spin_spin, terms, strict=True))

    def lag(self, bodies: Bodies, v: Real, stability: Real) -> Real:
        """The non-adiabatic correction to ``stability``, which is dE/dv over its Newtonian value.

        The adiabatic dt/dv falls to zero with the stability, but a true orbit lags behind the
        circular ones. Far from the end, that is a 5PN effect, nu^2 v^10 / stability^4. It saturates
        in the transition to the plunge, where the stability is of the order of nu^(2/5).
        """
        scale, height, spin_height = self.transition
        width = scale * bodies.nu ** (2 / 5) * v**2
        return (height + spin_height * bodies.a_plus) * width**5 / (stability**2 + width**2) ** 2


# Printed by scripts/fit/inspiral.py.
FITTED = Calibration(
    radial=(1.4617, -823.38),
    spin_orbit=(
        -23.77,
        -330.92,
        1235.6,
        10.52,
        15.39,
        25.518,
        -256.69,
        0.94559,
        -2.5475,
        -18.964,
        3.8444,
    ),
    spin_spin=(-6.9339, 1364.2, 31, -117.1),
    transition=(6.669, 0.73222, 0.35228),
)
