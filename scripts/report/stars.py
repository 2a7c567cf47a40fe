"""Print the tables of docs/neutron_stars.md. The simulation's needs FSPN_EXTERNAL_DATA."""

import os
from pathlib import Path

import numpy as np
from lalsimulation import SimNRTunedTidesMergerFrequency_v3
from pycbc.waveform import get_waveform_end_frequency

from ..references import simulations
from ..references import spectra as references
from ..tables import print_table
from .measures import stars

OURS, NRTIDAL = "FactorizedSpinPN", "IMRPhenomXAS_NRTidalv3"
EXAMPLES = [
    (1.4, 1.4, 0, 800, 800),
    (1.5, 1.3, 0, 300, 700),
    (2.0, 2.0, 0, 30, 30),
    (2.8, 1.4, 0, 0, 500),
    (7.0, 1.4, 0, 0, 500),
    (7.0, 1.4, 0.9, 0, 500),
    (140.0, 1.4, 0, 0, 500),
]


def summary(*samples: np.ndarray | list[float]) -> list[str]:
    """The median and the worst of each."""
    return [f"{x:.1e}" for values in samples for x in np.percentile(values, [50, 100])]


def end_row(mass1: float, mass2: float, spin: float, lambda1: float, lambda2: float) -> list[str]:
    holes = {"approximant": OURS, "mass1": mass1, "mass2": mass2, "spin1z": spin}
    ends = [
        SimNRTunedTidesMergerFrequency_v3(mass1 + mass2, lambda1, lambda2, mass1 / mass2, spin, 0),
        get_waveform_end_frequency(**holes),
        get_waveform_end_frequency(**holes, lambda1=lambda1, lambda2=lambda2),
    ]
    return [f"{mass1:g} + {mass2:g}", f"{spin:g}", f"{lambda1}, {lambda2}"] + [
        f"{x:.0f}" for x in ends
    ]


def print_two_stars() -> None:
    unseen = [references.load(name) for name in references.UNSEEN_STARS.values()]
    rows = [
        [f"{name} with TEOBResumS", *summary(*(references.mismatches(x, name) for x in unseen))]
        for name in ("TaylorF2", NRTIDAL, OURS)
    ]
    between = (
        [
            stars.mismatch(NRTIDAL, references.binary_of(data, row), top)
            for row, top in enumerate(data["frequency"][:, -1])
        ]
        for data in unseen
    )
    header = [x for spins in references.UNSEEN_STARS for x in (f"spins {spins}: median", "worst")]
    print_table(["mismatch of", *header], [*rows, [f"{OURS} with {NRTIDAL}", *summary(*between)]])


def print_mixed() -> None:
    def row(spin: float) -> list[str]:
        binaries = stars.mixed_binaries(100, spin)
        samples = (
            [stars.mismatch("IMRPhenomNSBH", binary | change) for binary in binaries]
            for change in ({}, {"lambda2": 0})
        )
        return [f"±{spin}", *summary(*samples)]

    header = ["black hole's spin", "median", "worst", "both with Λ = 0: median", "worst"]
    print_table(header, map(row, (0.05, 0.5)))


def print_simulation(folder: Path) -> None:
    run, times = simulations.read(folder / stars.SIMULATION), np.array([-500, -200, -100, -50])
    print_table(
        ["model", *(f"{-t} M" for t in times)],
        ([x, *(f"{y:.2f}" for y in stars.dephasing(x, run, times))] for x in (NRTIDAL, OURS)),
    )


if __name__ == "__main__":
    header = ["masses (M☉)", "spin1z", "Λ", "NRTidalv3's fit", "black holes", "our end"]
    print_table(header, (end_row(*example) for example in EXAMPLES))
    print_two_stars()
    print_mixed()
    if external := os.environ.get("FSPN_EXTERNAL_DATA"):
        print_simulation(Path(external))
