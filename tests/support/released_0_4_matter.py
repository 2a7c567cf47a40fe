"""Mergers with matter, as version 0.4 corrected them. Run under it, this file stores what it gave:

PYTHONPATH=tests python -m support.released_0_4_matter tests/data/released_0.4_matter.npz
"""

import sys

import astropy.units as u
import numpy as np

import factorized_spin_pn as fspn

from .released_0_2 import IMR, through_pycbc
from .released_0_3 import BNS, parts

NAMES = ("mass1", "mass2", "spin1z", "spin2z", "lambda1", "lambda2", "dquad_mon1")
# Each has the values of NAMES, its lowest frequency and its sample rate.
SIGNALS = {
    "BNS": ((1.5, 1.3, 0.05, -0.02, 300, 700, 0), 100, 16384),
    "BNS, unequal": ((1.2, 1.9, 0.2, 0.3, 1500, 80, 0), 100, 8192),
    "BNS, subsolar": ((0.8, 0.6, 0, 0, 2e4, 1e5, 0), 200, 8192),
    "NSBH, plunge": ((14, 1.4, 0.7, 0, 0, 300, 0), 30, 8192),
    "NSBH, partly disrupted": ((5, 1.4, 0.3, 0, 0, 600, 0), 50, 16384),
    "NSBH, disrupted": ((4.05, 1.35, 0.9, 0, 0, 800, 0), 50, 16384),
    "quadrupole": ((40, 8, 0.9, 0, 0, 0, 3), 15, 4096),
}


def remnants():
    masses = {"mass1": [3, 5, 14] * u.Msun, "mass2": 1.4 * u.Msun}
    hole = fspn.remnant(**masses, spin1z=[[-0.5], [0.9]], lambda2=800)
    yield "mass", hole.mass.value
    yield "spin", hole.spin


def groups():
    """Lazy groups of (label, value), by name."""
    result = {
        name: through_pycbc(IMR | dict(zip(NAMES, values, strict=True)), *rest)
        for name, (values, *rest) in SIGNALS.items()
    }
    return result | {"parts": parts(BNS | {"merger": True}, (100, 3000)), "remnants": remnants()}


if __name__ == "__main__":
    values = {f"{name}: {label}": x for name, group in groups().items() for label, x in group}
    np.savez_compressed(sys.argv[1], **values)
