"""Print the tables of docs/model.md and draw its figures."""

import argparse
import os
from collections.abc import Iterable
from itertools import product
from pathlib import Path

import astropy.units as u
import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure

import factorized_spin_pn as fspn

from ..references import spectra as references
from ..tables import print_table
from .measures import relativity, transform

OURS = "FactorizedSpinPN"
UNSEEN = {label: references.load(name) for label, name in references.UNSEEN.items()}
UNSEEN_LATE = {label: references.load(name) for label, name in references.UNSEEN_LATE.items()}


def print_mismatches(first: str, models: dict[str, tuple[str, dict]], late: bool = False) -> None:
    def cells(approximant: str, options: dict) -> Iterable[str]:
        for reference in (UNSEEN_LATE if late else UNSEEN).values():
            values = references.mismatches(reference, approximant, late, **options)
            yield from (f"{np.median(values):.1e}", f"{values.max():.1e}")

    header = [first, *(cell for label in UNSEEN for cell in (f"{label}: median", "worst"))]
    print_table(header, ([label, *cells(*model)] for label, model in models.items()))


def draw_map(path: Path) -> None:
    both = {key: np.concatenate([x[key] for x in UNSEEN.values()]) for key in UNSEEN["q 1-10"]}
    mass1, mass2, spin1, spin2 = (both[name] for name in references.PARAMETERS)
    place = mass1 / mass2, (mass1 * spin1 + mass2 * spin2) / (mass1 + mass2)
    figure = Figure(figsize=(11, 3.6), layout="constrained")
    panels = figure.subplots(1, 3, sharey=True)
    for axes, name in zip(panels, (OURS, "IMRPhenomXAS", "TaylorF2"), strict=True):
        colours = references.mismatches(both, name)
        dots = axes.scatter(*place, c=colours, s=12, norm=LogNorm(1e-6, 1), cmap="turbo")
        axes.set(title=name, xscale="log", xlabel="mass ratio")
        axes.set_xticks([1, 2, 5, 10, 20, 40], ["1", "2", "5", "10", "20", "40"])
    panels[0].set_ylabel(r"$\chi_\mathrm{eff}$")
    figure.colorbar(dots, ax=panels, label="mismatch with SEOBNRv5HM")
    figure.savefig(path, dpi=90)


def snr_share(name: str, total: float, ratio: float, spin: float) -> float:
    """The match with the whole of IMRPhenomXAS, at the same parameters."""
    try:
        results = fspn.compare(
            approximant=name,
            against="IMRPhenomXAS",
            mass1=total * ratio / (1 + ratio) * u.Msun,
            mass2=total / (1 + ratio) * u.Msun,
            spin1z=spin,
            spin2z=spin,
            f_lower=20 * u.Hz,
            f_upper=2048 * u.Hz,
        )
    except fspn.NoWaveformError:
        return 0.0
    return 1 - results["IMRPhenomXAS"].mismatch


def draw_snr_share(path: Path) -> None:
    masses, listed = np.geomspace(4, 150, 30), (10, 20, 30, 50, 100)
    figure, rows = Figure(figsize=(11, 3.4), layout="constrained"), []
    panels = figure.subplots(1, 3, sharey=True)
    for axes, (ratio, spin) in zip(panels, [(1, 0), (4, 0.6), (4, -0.6)], strict=True):
        label = f"mass ratio {ratio}, spins {spin}"
        for name in (OURS, "TaylorF2"):
            axes.plot(masses, [100 * snr_share(name, m, ratio, spin) for m in masses], label=name)
            rows.append([label, name, *(f"{snr_share(name, m, ratio, spin):.0%}" for m in listed)])
        axes.set(title=label, xscale="log", xlabel=r"total mass ($M_\odot$)", ylim=(0, 102))
        axes.set_xticks([5, *listed], map(str, [5, *listed]))
        axes.grid(alpha=0.3)
    panels[0].set_ylabel("share of the SNR (%)")
    panels[0].legend()
    figure.savefig(path, dpi=90)
    print_table(["binary", "model", *(f"{m} M☉" for m in listed)], rows)


def print_relativity(folder: Path) -> None:
    modes, speeds = [(2, 2), (2, 1), (3, 3), (4, 4)], np.array([0.34, 6**-0.5])
    rows = []
    for path in sorted(folder.glob("*.npz")):
        run = relativity.Simulation(path)
        cells = [f"{run.amplitude_error(x):+.2%}" if x in run.modes else "" for x in modes]
        cells += [f"{run.phase_error(x):+.3f}" if x in run.modes else "" for x in modes[1:]]
        rows.append([path.stem, *cells, *(f"{x:+.3f}" for x in run.dephasing(speeds))])
    header = [f"A{ell}{m}" for ell, m in modes] + [f"φ{ell}{m}" for ell, m in modes[1:]]
    print_table(["data", *header, "Δφ at v = 0.34", "at 0.408"], rows)


def print_transform() -> None:
    tops, rows = {"to ISCO/2": 0.5, "to ISCO": 1, "whole signal": 8}, []
    binaries = [(4, 3, 0), (3, 15, 0.5), (12, 7, 0), (25, 5, -0.5), (15, 15, -0.9)]
    for (mass1, mass2, spin), model in product(binaries, ["calibrated", "pan2011"]):
        binary = {"mass1": mass1, "mass2": mass2, "spin1z": spin, "spin2z": spin}
        binary |= {"inclination": 1.0, "fspn_model": model}
        results = (transform.against_fft(binary, 25.0, top)[0] for top in tops.values())
        cells = (f"{mismatch:.0e}, {norm:+.2%}" for mismatch, norm in results)
        rows.append([f"{mass1}+{mass2} M☉, spins {spin}", model, *cells])
    print_table(["binary", "model", *tops], rows)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--output", type=Path, default=Path("docs/figures"))
    parser.add_argument("--external", type=Path, default=os.environ.get("FSPN_EXTERNAL_DATA"))
    arguments = parser.parse_args()

    compared = {name: (name, {}) for name in ("TaylorF2", "IMRPhenomXAS")}
    compared |= {f"ours, `{x}`": (OURS, {"fspn_model": x}) for x in ("pan2011", "calibrated")}
    print_mismatches("model", compared)
    print_mismatches("to our end", {x: (x, {}) for x in ("IMRPhenomXAS", OURS)}, late=True)
    names = ("fspn_model", "fspn_kerr_spin", "fspn_resummation")
    choices = product(["pan2011", "calibrated"], ["q0", "qS"], ["f", "rho", "rho_f"])
    print_mismatches(
        "options", {", ".join(x): (OURS, dict(zip(names, x, strict=True))) for x in choices}
    )
    draw_map(arguments.output / "accuracy_map.png")
    draw_snr_share(arguments.output / "accuracy_snr.png")
    print_transform()
    if arguments.external:
        print_relativity(arguments.external / "nr")
    else:
        print("No table of numerical relativity: give --external or set FSPN_EXTERNAL_DATA.")
