"""Compute mismatches with other approximants, for one binary or for a table of them."""

from __future__ import annotations

import argparse
import re
from contextlib import closing
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..errors import invalid
from ..plugins.pycbc_entry import APPROXIMANT, IMR
from .flags import (
    BODIES,
    VARIANT,
    add_numbers,
    add_words,
    flag,
)
from .outputs import BESIDE_OUTPUT, check_writable, picture_path, save_figure

if TYPE_CHECKING:
    from ..comparison.outcomes import Drawable, Job
    from ..comparison.population import Population
    from ..comparison.source import Source
    from ..files.results import Outcome

_BINARY = {
    **BODIES,
    "inclination": "Set the inclination in radians. The default, 0, is face-on.",
    "coa_phase": "Set the orbital phase of the --against models in radians. The default is 0.",
}
_PATIENCE = 5  # seconds, after which one binary shows its progress
_NOT_CSV = re.compile(
    r"\.(hdf5?|h5|xml|np[yz]|json|tsv|xls[xmb]?|ods|parquet|fits|mat|pkl|pickle|gwf"
    r"|gz|bz2|xz|zip|png|pdf|svg|jpe?g|eps)",
    re.IGNORECASE,
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options of ``fspn compare``."""
    add = parser.add_argument_group("one binary, or a table of them").add_argument
    add_numbers(add, _BINARY)
    add(
        "--table",
        type=Path,
        metavar="FILE",
        help="Compare every binary of a pycbc HDF bank, or of a LIGO_LW XML, CSV or text table.",
    )

    add = parser.add_argument_group("the models").add_argument
    add(
        "--against",
        nargs="+",
        action="extend",
        required=True,
        metavar="NAME|FILE",
        help="Compare with these pycbc approximants, files of fspn waveform, saved pycbc series, "
        "or simulations in the LVK's HDF5 format.",
    )
    add(
        "--approximant",
        metavar="NAME",
        help=f"Test this approximant. The default is {APPROXIMANT}, or with --merger {IMR}.",
    )
    add("--merger", action="store_true", help="Compare the whole signals, through the ringdown.")
    add(
        "--modes",
        "--mode-array",
        nargs="+",
        metavar="LM",
        help="Use these modes in both signals, such as 22 33, or with 'common' those that each "
        "pair shares. By default each model uses its own.",
    )
    add_words(add, VARIANT)
    add(
        "--timeout",
        type=float,
        default=300.0,
        metavar="SECONDS",
        help="Give up a comparison after this long. The default is %(default)g; inf means never.",
    )

    add = parser.add_argument_group("the band and the noise").add_argument
    add("--f-lower", type=float, required=True, metavar="HZ", help="Start the band here.")
    add(
        "--f-upper",
        type=_frequency,
        metavar="HZ",
        help="End the band here, or at the Schwarzschild ISCO with 'isco'. By default it stops "
        "where the first of the two signals ends.",
    )
    add(
        "--psd",
        "--psd-model",
        "--psd-file",
        metavar="NAME|FILE",
        help="Use this pycbc noise curve or PSD file. The default is aLIGOZeroDetHighPower.",
    )
    add("--asd", "--asd-file", metavar="FILE", help="Use this ASD file instead of a PSD.")

    add = parser.add_argument_group("further figures").add_argument
    add(
        "--distance",
        type=float,
        metavar="MPC",
        help="Give the SNR at this luminosity distance. A table may have such a column instead.",
    )
    add("--by-mode", action="store_true", help="Give the mismatch of each mode that both have.")
    add(
        "--fit",
        nargs="+",
        action="extend",
        metavar="NAME",
        help="Give the fitting factor over these parameters, and their biases: chirp_mass and "
        "mass_ratio, or mass1 and mass2; spin1z and spin2z, or chi_eff; lambda1 and lambda2.",
    )

    add = parser.add_argument_group("the output").add_argument
    add(
        "--output",
        type=Path,
        metavar="FILE",
        help="Write the results as CSV. This is required with --table.",
    )
    add(
        "--plot",
        type=Path,
        nargs="?",
        const=BESIDE_OUTPUT,
        metavar="FILE",
        help="Plot the results, which --table always does. By default the plot is named after the "
        "output, or is comparison.png.",
    )
    add("--no-plot", action="store_true", help="Do not plot the results of a table.")
    add("--overwrite", action="store_true", help="Replace files that already exist.")
    add("--resume", action="store_true", help="Continue an interrupted table from its output file.")

    add = parser.add_argument_group("comparing a table in parallel").add_argument
    add(
        "--processes",
        type=int,
        default=1,
        metavar="N",
        help="Use this many processes on this machine. The default is 1.",
    )
    add(
        "--mpi",
        "--use-mpi",
        action="store_true",
        help="Use MPI. The usual launchers, such as mpiexec, are recognised without this flag.",
    )


def run(options: argparse.Namespace) -> int:
    """Check everything that can be checked, then compare."""
    from ..comparison.outcomes import Job
    from ..comparison.study import Study
    from ..comparison.workers import open_pool
    from ..files.noise import load_noise

    if not 1 <= options.processes <= 1024:
        raise invalid("--processes", options.processes, "from 1 to 1024")
    if not options.timeout > 0:
        raise invalid("--timeout", options.timeout, "positive, in seconds, or inf")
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
            options.merger,
            options.distance,
            options.fit and " ".join(options.fit),
            **{name: getattr(options, name) for name in VARIANT},
        )
        job = Job(study, options.timeout, options.by_mode)
        if options.table:
            _run_table(options, job, picture, pool)
        else:
            _run_binary(options, job, picture, binary)
    return 0


def _run_binary(
    options: argparse.Namespace, job: Job, picture: Path | None, binary: dict[str, float]
) -> None:
    import numpy as np

    from ..comparison.source import Source
    from ..comparison.summaries import summarise_binary
    from ..files.binary_tables import Table
    from ..files.results import ResultsFile

    source = Source(**binary)
    job.study.warn_if_inaccurate(source)
    outcomes, drawables = zip(*_attempts(job, source, draw=bool(picture)), strict=True)
    failures = sum(bool(outcome.reason) for outcome in outcomes)
    if failures == len(outcomes):
        raise ValueError("; ".join(dict.fromkeys(outcome.reason for outcome in outcomes)))
    print(summarise_binary(job, source, outcomes))
    if options.output:
        table = Table({name: np.array([value]) for name, value in binary.items()})
        with closing(ResultsFile(options.output, job.run(), table)) as output:
            output.begin(options.overwrite)
            output.add(outcomes)
        print(f"Wrote {options.output}")
    if picture:
        from ..comparison.signal_plot import plot_signals

        save_figure(plot_signals(source, [*filter(None, drawables)]), picture, options.overwrite)
    if failures:
        raise ValueError(f"{failures} of {len(outcomes)} comparisons failed, as the table says")


def _attempts(job: Job, source: Source, draw: bool) -> list[tuple[Outcome, Drawable | None]]:
    """Compare one binary with each peer, and show which one is taking its time."""
    from tqdm import tqdm

    from ..comparison.sandbox import sandbox

    attempts, peers = [], job.study.peers
    for number, peer in enumerate(peers, 1):
        line = f"Comparing with {{desc}} ({number} of {len(peers)}): {{elapsed}}"
        progress = tqdm(desc=peer.name, bar_format=line, delay=_PATIENCE, leave=False)
        with progress, sandbox.reporting(progress.update):
            attempts.append(job.attempt(source, peer, draw))
    return attempts


def _run_table(options: argparse.Namespace, job: Job, picture: Path | None, pool: Any) -> None:
    import numpy as np

    from ..comparison.population_plot import plot_population
    from ..comparison.summaries import summarise_table

    population = _compared_table(options, job, pool)
    print(summarise_table(population))
    print(f"Wrote {options.output}")
    compared = np.isfinite(population.mismatches).any(axis=0)
    if picture and picture.exists() and not options.overwrite:  # as after a finished run
        print(f"Did not draw {picture}, as it exists; add --overwrite")
    elif picture and compared.any():
        save_figure(plot_population(population), picture, options.overwrite)
    elif picture:
        print(f"Did not draw {picture}, as there is no mismatch to show")
    for peer, has_result, tally in zip(job.study.peers, compared, population.reasons, strict=True):
        if tally.failure and not has_result:
            raise ValueError(f"no row could be compared with {peer.name}: {tally.failure}")


def _compared_table(options: argparse.Namespace, job: Job, pool: Any) -> Population:
    from ..comparison.population import Population
    from ..files.binary_tables import read_table
    from ..files.results import ResultsFile

    table = read_table(options.table)
    has_distances = table.distances is not None
    if has_distances and options.distance:
        raise ValueError(f"--distance cannot go with {options.table}, which has its own distances")
    columns = [*table.numbers, "distance"] if has_distances else table.numbers
    print(f"Read {', '.join(columns)} for {len(table)} binaries", flush=True)
    if table.unused:
        print(f"Did not use {', '.join(table.unused)}", flush=True)
    population, resumed = Population(job, table), _is_resumed(options)
    with closing(ResultsFile(options.output, job.run(has_distances), table)) as output:
        if resumed:
            output.resume(population.add)
            print(f"Kept {population.done} of them from {options.output}", flush=True)
        else:
            output.begin(options.overwrite)
        try:
            population.complete(pool, output)
        except KeyboardInterrupt:
            raise KeyboardInterrupt("repeat the command with --resume to continue") from None
    return population


def _is_resumed(options: argparse.Namespace) -> bool:
    return bool(options.resume and options.output.is_file())


def _frequency(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _binary(options: argparse.Namespace) -> dict[str, float]:
    """Return the binary's parameters from the command line. With a table there must be none."""
    given = {name: value for name in _BINARY if (value := getattr(options, name)) is not None}
    if options.table and given:
        name = next(iter(given))
        raise ValueError(f"{flag(name)} cannot go with --table; give the table a column {name}")
    if options.table and not options.output:
        raise ValueError("--table needs --output FILE for its results")
    if options.resume and not options.table:
        raise ValueError("--resume continues a table, so give --table FILE")
    if not options.table and not {"mass1", "mass2"} <= given.keys():
        raise ValueError("give both --mass1 and --mass2, or else --table FILE")
    return given


def _checked_outputs(options: argparse.Namespace) -> Path | None:
    """Check that both files can be written before any work is done, and return the plot's path."""
    if options.output and _NOT_CSV.fullmatch(options.output.suffix):
        raise invalid("--output", options.output, "named as the CSV file it is, such as out.csv")
    plot = options.plot or (BESIDE_OUTPUT if options.table else None)
    picture = None if options.no_plot else picture_path(plot, options.output, "comparison")
    names = options.table, options.psd, options.asd, *options.against
    inputs = [Path(name) for name in names if name]
    if options.table and options.output.is_file() and not (options.resume or options.overwrite):
        raise ValueError(f"{options.output} exists; add --resume or --overwrite, or name another")
    check_writable([options.output, picture], options.overwrite or _is_resumed(options), inputs)
    return picture
