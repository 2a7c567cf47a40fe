"""`teukolsky` as version 0.4 corrected it. Run under that version, this file stores what it gave:

PYTHONPATH=tests python -m support.released_0_4_teukolsky tests/data/released_0.4_teukolsky.npz
"""

import sys

import astropy.units as u
import numpy as np

from .released_0_2 import IMR, PN, through_pycbc
from .released_0_3 import parts

MODEL = {"fspn_model": "teukolsky"}
# Each has a request, its lowest frequency and its sample rate.
SIGNALS = {
    "equal": (PN | {"mass1": 10.0, "mass2": 10.0, "spin1z": 0.8, "spin2z": -0.3}, 25, 4096),
    "exchanged": (PN | {"mass1": 3.0, "mass2": 30.0, "spin1z": -0.6, "spin2z": 0.95}, 25, 4096),
    "q0": (PN | {"mass1": 20.0, "mass2": 5.0, "spin1z": -0.9, "fspn_kerr_spin": "q0"}, 25, 4096),
    "merger": (IMR | {"mass1": 36.0, "mass2": 29.0, "spin1z": 0.3, "spin2z": -0.2}, 15, 4096),
    "merger, 40": (IMR | {"mass1": 120.0, "mass2": 3.0, "spin1z": 0.7, "spin2z": 1.0}, 15, 4096),
    "merger, 500": (IMR | {"mass1": 500.0, "mass2": 1.0, "spin1z": 0.99}, 10, 2048),
}
# Each has a mass ratio, two spins and a band in hertz.
EMRIS = {
    "EMRI": (1e4, 0, 0, (1e-3, 8e-3)),
    "EMRI, retrograde": (1e3, -0.9, 0.5, (1e-3, 5e-3)),
    "EMRI, prograde": (1e5, 0.9, -0.9, (4e-3, 3e-2)),
    "EMRI, fastest": (1e4, 0.99, 0.9, (4e-3, 5e-2)),
}


def emri(ratio, spin1z, spin2z, band):
    request = {"mass1": 1e6 * u.Msun, "mass2": 1e6 / ratio * u.Msun, "model": "teukolsky"}
    return parts(request | {"spin1z": spin1z, "spin2z": spin2z, "f_ref": band[0] * u.Hz}, band)


def groups():
    """Lazy groups of (label, value), by name."""
    result = {name: through_pycbc(x | MODEL, *rest) for name, (x, *rest) in SIGNALS.items()}
    return result | {name: emri(*case) for name, case in EMRIS.items()}


if __name__ == "__main__":
    values = {f"{name}: {label}": x for name, group in groups().items() for label, x in group}
    np.savez_compressed(sys.argv[1], **values)
