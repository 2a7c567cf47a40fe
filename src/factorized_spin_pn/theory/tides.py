"""The published terms of matter: adiabatic tides, and spin-induced quadrupoles beyond Kerr's.

Each table is what body 1 adds, as a function of its mass fraction x. ``poly`` is a polynomial with
its constant term first.
"""

from collections.abc import Callable
from typing import Generic, NamedTuple, TypeAlias, TypeVar

from .bodies import Bodies
from .series import Mode, Real, Terms
from .series import evaluate as poly
from .universal import octupolar_tide

Table: TypeAlias = Callable[[Real], Terms]
T = TypeVar("T")


class Effects(NamedTuple, Generic[T]):
    """One entry for each way in which a star differs from a black hole."""

    quadrupole: T
    tide: T
    octupolar_tide: T


def strengths(bodies: Bodies) -> Effects[Real]:
    """What multiplies the tables of body 1."""
    x = bodies.x1
    return Effects(
        quadrupole=bodies.dquad_mon1 * (x * bodies.chi1) ** 2,
        tide=bodies.lambda1 * x**4,
        octupolar_tide=octupolar_tide(bodies.lambda1) * x**6,
    )


# A_matter, by power of u. The tides have the values in TEOBResumS, after Damour and Nagar (2010).
# The quadrupole gives the 3PN binding energy that PNpedia lists.
RADIAL = Effects[Table](
    quadrupole=lambda x: {3: -1, 4: -2 * x},
    tide=lambda x: {
        6: -3 * (1 - x),
        7: -3 * (1 - x) * (5 / 2 * x),
        8: -3 * (1 - x) * poly([3, 1 / 8, 337 / 28], x),
    },
    octupolar_tide=lambda x: {
        8: -15 * (1 - x),
        9: -15 * (1 - x) * poly([-2, 15 / 2], x),
        10: -15 * (1 - x) * poly([8 / 3, -311 / 24, 110 / 3], x),
    },
)

# What is added to c f, by power of v. With the source and the tail, these give the Taylor-expanded
# modes that PNpedia lists: for tides, those of arXiv:2412.14249v2.
MODES = Effects[dict[Mode, Table]](
    quadrupole={
        (2, 2): lambda x: {4: 1, 6: poly([-43 / 21, 89 / 21, -34 / 21], x)},
        (2, 1): lambda x: {4: poly([3 / 2, -1], x)},
        (3, 3): lambda x: {4: poly([3 / 2, -3], x)},
        (3, 2): lambda x: {4: poly([3, -5, 3], x)},
        (3, 1): lambda x: {4: poly([11 / 2, -3], x)},
        (4, 4): lambda x: {4: poly([2, -6, 6], x)},
        (4, 2): lambda x: {4: poly([8, -12, 6], x)},
    },
    tide={
        (2, 2): lambda x: {
            10: poly([9, -6], x),
            12: poly([-101 / 7, 83 / 2, -170 / 7, 45 / 14], x),
            14: poly([-419 / 21, 2491 / 168, 2363 / 28, -523 / 12, -2567 / 168, 137 / 21], x),
        },
        (2, 1): lambda x: {
            10: poly([15 / 2, -27 / 2, 6], x),
            12: poly([-15 / 2, 157 / 7, -53 / 4, -331 / 28, 71 / 7], x),
        },
        (3, 3): lambda x: {
            10: poly([18, -36, 18], x),
            12: poly([-117 / 2, 192, -216, 195 / 2, -15], x),
        },
        (3, 2): lambda x: {10: poly([18, -48, 48, -18], x)},
        (3, 1): lambda x: {
            10: poly([18, -36, 18], x),
            12: poly([3 / 2, -4, 68, -261 / 2, 65], x),
        },
        (4, 4): lambda x: {10: poly([30, -84, 90, -36], x)},
        (4, 2): lambda x: {10: poly([30, -84, 90, -36], x)},
    },
    octupolar_tide={(2, 2): lambda x: {14: 40 * (1 - x)}},
)


def radial_terms(bodies: Bodies) -> list[Terms]:
    """What body 1 adds to the radial potential."""
    pairs = zip(strengths(bodies), RADIAL, strict=True)
    return [_scaled(table(bodies.x1), strength) for strength, table in pairs]


def mode_terms(bodies: Bodies, mode: Mode) -> list[Terms]:
    """What body 1 adds to c f."""
    pairs = zip(strengths(bodies), MODES, strict=True)
    return [_scaled(table[mode](bodies.x1), strength) for strength, table in pairs if mode in table]


def tidal_correction(bodies: Bodies, omega: Real) -> Real:
    """The relative correction of both tides to dOmega/dt, at its leading order, 5PN."""
    both = sum((12 - 11 * b.x1) * strengths(b).tide for b in (bodies, bodies.exchanged))
    return 6 * both * omega ** (10 / 3)


def _scaled(terms: Terms, factor: Real) -> Terms:
    return {k: factor * c for k, c in terms.items()}
