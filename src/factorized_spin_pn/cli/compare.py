"""Compare FactorizedSpinPN with other approximants, for one binary or a table of them."""

from __future__ import annotations

import argparse
import re
import sys
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import invalid
from ..plugins.pycbc_entry import APPROXIMANT
from .outputs import BESIDE_OUTPUT, check_writable, picture_path, save_figure

if TYPE_CHECKING:
    from ..comparison.pairs import Study

_BINARY = {
    "mass1": "solar masses",
    "mass2": "solar masses",
    "spin1z": "dimensionless, along the orbital angular momentum (default 0)",
    "spin2z": "the same for body 2",
    "inclination": "radians (default 0, face-on)",
    "coa_phase": "orbital phase of the peers, in radians (default 0)",
}
_NOT_CSV = re.compile(
    r"\.(hdf5?|h5|xml|np[yz]|json|tsv|xls[xmb]?|ods|parquet|fits|mat|pkl|pickle|gwf"
    r"|gz|bz2|xz|zip|png|pdf|svg|jpe?g|eps)",
    re.IGNORECASE,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options of ``fspn compare``."""
    add = parser.add_argument_group("one binary, or a table").add_argument
    for name, meaning in _BINARY.items():
        add(f"--{name.replace('_', '-')}", type=float, metavar="X", help=meaning)
    add(
        "--table",
        type=Path,
        metavar="FILE",
        help="a pycbc HDF bank, LIGO_LW XML, CSV or text, of up to 10 million rows",
    )

    add = parser.add_argument_group("the models").add_argument
    add(
        "--against",
        nargs="+",
        action="extend",
        required=True,
        metavar="NAME",
        help="pycbc approximants to compare with",
    )
    add(
        "--approximant",
        default=APPROXIMANT,
        metavar="NAME",
        help="the model under test (default %(default)s)",
    )
    add(
        "--modes",
        "--mode-array",
        nargs="+",
        metavar="LM",
        help="such as 22 33 (default: each model's own)",
    )
    add(
        "--model", help="calibrated or pan2011; a FactorizedSpinPN peer of itself keeps the default"
    )
    add("--resummation", help="f, rho or rho_f")
    add("--kerr-spin", help="q0 or qS")

    add = parser.add_argument_group("the band and the noise").add_argument
    add("--f-lower", type=float, required=True, metavar="HZ", help="the start of the band")
    add(
        "--f-upper",
        type=_frequency,
        metavar="HZ",
        help="its end, or 'isco' (default: the end of the inspiral that both cover)",
    )
    add(
        "--psd",
        "--psd-model",
        "--psd-file",
        metavar="NAME|FILE",
        help="a pycbc noise curve or a PSD file (default aLIGOZeroDetHighPower)",
    )
    add("--asd", "--asd-file", metavar="FILE", help="an ASD file")

    add = parser.add_argument_group("the output").add_argument
    add("--output", type=Path, metavar="FILE", help="write CSV; a table needs this")
    add(
        "--plot",
        type=Path,
        nargs="?",
        const=BESIDE_OUTPUT,
        metavar="FILE",
        help="draw a picture, as a table does anyway (default: OUTPUT.png or comparison.png)",
    )
    add("--no-plot", action="store_true", help="draw none for a table")
    add("--overwrite", action="store_true", help="replace files that exist")

    add = parser.add_argument_group("sharing a table's work").add_argument
    add("--processes", type=int, default=1, metavar="N", help="on this machine (default 1)")
    add(
        "--mpi",
        "--use-mpi",
        action="store_true",
        help="use MPI; the usual launchers, such as mpiexec, are recognised without this",
    )


def run(options: argparse.Namespace) -> int:
    """Check everything that can be checked, then compare."""
    from ..comparison.pairs import Study
    from ..comparison.workers import open_pool
    from ..files.noise import load_noise

    if not 1 <= options.processes <= 1024:
        raise invalid("--processes", options.processes, "from 1 to 1024")
    # The pool comes first, so that under MPI one rank alone reads, writes and complains.
    with open_pool(options.processes if options.table else 1, options.mpi) as pool:
        binary = _binary(options)
        picture = _checked_outputs(options)
        study = Study.checked(
            options.approximant,
            options.against,
            options.f_lower,
            options.f_upper,
            load_noise(options.psd, options.asd),
            options.modes and " ".join(options.modes),
            model=options.model,
            resummation=options.resummation,
            kerr_spin=options.kerr_spin,
        )
        if options.table:
            _run_table(options, study, picture, pool)
        else:
            _run_binary(options, study, picture, binary)
    return 0


def _run_binary(
    options: argparse.Namespace, study: Study, picture: Path | None, binary: dict[str, float]
) -> None:
    import numpy as np

    from ..comparison.plots import plot_signals
    from ..comparison.population import Outcome, ResultsFile, attempt
    from ..comparison.signals import Source
    from ..comparison.summaries import summarise_binary
    from ..files.binary_tables import Table

    source = Source(**binary)
    attempts = [attempt(study, source, peer) for peer in study.peers]
    results = [result for result in attempts if not isinstance(result, str)]
    outcomes = [Outcome.of(result) for result in attempts]
    if not results:
        raise ValueError("; ".join(dict.fromkeys(outcome.reason for outcome in outcomes)))
    print(summarise_binary(study, source, outcomes))
    if options.output:
        table = Table({name: np.array([value]) for name, value in binary.items()})
        with closing(ResultsFile(options.output, study, table, options.overwrite)) as output:
            output.add(0, outcomes)
        print(f"Wrote {options.output}")
    if picture:
        save_figure(plot_signals(source, results), picture, options.overwrite)
    if failures := len(outcomes) - len(results):
        raise ValueError(f"{failures} of {len(outcomes)} comparisons failed, as the table says")


def _run_table(options: argparse.Namespace, study: Study, picture: Path | None, pool: Any) -> None:
    import numpy as np

    from ..comparison.plots import plot_population
    from ..comparison.population import ResultsFile, compare_table
    from ..comparison.summaries import summarise_table
    from ..files.binary_tables import read_table

    table = read_table(options.table)
    print(f"Read {', '.join(table.numbers)} for {len(table)} binaries", flush=True)
    if any("\ufffd" in text for _, texts in table.labels for text in texts):
        print("Labels lost letters of an unknown code page; save as UTF-8", file=sys.stderr)
    with closing(ResultsFile(options.output, study, table, options.overwrite)) as output:
        mismatches, reasons = compare_table(pool, study, table, output)
    print(summarise_table(study, mismatches, reasons))
    print(f"Wrote {options.output}")
    compared = [np.isfinite(column).any() for column in mismatches.T]
    if picture and any(compared):
        save_figure(plot_population(study, table, mismatches), picture, options.overwrite)
    elif picture:
        print(f"Did not draw {picture}, as there is no mismatch to show")
    for peer, has_result, tally in zip(study.peers, compared, reasons, strict=True):
        if tally.failure and not has_result:
            raise ValueError(f"no row could be compared with {peer.name}: {tally.failure}")


def _frequency(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _binary(options: argparse.Namespace) -> dict[str, float]:
    """The parameters on the command line, of which a table allows none."""
    given = {name: value for name in _BINARY if (value := getattr(options, name)) is not None}
    if options.table and given:
        name = next(iter(given))
        raise ValueError(
            f"--{name.replace('_', '-')} cannot go with --table; give the table a column {name}"
        )
    if options.table and not options.output:
        raise ValueError("--table needs --output FILE for its results")
    if not options.table and not {"mass1", "mass2"} <= given.keys():
        raise ValueError("give both --mass1 and --mass2, or else --table FILE")
    return given


def _checked_outputs(options: argparse.Namespace) -> Path | None:
    """Make sure that both files can be written before any work is done; return the picture's."""
    if options.output and _NOT_CSV.fullmatch(options.output.suffix):
        raise invalid("--output", options.output, "named as the CSV file it is, such as out.csv")
    plot = options.plot or (BESIDE_OUTPUT if options.table else None)
    picture = None if options.no_plot else picture_path(plot, options.output, "comparison")
    inputs = [Path(name) for name in (options.table, options.psd, options.asd) if name]
    check_writable([options.output, picture], options.overwrite, inputs)
    return picture
