"""The parts of one merger's spectrum at 300 frequencies, beside LAL's modes."""

from functools import partial

import astropy.units as u
import numpy as np

import factorized_spin_pn as fspn

from ..tables import print_table
from . import direct
from .timing import SOURCE, median_seconds, milliseconds

FREQUENCIES = np.geomspace(20, 1024, 300) * u.Hz
MASSES = {"36+29 M☉": {"mass1": 36.0, "mass2": 29.0}, "12+7 M☉": {"mass1": 12.0, "mass2": 7.0}}


def spectrum(mass1: float, mass2: float) -> fspn.Spectrum:
    masses = {"mass1": mass1 * u.Msun, "mass2": mass2 * u.Msun}
    return fspn.spectrum(**masses, **SOURCE, frequencies=FREQUENCIES, merger=True)


def with_modes(**masses: float) -> list:
    return list(spectrum(**masses).modes.values())


def with_harmonics(**masses: float) -> list:
    return [(x.plus, x.cross, x.times) for x in spectrum(**masses).harmonics.values()]


def print_modes(seconds: float) -> None:
    peer = partial(direct.modes, f=direct.vector(FREQUENCIES.value))

    def cells(masses: dict[str, float]) -> list[str]:
        calls = [partial(call, **masses) for call in (spectrum, with_modes, with_harmonics, peer)]
        return [milliseconds(x) for x in median_seconds(calls, seconds)]

    header = [
        "merger",
        "spectrum",
        "and seven modes",
        "and harmonics, times",
        "IMRPhenomXHM's five",
    ]
    print_table(header, ([label, *cells(masses)] for label, masses in MASSES.items()))
