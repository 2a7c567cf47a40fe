"""Print the tables of docs/neutron_stars.md. Those of simulations need FSPN_EXTERNAL_DATA."""

import os
from pathlib import Path

import numpy as np

from factorized_spin_pn.merger.cutoff import nsbh_remnant
from factorized_spin_pn.merger.matter_fit import FITTED_ENDING
from factorized_spin_pn.merger.remnant import remnant

from ..references import sacra, spectra
from ..tables import print_table
from .measures import endings, stars, transform

OURS, NRTIDAL = "FactorizedSpinIMR", "IMRPhenomXAS_NRTidalv3"


def summary(*samples: np.ndarray | list[float]) -> list[str]:
    """The median and the worst of each."""
    return ["{:.1e} / {:.1e}".format(*np.percentile(values, [50, 100])) for values in samples]


def print_bns() -> None:
    unseen = [spectra.load(name) for name in spectra.UNSEEN_STARS.values()]

    def row(label: str, name: str, **options: str) -> list[str]:
        values = (spectra.mismatches(x, name, **options) for x in unseen)
        return [f"{label} with TEOBResumS", *summary(*values)]

    rows = [row(name, name) for name in (OURS, "FactorizedSpinPN", NRTIDAL)]
    rows.insert(1, row(f"{OURS} (`teukolsky`)", OURS, fspn_model="teukolsky"))
    between = (
        [
            stars.mismatch(OURS, NRTIDAL, spectra.binary_of(data, k), top)
            for k, top in enumerate(data["frequency"][:, -1])
        ]
        for data in unseen
    )
    header = [f"spins {spins}" for spins in spectra.UNSEEN_STARS]
    print_table(["mismatch of", *header], [*rows, [f"{OURS} with {NRTIDAL}", *summary(*between)]])


def print_fisher() -> None:
    tops = (1024, 1400, 2048)
    ratios = [stars.lambda_error(OURS, top) / stars.lambda_error(NRTIDAL, top) for top in tops]
    row = ["error on Λ, over NRTidalv3's", *(f"{x:.2f}" for x in ratios)]
    print_table(["top of the band", *(f"{top} Hz" for top in tops)], [row])


def print_nsbh() -> None:
    def row(spins: str, name: str) -> list[str]:
        reference = spectra.load(name)
        ratios = endings.where_disrupted(reference)
        disrupted = f"{np.sum(ratios < 0.4)} of {len(ratios)}"
        return [spins, *summary(*endings.nsbh_mismatches(reference)), disrupted]

    header = [*(f"ours with {name}" for name in endings.PEERS), "those two", "disrupted"]
    print_table(["spins", *header], [row(*pair) for pair in endings.UNSEEN.items()])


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

    bbh = runs._replace(bodies=runs.bodies.without_matter)

    def row(label: str, hole: tuple, binaries: sacra.Runs) -> list[str]:
        errors = *np.subtract(hole, (runs.mass, runs.spin)), endings.luminosity_errors(binaries)
        return [
            label,
            *(f"{np.nanmean(x**2) ** 0.5:.3f} / {np.nanmax(abs(x)):.3f}" for x in errors),
        ]

    rows = [
        row("ours", nsbh_remnant(runs.bodies, FITTED_ENDING), runs),
        row("a BBH", remnant(runs.bodies), bbh),
    ]
    print_table(["rms / worst", "final mass", "final spin", "log of peak luminosity"], rows)


if __name__ == "__main__":
    print_bns()
    print_fisher()
    print_nsbh()
    domains = (transform.stars_against_fft(40, **x) for x in ({}, {"mode_array": "21"}))
    print_table(["the two domains", "(2,1) alone"], [summary(*domains)])
    if external := os.environ.get("FSPN_EXTERNAL_DATA"):
        print_simulations(Path(external))
        print_remnants(Path(external))
