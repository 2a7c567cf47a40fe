"""Print the tables of docs/merger.md."""

import argparse
import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from factorized_spin_pn.merger.model import MODES

from ..references.remnants import Catalogue
from ..references.ringdowns import Ringdowns
from ..references.simulations import Simulation, read_all
from ..tables import print_table
from .measures import modes, signals
from .measures.transform import merger_against_fft

MODE_NAMES = ["({},{})".format(*mode) for mode in MODES]


def print_mismatches(sets: dict[str, list[Simulation]]) -> None:
    def cells(references: list[Simulation]) -> Iterator[str]:
        for all_modes, peer in (False, "IMRPhenomXAS"), (True, "IMRPhenomXHM"):
            for approximant in signals.OURS, peer:
                if all_modes and len(references[0].envelopes) == 1:
                    yield ""
                else:
                    values = signals.mismatches(references, approximant, all_modes)
                    yield f"{np.median(values):.1e} / {values.max():.1e}"

    header = ["reference", "binaries", "(2,2): ours", "XAS", "all modes: ours", "XHM"]
    print_table(header, ([name, str(len(each)), *cells(each)] for name, each in sets.items()))


def print_without_55(surrogates: list[Simulation]) -> None:
    values = signals.mismatches(surrogates, signals.OURS, True, mode_array=list(MODES[:-1]))
    print(f"NRSur7dq2, and ours without (5,5): {np.median(values):.1e} / {values.max():.1e}\n")


def print_modes(runs: dict[str, Simulation]) -> None:
    def cells(run: Simulation) -> list[str]:
        errors = signals.mode_errors(run)
        return [f"{errors[mode]:.1%}" if mode in errors else "" for mode in MODES]

    print_table(["run", *MODE_NAMES], ([name, *cells(run)] for name, run in runs.items()))


def print_ringdowns(external: Path) -> None:
    def row(model: str) -> list[str]:
        errors = modes.ringdown_errors(Ringdowns.read(external).unseen(), model)
        return [
            model,
            *(_shares(np.percentile(errors[x], [50, 90])) if x in errors else "" for x in MODES),
        ]

    print_table(["model", *MODE_NAMES], map(row, modes.MODELS))


def print_plunges() -> None:
    """LAL's model stops at a mass ratio of 200."""

    def rows(model: str, ratio: float) -> Iterator[list[str]]:
        runs = [x for x in read_all(modes.PLUNGES) if x.mass_ratio == ratio]
        delays, *parts = zip(*(modes.plunge_errors(x, model) for x in runs), strict=True)
        for name, errors in zip(("plunge", "ringdown"), parts, strict=True):
            values = {x: [each[x] for each in errors] for x in errors[0]}
            cells = (
                _shares(np.percentile(values[x], [50, 100])) if x in values else "" for x in MODES
            )
            yield [model, str(ratio), name, *cells, f"{max(map(abs, delays)):.0f} M"]

    cases = ("teukolsky", 1000), ("teukolsky", 100), ("IMRPhenomTPHM", 100)
    header = ["model", "q", "part", *MODE_NAMES, "worst delay"]
    print_table(header, (row for case in cases for row in rows(*case)))


def print_departures() -> None:
    x = np.random.default_rng(1).uniform(size=(3, 200))
    binaries = zip(4 * 250 ** x[0], *0.92 * np.cos(np.pi * x[1:]), strict=True)
    found = [modes.departures(binary, "teukolsky") for binary in binaries]
    print(
        "Worst departures from the inspiral:",
        *(f"{max(y[x] for y in found):.0%}" for x in MODES),
        "\n",
    )


def print_recoils(external: Path) -> None:
    runs = Catalogue.read(external, "sxs")
    for model in "calibrated", "IMRPhenomTPHM":
        ours, theirs = modes.recoils(runs, model)
        rms, worst = np.sqrt(np.mean((ours - theirs) ** 2)), abs(ours - theirs).max()
        ratio = np.median((ours / theirs)[theirs > 30])
        print(f"Recoil of {model}: rms {rms:.0f}, worst {worst:.0f} km/s, median ratio {ratio:.2f}")
    print(f"{len(theirs)} runs recoil with up to {theirs.max():.0f} km/s\n")


def _shares(values: np.ndarray) -> str:
    return " / ".join(f"{100 * x:.1f}" if x < 0.0995 else f"{100 * x:.0f}" for x in values)


def print_remnants(external: Path) -> None:
    def cells(runs: Catalogue) -> list[str]:
        spreads = [f"{np.sqrt(np.mean(x**2)):.1e} / {abs(x).max():.1e}" for x in runs.errors()]
        return [str(len(runs.rows)), *spreads]

    sets = {"SXS": Catalogue.read(external, "sxs").unseen(), "RIT": Catalogue.read(external, "rit")}
    print_table(["catalogue", "runs", "mass", "spin"], ([x, *cells(sets[x])] for x in sets))


def print_two_domains() -> None:
    uniform = np.random.default_rng(0).uniform

    def mismatch(least: float, greatest: float) -> float:
        ratio, total = np.exp(uniform(np.log([least, 20]), np.log([greatest, 500])))
        binary = {"mass1": total * ratio / (1 + ratio), "mass2": total / (1 + ratio)}
        binary |= {name: np.clip(uniform(-1.1, 1.1), -1, 1) for name in ("spin1z", "spin2z")}
        binary |= {"inclination": np.arccos(uniform(-1, 1)), "coa_phase": uniform(0, 2 * np.pi)}
        return merger_against_fft(binary)[0][0]

    def cells(least: float, greatest: float) -> list[str]:
        values = [mismatch(least, greatest) for _ in range(40)]
        return [f"{least}-{greatest}", f"{np.median(values):.1e}", f"{max(values):.1e}"]

    print_table(["q", "median", "worst"], (cells(*x) for x in [(1, 10), (10, 100), (100, 1000)]))


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--external", type=Path, default=os.environ.get("FSPN_EXTERNAL_DATA"))
    folder = parser.parse_args().external
    if folder:
        relativity = signals.unseen_relativity(folder)
        print_mismatches(relativity)
        print_without_55(relativity["NRSur7dq2"])
        print_modes(signals.unseen_runs(folder))
        print_ringdowns(folder)
        print_recoils(folder)
        print_remnants(folder)
    else:
        print("No tables of numerical relativity: give --external or set FSPN_EXTERNAL_DATA.\n")
    print_plunges()
    print_departures()
    print_mismatches({label: read_all(path) for label, path in signals.UNSEEN.items()})
    print_two_domains()
