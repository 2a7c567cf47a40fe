"""Plot the mismatches of a table of binaries."""

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import LogLocator
from numpy.typing import NDArray

from .coordinates import MASSES
from .outcomes import bias_column
from .population import Population

_LEAST_MISMATCH = 1e-10  # stands in for zero on a logarithmic scale
_MOST_POINTS = 50_000


def plot_population(population: Population) -> Figure:
    """Plot each peer's mismatch over the masses, over mass ratio and spin, and as a histogram.

    The biases of a fit follow below.
    """
    study, table = population.study, population.table
    peers = [peer.name for peer in study.peers]
    mass1, mass2 = table.numbers["mass1"], table.numbers["mass2"]
    spin1, spin2 = (table.numbers.get(name, 0.0) for name in ("spin1z", "spin2z"))
    with np.errstate(all="ignore"):  # rows that were refused may hold anything
        ratio = np.maximum(mass1 / mass2, mass2 / mass1)
        spin = (mass1 * spin1 + mass2 * spin2) / (mass1 + mass2)
    valid = np.isfinite(ratio + spin) & (mass1 > 0) & (mass2 > 0)
    views = (
        (mass1, mass2, "Mass 1 ($M_\\odot$)", "Mass 2 ($M_\\odot$)"),
        (ratio, spin, "Mass ratio", "Effective spin"),
    )
    mismatches = np.maximum(population.mismatches, _LEAST_MISMATCH)
    known = mismatches[np.isfinite(mismatches)]
    scale = LogNorm(known.min() / 1.5, known.max() * 1.5)

    heights = [3.1 * len(peers), 3.1] if study.fit else [3.1 * len(peers)]
    figure = Figure(figsize=(12, 0.5 + sum(heights)), layout="constrained")
    top, *below = figure.subfigures(len(heights), height_ratios=heights, squeeze=False).flat
    for part in below:
        _draw_biases(part, population)
    panels = top.subplots(len(peers), 3, squeeze=False, sharex="col", sharey="col")
    for (*maps, histogram), peer, values in zip(panels, peers, mismatches.T, strict=True):
        done = np.flatnonzero(np.isfinite(values))
        drawn = _thinned(done[np.argsort(values[done])])  # the worst come last, on top
        failed = _thinned(np.flatnonzero(valid & np.isnan(values)))
        size = float(np.clip(6000 / len(table), 3, 40))
        for axes, (x, y, x_label, y_label) in zip(maps, views, strict=True):
            axes.scatter(x[failed], y[failed], s=size, c="0.6", marker="x", linewidths=0.7)
            points = axes.scatter(x[drawn], y[drawn], s=size, c=values[drawn], norm=scale)
            axes.set(xlabel=x_label, ylabel=y_label)
        top.colorbar(points, ax=maps[-1], label="Mismatch")
        maps[0].set_title(f"{peer}: {len(done)} of {len(table)} compared", loc="left")
        histogram.hist(values[done], scale.inverse(np.linspace(0, 1, 31)))
        histogram.set(xscale="log", xlabel="Mismatch", ylabel="Binaries")
        if scale.inverse(1) < 20 * scale.inverse(0):  # where matplotlib would label every tick
            histogram.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:.0e}")
            histogram.minorticks_off()
    figure.suptitle(f"{study.first.name} against other models (a cross means no result)")
    return figure


def _draw_biases(figure: SubFigure, population: Population) -> None:
    """Plot each parameter's bias over the total mass. A fit that did not converge is left out."""
    study, numbers = population.study, population.table.numbers
    total_mass = numbers["mass1"] + numbers["mass2"]
    (panels,) = figure.subplots(1, len(study.fit), squeeze=False)
    for axes, name in zip(panels, study.fit, strict=True):
        axes.axhline(0, color="0.6", linewidth=0.8)
        for k, peer in enumerate(study.peers):
            rows = _thinned(np.flatnonzero(population.figures["converged"][:, k] == 1))
            biases = population.figures[bias_column(name)][rows, k]
            axes.scatter(total_mass[rows], biases, s=12, label=peer.name)
        unit = " ($M_\\odot$)" if name in MASSES else ""
        axes.set(xlabel="Total mass ($M_\\odot$)", ylabel=f"Bias of {name}{unit}")
    figure.legend(*axes.get_legend_handles_labels(), loc="outside lower center", ncols=4)


def _thinned(rows: NDArray[np.intp]) -> NDArray[np.intp]:
    """Choose evenly spaced rows that are few enough to draw, and always keep the last."""
    return rows[:: -(1 + len(rows) // _MOST_POINTS)][::-1]
