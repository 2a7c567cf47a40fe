"""Comparable-mass terms that were known in 2011, beyond those in `closed_forms`.

They are the nonspinning terms of Damour, Iyer and Nagar (2009), with the values that
LALSimulation lists in LALSimIMREOBFactorizedWaveform.c. Each entry is what the mass ratio adds to
the test-particle term of the same power of v, unless its table says otherwise.
"""

from collections.abc import Callable
from math import pi

from .series import Mode, Real, Terms, evaluate

RHO_ADDED: dict[Mode, Callable[[Real], Terms]] = {
    (2, 2): lambda nu: {
        4: -33025 / 21168 * nu + 19583 / 42336 * nu**2,
        6: (41 / 192 * pi**2 - 48993925 / 9779616) * nu
        + (-6292061 / 3259872 * nu**2 + 10620745 / 39118464 * nu**3),
    },
    (2, 1): lambda nu: {4: -10993 / 14112 * nu + 617 / 4704 * nu**2},
    (3, 3): lambda nu: {4: -1861 / 990 * nu + 149 / 330 * nu**2},
    (3, 1): lambda nu: {4: -1685 / 1782 * nu - 829 / 1782 * nu**2},
}

# Whole coefficients, which replace the test-particle ones.
RHO: dict[Mode, Callable[[Real], Terms]] = {
    (3, 2): lambda nu: {
        4: evaluate([-1444528, 8050045, -4725605, -20338960, 3085640], nu)
        / (1603800 * (1 - 3 * nu) ** 2),
    },
    (4, 4): lambda nu: {
        4: evaluate([-511573572, 2338945704, -313857376, -6733146000, 1252563795], nu)
        / (317116800 * (1 - 3 * nu) ** 2),
    },
    (4, 2): lambda nu: {
        4: evaluate([-114859044, 295834536, 1204388696, -3047981160, -379526805], nu)
        / (317116800 * (1 - 3 * nu) ** 2),
    },
}

# Whole coefficients. The (2, 1) term is pyseobnr's, which re-expands to the published mode.
# LALSimulation's -493/42 does not.
DELTA: dict[Mode, Callable[[Real], Terms]] = {
    (2, 2): lambda nu: {5: -24 * nu},
    (2, 1): lambda nu: {5: -25 / 2 * nu},
    (3, 3): lambda nu: {5: -80897 / 2430 * nu},
    (3, 2): lambda nu: {3: (10 + 33 * nu) / (15 * (1 - 3 * nu))},
    (3, 1): lambda nu: {5: -17 / 10 * nu},
    (4, 4): lambda nu: {3: (112 + 219 * nu) / (120 * (1 - 3 * nu))},
    (4, 3): lambda nu: {3: (486 + 4961 * nu) / (810 * (1 - 2 * nu))},
    (4, 2): lambda nu: {3: 7 * (1 + 6 * nu) / (15 * (1 - 3 * nu))},
    (4, 1): lambda nu: {3: (2 + 507 * nu) / (10 * (1 - 2 * nu))},
    (5, 5): lambda nu: {3: (96875 + 857528 * nu) / (131250 * (1 - 2 * nu))},
}
