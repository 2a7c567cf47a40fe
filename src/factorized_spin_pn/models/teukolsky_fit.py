"""What solutions of the Teukolsky equation add to the paper's rho^f modes and their flux.

Each remainder is a fit in the Kerr spin q and in x = v / v_ISCO. It starts at the first power of v
that the paper lacks. The numbers are in teukolsky_fit.txt.
"""

from functools import cache
from pathlib import Path
from typing import NamedTuple

import numpy as np

from ..theory.last_orbit import last_stable_orbit
from ..theory.series import Mode, Real, evaluate
from .linear import chebyshev, combine

GREATEST_SPIN = 0.99
"""The fits hold for spins up to this size, and x up to 1."""
FITTED_ELL = 5
TABLE = Path(__file__).with_suffix(".txt")


class Fit(NamedTuple):
    """x^power times a polynomial in the two `coordinates`."""

    power: int
    matrix: np.ndarray
    """A row for each power of z, and a column for each Chebyshev polynomial of s."""

    def __call__(self, x: Real, q: Real) -> Real:
        z, s = coordinates(x, q)
        terms = chebyshev(s, self.matrix.shape[1] - 1)
        return evaluate(combine(self.matrix, terms), z) * x**self.power


def coordinates(x: Real, q: Real) -> tuple[Real, Real]:
    """z and s, which run from -1 to 1. They stretch the strong field and the high spins."""
    low, high = (float(last_stable_orbit(sign * GREATEST_SPIN)) for sign in (-1, 1))
    return 4 / (2 - x) - 3, (2 * last_stable_orbit(q) - (high + low)) / (high - low)


def flux_factor(x: Real, q: Real) -> Real:
    """The flux to infinity of all l, over the rho^f flux of l <= 8."""
    return np.exp(_fits()["infinity"](x, q))


def added_amplitude(mode: Mode, x: Real, q: Real) -> Real:
    """The remainder that is added to the residual amplitude f_lm.

    As a factor it would reach thousands where rho^f nears zero, as it does for (5, 5) at high spin,
    and it would multiply every term in nu by as much.
    """
    return _fits()["f{}{}".format(*mode)](x, q) if mode[0] <= FITTED_ELL else 0


def added_phase(mode: Mode, x: Real, q: Real) -> Real:
    """The remainder that is added to the residual phase delta_lm."""
    return _fits()["delta{}{}".format(*mode)](x, q) if mode[0] <= FITTED_ELL else 0


def added_absorption(x: Real, q: Real) -> Real:
    """The remainder of the horizon flux, which is the last argument of `horizon_flux`."""
    return _fits()["horizon"](x, q)


def horizon_flux(v: Real, fraction: Real, spin: Real, added: Real) -> Real:
    """The flux into a black hole with this fraction of the total mass, over 32 nu^2 v^10 / 5.

    With nothing ``added`` it has the leading terms with and without spin (Alvi 2001). It changes
    sign where the orbit corotates with the horizon, at spin = 4 omega / (1 + 4 omega^2).
    """
    omega = v**3 * fraction
    lead = omega - (omega**2 + 1 / 4) * spin
    return lead * v**5 * fraction**3 * (added + (1 + 3 * spin**2))


@cache
def _fits() -> dict[str, Fit]:
    _, *blocks = TABLE.read_text().split("\n\n")
    fits = {}
    for block in blocks:
        title, *rows = block.splitlines()
        name, power = title.split()
        fits[name] = Fit(int(power), np.loadtxt(rows))
    return fits
