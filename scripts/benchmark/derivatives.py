"""What a derivative costs, in spectra."""

from collections.abc import Iterator
from functools import partial

import astropy.units as u
import numpy as np

import factorized_spin_pn as fspn

from ..tables import print_table
from .timing import SOURCE, median_seconds

INTRINSIC = ["chirp_mass", "mass_ratio", "spin1z", "spin2z"]
EXTRINSIC = ["distance", "inclination", "coa_phase", "long_asc_nodes"]
TIDES = {"lambda1": 300, "lambda2": 600}
CASES = {
    "merger, 36+29 M☉ from 10 Hz": (36, 29, 10, 1024, {"merger": True}),
    "the same, (2,2)": (36, 29, 10, 1024, {"merger": True, "mode_array": 22}),
    "BNS, 1.5+1.3 M☉ from 3 Hz": (1.5, 1.3, 3, 2048, TIDES),
    "teukolsky, 10⁶+10 M☉ from 4 mHz": (1e6, 10, 4e-3, 2e-2, {"model": "teukolsky"}),
    "its (2,2)": (1e6, 10, 4e-3, 2e-2, {"model": "teukolsky", "mode_array": 22}),
}
SIZES = [(1, 300), (1, 100_000), (1000, 300)]
"""Binaries, and frequencies."""


def print_derivatives(seconds: float) -> None:
    def rows() -> Iterator[list[str]]:
        for label, (mass1, mass2, low, high, options) in CASES.items():
            intrinsic = INTRINSIC + [name for name in options if name in TIDES]
            lists = [intrinsic + EXTRINSIC, intrinsic, ["chirp_mass"], ["spin1z"]]
            for count, size in SIZES:
                masses = np.linspace(1, 1.1, count).squeeze() * mass1 * u.Msun
                request = {"mass1": masses, "mass2": mass2 * u.Msun, **SOURCE, **options}
                request["frequencies"] = np.geomspace(low, high, size) * u.Hz
                calls = [partial(fspn.derivatives, by=by, **request) for by in lists]
                one, *times = median_seconds([partial(fspn.spectrum, **request), *calls], seconds)
                costs = np.divide(times, [one * len(by) for by in lists])
                yield [label, f"{count} at {size}", *(f"{cost:.1f}" for cost in costs)]

    header = ["case", "binaries at frequencies", "all", "intrinsic", "chirp mass", "a spin"]
    print_table(header, rows())
