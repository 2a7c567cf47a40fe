"""Format the tables that ``fspn compare`` prints."""

from collections.abc import Sequence

import numpy as np

from ..files.results import Outcome
from .population import Population
from .source import Source
from .study import Study


def summarise_binary(study: Study, source: Source, outcomes: Sequence[Outcome]) -> str:
    """Give each peer a line, with its mismatch or the reason that it has none."""
    rows = [["against", "mismatch", "dephasing (rad)", "band (Hz)", "modes (tested / against)"]]
    for peer, outcome in zip(study.peers, outcomes, strict=True):
        if outcome.reason:
            rows.append([peer.name, "-", "-", "-", outcome.reason])
            continue
        figures = f"{outcome.mismatch:.3e}", f"{outcome.dephasing:.3f}"
        band = f"{outcome.f_lower:.5g} to {outcome.f_upper:.5g}"
        rows.append([peer.name, *figures, band, f"{outcome.modes} / {outcome.against_modes}"])
    binary = ", ".join(f"{name} {value:g}" for name, value in source.keywords.items())
    lines = [_heading(study), binary, "", *_aligned(rows)]
    if not source.face_on and any(o.modes != o.against_modes for o in outcomes):
        lines += [
            "",
            "The models include different modes; add --modes 22 to compare like with like.",
        ]
    return "\n".join(lines)


def summarise_table(population: Population) -> str:
    """Give the spread of each peer's mismatches, and the commonest reason for a missing one."""
    study, notes = population.study, []
    columns = population.mismatches.T
    rows = [["against", "compared", "median mismatch", "90%", "worst"]]
    for peer, column, tally in zip(study.peers, columns, population.reasons, strict=True):
        known = column[np.isfinite(column)]
        spread = [f"{np.percentile(known, p):.3e}" if known.size else "-" for p in (50, 90, 100)]
        rows.append([peer.name, f"{known.size} of {column.size}", *spread])
        if missing := column.size - known.size:
            count, reason = tally.commonest()
            notes.append(f"{peer.name}, {count} of the {missing} not compared: {reason}")
    lines = [_heading(study), "", *_aligned(rows)]
    if notes:
        lines += ["", "The commonest reasons (the output's reason column has each row's):", *notes]
    return "\n".join(lines)


def _heading(study: Study) -> str:
    return " ".join(f"{study.first.name} {study.options} in noise {study.noise.name}".split())


def _aligned(rows: Sequence[Sequence[str]]) -> list[str]:
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    return ["  ".join(map(str.ljust, row, widths)).rstrip() for row in rows]
