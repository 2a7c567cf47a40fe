"""Pictures of a comparison: one binary's aligned signals, and the mismatch over a population."""

from collections.abc import Sequence

import numpy as np
from matplotlib.colors import LogNorm
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator
from numpy.typing import NDArray
from scipy import fft

from ..files.binary_tables import Table
from .alignment import Reals
from .pairs import Comparison, Study
from .signals import Source

_SHOWN = 40  # periods of the band's highest frequency that the time series spans
_LEAST_MISMATCH = 1e-10  # stands in for zero on a logarithmic scale
_MOST_POINTS = 50_000


def plot_signals(source: Source, results: Sequence[Comparison]) -> Figure:
    """The end of each aligned pair in time, then the differences over the band."""
    count = len(results)
    figure = Figure(figsize=(9, 3.2 + 1.5 * count), layout="constrained")
    grid = figure.add_gridspec(count + 1, 2, height_ratios=[1] * count + [2])
    phase = figure.add_subplot(grid[-1, 0], ylabel="Phase difference (rad)")
    amplitude = figure.add_subplot(grid[-1, 1], ylabel="Amplitude ratio $-$ 1")

    for index, result in enumerate(results):
        colour, frequencies = f"C{index}", result.frequencies.value
        strain = figure.add_subplot(grid[index, :], ylabel="$h_+$ at 1 Mpc")
        times, first, second = _last_cycles(result)
        strain.plot(times, first, "k", linewidth=1)
        strain.plot(times, second, "--", color=colour, linewidth=1.3)
        strain.margins(x=0)
        strain.set_title(
            f"{result.against} (dashed): mismatch {result.mismatch:.1e}, "
            f"{result.f_lower.value:.4g} to {result.f_upper:.4g}, "
            f"modes {result.modes} against {result.against_modes}",
            loc="right",
            fontsize="medium",
        )
        both = (result.plus != 0) & (result.against_plus != 0)
        ratio = abs(result.plus[both] / result.against_plus[both]).value
        for axes, values in ((phase, result.phase_difference.value[both]), (amplitude, ratio - 1)):
            (line,) = axes.plot(frequencies[both], values, colour, linewidth=1)
            line.set(label=result.against, zorder=3 - result.mismatch)  # the closest on top

    strain.set_xlabel("Time (s), with both signals limited to the band")
    for axes in (phase, amplitude):
        axes.set_xlabel("Frequency (Hz)")
        axes.grid(alpha=0.3)
        if axes.dataLim.x1 > 5 * axes.dataLim.x0:
            axes.set_xscale("log")
            axes.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}")
            axes.minorticks_off()
    phase.legend(fontsize="small")
    figure.suptitle(
        f"{results[0].approximant} (black): {source.mass1:g} and {source.mass2:g} $M_\\odot$, "
        f"spins {source.spin1z:g} and {source.spin2z:g}, inclination {source.inclination:.3g} rad"
    )
    return figure


def _last_cycles(result: Comparison) -> tuple[Reals, Reals, Reals]:
    """Both signals around their peak, through one filter with soft edges."""
    frequencies = result.frequencies.value
    step = frequencies[1] - frequencies[0]
    top = frequencies[np.flatnonzero(result.plus)[-1]]
    low, high = max(frequencies[0], top / 10), frequencies[-1]
    edges = [low, low + 0.2 * min(low, high - low), high - 0.15 * (high - low), high]
    window = np.sin(np.interp(frequencies, edges, [0, 1, 1, 0]) * np.pi / 2) ** 2
    size = fft.next_fast_len(round(12 * high / step))
    first, second = (
        2
        * size
        * step
        * fft.ifft(np.pad(window * plus.value, (round(frequencies[0] / step), 0)), size)
        for plus in (result.plus, result.against_plus)
    )
    period = size * step / top
    shown = np.argmax(abs(first)) + np.arange(-round(_SHOWN * period), round(3 * period))
    shown -= size * round(shown[-1] / size)
    return shown / (size * step), first[shown].real, second[shown].real


def plot_population(study: Study, table: Table, mismatches: Reals) -> Figure:
    """For each peer, the mismatch over the masses, over mass ratio and spin, and its histogram."""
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
    mismatches = np.maximum(mismatches, _LEAST_MISMATCH)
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
    figure.suptitle(f"{study.first.name} against its peers (a cross is a binary without a result)")
    return figure


def _thinned(rows: NDArray[np.intp]) -> NDArray[np.intp]:
    """Evenly chosen rows, the last among them, that are few enough to draw."""
    return rows[:: -(1 + len(rows) // _MOST_POINTS)][::-1]
