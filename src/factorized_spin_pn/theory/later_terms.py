"""Comparable-mass terms published after the paper, for `calibrated` and `teukolsky`.

They are those of Pompili et al. (2023), without the self-force fits, with the values that
pyseobnr lists in eob/waveform/waveform.pyx. Each replaces the test-particle term of the same power
of v. The arguments are nu, d = (m1 - m2) / M, s = chi_S and a = chi_A, and ``poly`` is a
polynomial with its constant term first.

A term with a logarithm needs ``log`` passed to its table, as in particle_terms.py. A power beyond
the end of a mode's series lengthens the division in rho_f, which moves nonspinning waveforms too.
"""

from collections.abc import Callable
from math import pi
from typing import TypeAlias

from .series import Mode, Real, Terms
from .series import evaluate as poly

SpinTable: TypeAlias = dict[Mode, Callable[[Real, Real, Real, Real], Terms]]

# What the mass ratio adds to the nonspinning test-particle term.
RHO_ADDED: dict[Mode, Callable[[Real], Terms]] = {
    (3, 3): lambda nu: {
        6: poly([0, 41 / 192 * pi**2 - 129509 / 25740, -274621 / 154440, 12011 / 46332], nu),
    },
}

# Even m: the spin terms of rho.
RHO_SPIN: SpinTable = {
    (2, 2): lambda nu, d, s, a: {
        4: (s + d * a) ** 2 / 2,
        5: poly([-34 / 21, 49 / 18, 209 / 126], nu) * s + poly([-34 / 21, -19 / 42], nu) * d * a,
        6: poly([178, -1817, 560], nu) / 504 * s**2
        + poly([178, -781], nu) / 252 * d * a * s
        + poly([178, -457, -972], nu) / 504 * a**2,
        7: poly([18733 / 15876, 74749 / 5292, -245717 / 63504, 50803 / 63504], nu) * s
        + poly([18733 / 15876, 50140 / 3969, 97865 / 63504], nu) * d * a
        + (1 / 3 + nu) * s**3
        + (1 + 2 * nu) * d * a * s**2
        + poly([1, -3, -4], nu) * a**2 * s
        + (1 - 4 * nu) / 3 * d * a**3,
    },
    (3, 2): lambda nu, d, s, a: {
        3: poly([90, -1478, 2515, 3035], nu) / (405 * (1 - 3 * nu) ** 2) * s
        + (2 + 13 * nu) / (9 * (1 - 3 * nu)) * d * a
        + 320 * nu**3 / (81 * (1 - 3 * nu) ** 3) * s**3,
        4: poly([81, -387, 1435, -1997, -2452], nu) / (243 * (1 - 3 * nu) ** 3) * s**2
        + poly([18, -88, -50], nu) / (27 * (1 - 3 * nu) ** 2) * d * a * s
        + poly([1, -9, 12], nu) / (3 * (1 - 3 * nu)) * a**2,
        5: poly([-2208096, 20471053, -70519165, 101706029, -40204523, -11842250], nu)
        * (s / (962280 * (1 - 3 * nu) ** 3))
        + poly([-245344, 1128531, -1514740, 889673], nu) / (106920 * (1 - 3 * nu) ** 2) * d * a
        + 8 * nu * poly([-243, 1269, -5029, 5441, 12022], nu) / (2187 * (1 - 3 * nu) ** 4) * s**3
        + 16 * nu * poly([-9, 46, 38], nu) / (81 * (1 - 3 * nu) ** 3) * d * a * s**2
        - 8 * nu * poly([1, -9, 12], nu) / (9 * (1 - 3 * nu) ** 2) * a**2 * s,
    },
    (4, 4): lambda nu, d, s, a: {
        4: (s + d * a) ** 2 / 2,
        5: poly([-8280, 66284, -176418, 128085, 88650], nu) / (6600 * (1 - 3 * nu) ** 2) * s
        + poly([-8280, 42716, -57990, 8955], nu) / (6600 * (1 - 3 * nu) ** 2) * d * a,
    },
}

# Odd m: the spin terms of f, multiplied through by d.
F_SPIN: SpinTable = {
    (2, 1): lambda nu, d, s, a: {
        3: (61 + 79 / 7 * nu) / 12 * d * s + (61 + 131 / 7 * nu) / 12 * a,
        4: (-3 + nu / 2) * d * s**2 + (-6 + 21 / 2 * nu) * a * s + (-3 - 2 * nu) * d * a**2,
        5: poly([-81 / 16, 1709 / 1008, 613 / 1008], nu) * d * s
        + poly([-81 / 16, 8797 / 1008, -703 / 112], nu) * a
        + 3 / 4 * d * s**3
        + (9 / 4 - 6 * nu) * a * s**2
        + (9 / 4 - 3 * nu) * d * a**2 * s
        + (3 / 4 - 3 * nu) * a**3,
        6: poly([16652, -2633, 1946], nu) / 1008 * d * s**2
        + poly([16652, -39264, 9487], nu) / 504 * a * s
        + poly([16652, -9287, 720], nu) / 1008 * d * a**2,
    },
    (3, 3): lambda nu, d, s, a: {
        4: 3 / 2 * d * s**2 + (3 - 12 * nu) * a * s + (3 / 2 - 6 * nu) * d * a**2,
        5: poly([2 / 3, 11 / 20, 241 / 30], nu) * d * s
        + poly([2 / 3, -593 / 60, 407 / 30], nu) * a,
        6: poly([-7 / 4, -27 / 2, 6], nu) * d * s**2
        + poly([-7 / 2, -1, 44], nu) * a * s
        + poly([-7 / 4, 11 / 2, -12], nu) * d * a**2,
    },
    # From the Taylor-expanded mode of Henry, Marsat and Khalil (2022), as PNpedia lists it.
    (3, 1): lambda nu, d, s, a: {
        4: -5 / 2 * d * s**2 + (-5 + 4 * nu) * a * s + (-5 / 2 - 6 * nu) * d * a**2,
        5: poly([38 / 9, -35 / 12, -5 / 2], nu) * d * s
        + poly([38 / 9, 25 / 36, -931 / 18], nu) * a,
    },
    (4, 3): lambda nu, d, s, a: {
        3: nu * ((2661 - 3143 * nu) * a - 23 * (87 + 23 * nu) * d * s) / (132 * (1 - 2 * nu)),
        4: poly([9, 2, 35], nu) / (6 * (1 - 2 * nu)) * d * s**2
        + poly([18, -108, 137], nu) / (6 * (1 - 2 * nu)) * a * s
        + poly([9, -74, 72], nu) / (6 * (1 - 2 * nu)) * d * a**2,
    },
    (5, 5): lambda nu, d, s, a: {
        4: 5 / 2 * d * s**2 + 5 * (1 - 4 * nu) * a * s + 5 / 2 * (1 - 4 * nu) * d * a**2,
    },
}

# The spin terms of delta, multiplied through by d for odd m.
DELTA_SPIN: SpinTable = {
    (2, 2): lambda nu, d, s, a: {6: -4 / 3 * ((1 - 2 * nu) * s + d * a)},
    (3, 3): lambda nu, d, s, a: {
        6: (-81 / 20 + 593 / 108 * nu) * d * s + (-81 / 20 + 7339 / 540 * nu) * a,
    },
}
