"""Figures as small PNG files, and the cells of tables."""

from collections.abc import Iterable, Sequence
from io import BytesIO
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from PIL import Image

from factorized_spin_pn.theory.series import Mode

WIDTH = 11
"""Of every figure, in inches."""


class Table(NamedTuple):
    """A table that is not printed yet."""

    title: str
    header: Sequence[str]
    rows: Iterable[Sequence[str]]


def panels(
    heights: Sequence[float], columns: int, share_x: bool = True
) -> tuple[Figure, np.ndarray]:
    """A figure with rows of these heights in inches. A column may share its x axis."""
    figure = Figure((WIDTH, sum(heights) + 0.8), layout="constrained")
    shared = "col" if share_x else "none"
    grid = figure.subplots(
        len(heights), columns, sharex=shared, squeeze=False, height_ratios=heights
    )
    for axes in grid.flat:
        axes.grid(color="0.92")
        axes.locator_params("x", nbins=6)
    return figure, grid


def line_key(axes: Axes, styles: dict[str, str], where: str = "best") -> None:
    """A legend that names line styles, for panels whose colours mean something else."""
    lines = [Line2D([], [], color="k", linestyle=style) for style in styles.values()]
    axes.legend(lines, list(styles), loc=where, fontsize="small")


def save(figure: Figure, path: Path) -> None:
    """Write a PNG with a palette, which keeps it small."""
    for axes in figure.axes:
        axes.minorticks_off()
    figure.savefig(buffer := BytesIO(), dpi=110, pil_kwargs={"compress_level": 0})
    Image.open(buffer).convert("RGB").quantize(256, Image.Quantize.MAXCOVERAGE).save(path)


def name(mode: Mode) -> str:
    """Such as (2,2)."""
    return f"({mode[0]},{mode[1]})"


def percent(fraction: float, sign: str = "+", figures: int = 3) -> str:
    """A percentage to some significant figures, with no exponent."""
    digits = np.format_float_positional(100 * fraction, figures, fractional=False, trim="-")
    return f"{sign if fraction > 0 else ''}{digits}%"
