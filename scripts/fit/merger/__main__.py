"""Fit the merger, and write tables like those of merger/fitted to a folder.

It needs pyseobnr (see make_seobnr.py), NRSur7dq2 and other people's data. The references are made
from seeds and kept in the cache. No file of tests/data is read.
"""

import argparse
import os
from dataclasses import replace
from pathlib import Path

import numpy as np

from factorized_spin_pn.merger.table import Table
from factorized_spin_pn.merger.tables import PlungeTables, Tables, table_name, tables_of

from ...references.ringdowns import Ringdowns
from ...references.simulations import Simulation, column_of, nonspinning
from . import comparable, final_state, higher_modes, lessons, small_body
from .hybrids import Plunge
from .output import write
from .references import (
    EXTREME,
    aligned,
    corners,
    scattered,
    seobnr,
    stored,
    stored_plunges,
    surrogate,
)

MODEL_BINARIES = {
    "seobnr_near": scattered(1, 500, (1, 12), EXTREME, crowded=True),
    "seobnr_wide": scattered(2, 400, (8, 100), EXTREME, crowded=True),
    "seobnr_far": scattered(3, 150, (100, 1000), EXTREME, crowded=True),
    "seobnr_corners": corners(),
    "seobnr_aligned": aligned(scattered(5, 450, (1.8, 14), 0.9), 0.1),
}
SURROGATE_BINARIES = scattered(4, 200, (1, 2), 0.8)


class Fit:
    """Each stage writes its tables, and goes on with them as they read back."""

    def __init__(self, cache: Path, output: Path, external: Path) -> None:
        self._cache, self._output, self._external = cache, output, external
        self._surrogates = stored(cache / "surrogate.npz", surrogate, SURROGATE_BINARIES)
        self._plunges = [Plunge(run) for run in stored_plunges(cache / "plunges.npz")]

    def final_state(self) -> None:
        """The other stages read the released tables of these."""
        self._write("remnant", final_state.fit_remnant(self._external), "remnant.remnant", 6)
        table = final_state.fit_quasinormal(self._cache)
        self._write("quasinormal", table, "ringdown.quasinormal", 8)

    def comparable(self, tables: Tables) -> Tables:
        model = [run for name in MODEL_BINARIES for run in self._seobnr(name)]
        simulations = nonspinning(self._external, fitted=True)
        join = self._write("join", comparable.fit_join(model), "terms.comparable", 6)
        others = np.repeat([0.5, 20], [len(self._surrogates), len(simulations)])
        importance = np.append(comparable.seobnr_importance(column_of(model)), others)
        references = model + self._surrogates + simulations
        phase, mode22 = comparable.fit_shape(references, importance, replace(tables, join=join))
        phase = self._write("phase", phase, "terms.comparable", 5)
        return Tables(join, phase, self._write("mode22", mode22, "terms.comparable", 5), {})

    def small_body(self, tables: Tables) -> PlungeTables:
        join = self._write("plunge_join", small_body.fit_join(self._plunges), "terms.plunge", 6)
        both = PlungeTables(tables.join, tables.phase, tables.mode22, {}, join, small_body.untried)
        plunge = small_body.fit_shape(self._plunges, both)
        return replace(both, plunge=self._write("plunge", plunge, "terms.plunge", 5))

    def higher_modes(self, tables: Tables, teukolsky: PlungeTables) -> None:
        """Each source is given with the relative error that we take it to have."""
        known = [
            lessons.inspiral(
                "teukolsky", scattered(6, 400, (1, 1000), 0.99, True), teukolsky, 0.08
            ),
            lessons.inspiral("calibrated", scattered(7, 100, (1, 20), 0.99, True), tables, 0.16),
            lessons.plunges(self._plunges, small_body.alone(teukolsky), 0.03, error_per_nu=2),
            lessons.mergers(self._surrogates, tables, 0.16),
            lessons.peak_amplitudes(self._seobnr("seobnr_near"), tables, 0.3),
        ]
        ringdowns = lessons.ringdowns(Ringdowns.read(self._external).fitted(), tables, 0.03)
        for with_ringdowns in False, True:
            some = known + [ringdowns] * with_ringdowns
            odd = {mode: higher_modes.fit_mode(mode, some) for mode in [(2, 1), (3, 3)]}
            ringdowns = lessons.with_signs(ringdowns, replace(tables, higher=odd))

        known.append(ringdowns)
        higher = {mode: higher_modes.fit_mode(mode, known) for mode in lessons.HIGHER[:-1]}
        binaries = scattered(8, 200, (1, 30), 0.99, True)
        known.append(lessons.product_rule(binaries, replace(teukolsky, higher=higher), 0.1))
        higher[5, 5] = higher_modes.fit_mode((5, 5), known)
        for mode, table in higher.items():
            self._write(table_name(mode), table, "terms.higher", 5)

    def _seobnr(self, name: str) -> list[Simulation]:
        return stored(self._cache / f"{name}.npz", seobnr, MODEL_BINARIES[name])

    def _write(self, name: str, table: Table, variables: str, digits: int) -> Table:
        return write(self._output / f"{name}.txt", table, f"{variables}_variables", digits)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cache", type=Path, help="a folder for the references")
    parser.add_argument("output", type=Path, help="a folder for the tables")
    parser.add_argument("--external", type=Path, default=os.environ.get("FSPN_EXTERNAL_DATA"))
    parser.add_argument(
        "--all",
        action="store_true",
        help="also fit the remnant, the quasinormal frequencies (with the qnm package) and the "
        "(2, 2) mode of comparable masses, in place of reading their released tables",
    )
    arguments = parser.parse_args()
    if arguments.external is None:
        parser.error("give --external or set FSPN_EXTERNAL_DATA")
    for folder in arguments.cache, arguments.output:
        folder.mkdir(parents=True, exist_ok=True)

    fit = Fit(arguments.cache, arguments.output, arguments.external)
    tables = tables_of("calibrated")
    if arguments.all:
        fit.final_state()
        tables = fit.comparable(tables)
    fit.higher_modes(tables, fit.small_body(tables))


if __name__ == "__main__":
    main()
