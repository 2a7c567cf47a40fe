"""Plot the mismatches of a table of binaries."""

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from numpy.typing import NDArray

from .population import Population

_LEAST_MISMATCH = 1e-10  # stands in for zero on a logarithmic scale
_MOST_POINTS = 50_000


def plot_population(population: Population) -> Figure:
    """Plot each peer's mismatch over the masses, over mass ratio and spin, and as a histogram."""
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

    figure = Figure(figsize=(12, 0.5 + 3.1 * len(peers)), layout="constrained")
    panels = figure.subplots(len(peers), 3, squeeze=False, sharex="col", sharey="col")
    for (*maps, histogram), peer, values in zip(panels, peers, mismatches.T, strict=True):
        done = np.flatnonzero(np.isfinite(values))
        drawn = _thinned(done[np.argsort(values[done])])  # the worst come last, on top
        failed = _thinned(np.flatnonzero(valid & np.isnan(values)))
        size = float(np.clip(6000 / len(table), 3, 40))
        for axes, (x, y, x_label, y_label) in zip(maps, views, strict=True):
            axes.scatter(x[failed], y[failed], s=size, c="0.6", marker="x", linewidths=0.7)
            points = axes.scatter(x[drawn], y[drawn], s=size, c=values[drawn], norm=scale)
            axes.set(xlabel=x_label, ylabel=y_label)
        figure.colorbar(points, ax=maps[-1], label="Mismatch")
        maps[0].set_title(f"{peer}: {len(done)} of {len(table)} compared", loc="left")
        histogram.hist(values[done], scale.inverse(np.linspace(0, 1, 31)))
        histogram.set(xscale="log", xlabel="Mismatch", ylabel="Binaries")
    figure.suptitle(f"{study.first.name} against other models (a cross means no result)")
    return figure


def _thinned(rows: NDArray[np.intp]) -> NDArray[np.intp]:
    """Choose evenly spaced rows that are few enough to draw, and always keep the last."""
    return rows[:: -(1 + len(rows) // _MOST_POINTS)][::-1]
