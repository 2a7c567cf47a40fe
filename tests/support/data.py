"""The reference files, and binaries in the form that tests ask for them."""

import csv
from pathlib import Path

import astropy.units as u
import numpy as np
import pytest
from pycbc.waveform import get_fd_waveform, get_fd_waveform_sequence, get_td_waveform

from factorized_spin_pn.theory.bodies import Bodies

ROOT = Path(__file__).parents[2]
DATA = ROOT / "tests" / "data"
NAME = "FactorizedSpinPN"
IMR = "FactorizedSpinIMR"
MODELS = ["calibrated", "pan2011"]

SOURCE = {
    "mass1": 12.0,
    "mass2": 7.0,
    "spin1z": 0.3,
    "spin2z": -0.2,
    "inclination": 0.7,
    "coa_phase": 0.4,
    "distance": 400.0,
}
SOURCE_WITH_UNITS = SOURCE | {
    "mass1": 12 * u.Msun,
    "mass2": 7 * u.Msun,
    "inclination": 0.7 * u.rad,
    "distance": 400 * u.Mpc,
}

# Keywords for td, fd and sequence. Only Lambda makes a star, so these keep SOURCE's total mass.
_COLUMNS = ("mass1", "mass2", "spin1z", "spin2z", "lambda1", "lambda2")
STARS = {
    name: dict(zip(_COLUMNS, row, strict=True))
    for name, row in {
        "two stars": (9.0, 10.0, 0.05, -0.03, 700.0, 400.0),
        "torn star": (14.0, 5.0, 0.7, 0.0, 0.0, 2000.0),
        "whole star": (3.0, 16.0, 0.0, -0.2, 150.0, 0.0),
    }.items()
}
ENDINGS = {"black holes": {}, **STARS, "teukolsky": {"fspn_model": "teukolsky"}}
SIGNALS = {
    "inspiral": {"approximant": NAME},
    **{name: {"approximant": IMR, **binary} for name, binary in ENDINGS.items()},
}
every_signal = pytest.mark.parametrize("signal", SIGNALS.values(), ids=SIGNALS)


def table(name):
    """The rows of a CSV file, with numbers as numbers, and re and im joined as ``value``."""
    with (DATA / name).open() as file:
        rows = list(csv.DictReader(file))
    for row in rows:
        for key in row.keys() - {"resummation", "source"}:
            row[key] = int(row[key]) if key in ("ell", "m") else float(row[key])
        if "re" in row:
            row["value"] = complex(row["re"], row["im"])
    return rows


def bodies(ratio, chi1=0.0, chi2=0.0):
    return Bodies(ratio / (1 + ratio), 1 / (1 + ratio), chi1, chi2)


def td(**changes):
    request = {"approximant": NAME, **SOURCE, "f_lower": 30.0, "delta_t": 1 / 4096}
    return get_td_waveform(**request | changes)


def fd(**changes):
    request = {"approximant": NAME, **SOURCE, "f_lower": 30.0, "delta_f": 1 / 8}
    return get_fd_waveform(**request | changes)


def sequence(points, **changes):
    return get_fd_waveform_sequence(
        **{"approximant": NAME, **SOURCE} | changes, sample_points=points
    )


def arrays(pair):
    return np.array([x.numpy() for x in pair])


def difference(a, b):
    """The greatest difference of two pairs of polarizations, over the peak of the second."""
    a, b = (x if isinstance(x, np.ndarray) else arrays(x) for x in (a, b))
    return abs(a - b).max() / abs(b).max()
