"""Format the tables that ``fspn compare`` prints."""

from collections.abc import Callable, Sequence
from typing import Any

import numpy as np

from ..files.results import Outcome
from ..theory.factors import MODES
from .mode_content import named
from .outcomes import Job, bias_column, mode_column
from .population import Population
from .result import INSEPARABLE
from .source import Source
from .study import Study

_Format = Callable[[Any], str]

_MODE_COLUMNS = {mode_column(mode): mode for mode in MODES}


def summarise_binary(job: Job, source: Source, outcomes: Sequence[Outcome]) -> str:
    """Give each peer a line, with its mismatch or the reason that it has none."""
    study = job.study
    by_name = {peer.name: outcome for peer, outcome in zip(study.peers, outcomes, strict=True)}
    rows = [["against", "mismatch", "dephasing (rad)", "band (Hz)", "modes (tested / against)"]]
    for name, outcome in by_name.items():
        if outcome.reason:
            rows.append([name, "-", "-", "-", outcome.reason])
            continue
        figures = f"{outcome.mismatch:.3e}", f"{outcome.dephasing:.3f}"
        band = f"{outcome.f_lower:.5g} to {outcome.f_upper:.5g}"
        modes = f"{outcome.modes} / {outcome.against_modes}"
        rows.append(
            [name, *figures, band, "see below" if outcome.more["different_modes"] else modes]
        )
    binary = ", ".join(f"{name} {value:g}" for name, value in source.keywords.items())
    lines = [_heading(study), binary, "", *_aligned(rows)]

    compared = {name: outcome.more for name, outcome in by_name.items() if not outcome.reason}
    for columns in _further_tables(study, study.distance is not None):
        shown = [column for column in columns if any(column in more for more in compared.values())]
        rows = [
            [name, *(columns[x][1](more[x]) if x in more else "-" for x in shown)]
            for name, more in compared.items()
        ]
        if shown:
            lines += ["", *_aligned([["against", *(columns[x][0] for x in shown)], *rows])]
    if job.by_mode:
        lines += _notice_of_sums([x for x in compared if not compared[x].keys() & _MODE_COLUMNS])
    differences = {name: str(more["different_modes"]) for name, more in compared.items()}
    return "\n".join(lines + _notice_of_modes(study, differences))


def summarise_table(population: Population) -> str:
    """Give the spread of each peer's mismatches, and the commonest reason for a missing one."""
    study, notes, differences, sums = population.study, [], {}, []
    by_mode = [population.figures[x] for x in _MODE_COLUMNS if x in population.figures]
    rows = [["against", "compared", "median mismatch", "90%", "worst"]]
    for k, peer in enumerate(study.peers):
        column = population.mismatches[:, k]
        known = column[np.isfinite(column)]
        spread = [f"{np.percentile(known, p):.3e}" if known.size else "-" for p in (50, 90, 100)]
        rows.append([peer.name, f"{known.size} of {column.size}", *spread])
        if missing := column.size - known.size:
            count, reason = population.reasons[k].commonest()
            notes.append(f"{peer.name}, {count} of the {missing} not compared: {reason}")
        if population.job.by_mode and known.size and all(np.isnan(x[:, k]).all() for x in by_mode):
            sums.append(peer.name)
        if tally := population.different_modes[k]:
            ((commonest, _),) = tally.most_common(1)
            differences[f"{peer.name}, in {tally.total()} of {known.size} rows"] = commonest
    lines = [_heading(study), "", *_aligned(rows)]

    for columns in _further_tables(study, "snr" in population.figures):
        shown = [x for x in columns if np.isfinite(population.figures.get(x, np.nan)).any()]
        rows = [["median against", *(columns[x][0] for x in shown)]]
        for k, peer in enumerate(study.peers):
            rows.append([peer.name, *(_median(population, x, k, columns[x][1]) for x in shown)])
        if shown:
            lines += ["", *_aligned(rows)]
    lines += _notice_of_sums(sums) + _notice_of_modes(study, differences)
    if notes:
        lines += ["", "The commonest reasons (the output's reason column has each row's):", *notes]
    return "\n".join(lines)


def _further_tables(study: Study, has_snr: bool) -> list[dict[str, tuple[str, _Format]]]:
    """List the output's further columns in groups, each with its heading and its format."""
    snrs = {"snr": "SNR", "distinguishable_snr": "told apart above SNR"} if has_snr else {}
    return [
        {column: (heading, "{:.4g}".format) for column, heading in snrs.items()},
        {column: (named((mode,)), "{:.2e}".format) for column, mode in _MODE_COLUMNS.items()},
        {
            "fitting_factor": ("1 - fitting factor", lambda best: f"{1 - best:.3e}"),
            **{bias_column(name): (f"bias of {name}", "{:+.4g}".format) for name in study.fit},
            "converged": ("converged", lambda has: "yes" if has else "NO"),
        },
    ]


def _median(population: Population, column: str, peer: int, shown: _Format) -> str:
    values = population.figures[column][:, peer]
    known = values[~np.isnan(values)]
    if column == "converged":
        return f"{known.sum():.0f} of {known.size}"
    return shown(np.median(known)) if known.size else "-"


def _notice_of_sums(peers: Sequence[str]) -> list[str]:
    notice = f"Against {', '.join(peers)} there is no mismatch by mode, because {INSEPARABLE}."
    return ["", notice] if peers else []


def _notice_of_modes(study: Study, differences: dict[str, str]) -> list[str]:
    lines = [f"  {name}: {modes}" for name, modes in differences.items() if modes]
    advice = (
        "because one of them cannot leave any out"
        if study.modes
        else "so add --modes common to compare like with like"
    )
    return ["", f"The signals include different modes, {advice}.", *lines] if lines else []


def _heading(study: Study) -> str:
    return " ".join(f"{study.first.name} {study.options} in noise {study.band.noise.name}".split())


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
