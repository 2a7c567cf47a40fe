"""Print the tables of docs/neutron_stars.md. Those of simulations need FSPN_EXTERNAL_DATA."""

import os
from pathlib import Path

import numpy as np

from factorized_spin_pn.merger.remnant import remnant
from factorized_spin_pn.merger.stars import star_remnant

from ..references import sacra, spectra
from ..tables import print_table
from .measures import endings, stars, transform

OURS, NRTIDAL = "FactorizedSpinIMR", "IMRPhenomXAS_NRTidalv3"


def summary(*samples: np.ndarray | list[float]) -> list[str]:
    """The median and the worst of each."""
    return ["{:.1e} / {:.1e}".format(*np.percentile(values, [50, 100])) for values in samples]


def print_two_stars() -> None:
    unseen = [spectra.load(name) for name in spectra.UNSEEN_STARS.values()]
    rows = [
        [f"{name} with TEOBResumS", *summary(*(spectra.mismatches(x, name) for x in unseen))]
        for name in (OURS, "FactorizedSpinPN", NRTIDAL)
    ]
    between = (
        [
            stars.mismatch(OURS, NRTIDAL, spectra.binary_of(data, row), top)
            for row, top in enumerate(data["frequency"][:, -1])
        ]
        for data in unseen
    )
    header = [f"spins {spins}" for spins in spectra.UNSEEN_STARS]
    print_table(["mismatch of", *header], [*rows, [f"{OURS} with {NRTIDAL}", *summary(*between)]])


def print_mixed() -> None:
    header = [*(f"ours with {name}" for name in endings.PEERS), "those two"]
    print_table(header, [summary(*endings.hole_and_star(spectra.load(endings.UNSEEN)))])


def print_simulations(external: Path) -> None:
    def row(name: str) -> list[str]:
        run = endings.simulation(external, name)
        ours = endings.like(run)
        errors = [f"{x(ours) / x(run) - 1:+.1%}" for x in (endings.amplitude, endings.frequency)]
        models = [ours, stars.as_simulation(NRTIDAL, run)] if run.lambda1 else [ours]
        phases = [f"{endings.dephasing(x, run, np.zeros(1))[0]:.2f}" for x in models]
        return [name, *errors, *phases, ""][:5]

    header = ["run", "amplitude", "frequency", "phase (rad)", "NRTidalv3's"]
    print_table(header, map(row, endings.SIMULATIONS))


def print_remnants(external: Path) -> None:
    runs = sacra.read(external, fitted=False)

    def row(label: str, hole: tuple, binaries: list) -> list[str]:
        luminosity = [endings.luminosity(endings.signal(x, 1)) for x in binaries]
        errors = *np.subtract(hole, (runs.mass, runs.spin)), np.log(luminosity / runs.luminosity)
        return [
            label,
            *(f"{np.nanmean(x**2) ** 0.5:.3f} / {np.nanmax(abs(x)):.3f}" for x in errors),
        ]

    rows = [
        row("ours", star_remnant(runs.bodies), runs.each()),
        row("two holes", remnant(runs.bodies), [x.without_matter for x in runs.each()]),
    ]
    print_table(["rms / worst", "mass", "spin", "log of peak luminosity"], rows)


if __name__ == "__main__":
    print_two_stars()
    print_mixed()
    print_table(["the two domains"], [summary(transform.stars_against_fft(40))])
    if external := os.environ.get("FSPN_EXTERNAL_DATA"):
        print_simulations(Path(external))
        print_remnants(Path(external))
