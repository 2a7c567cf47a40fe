"""Plot one binary's aligned signals, and the differences of their phases and amplitudes."""

from collections.abc import Sequence

import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D
from matplotlib.ticker import LogLocator
from scipy import fft

from ..files.captions import caption
from .alignment import Reals, Spectrum, is_significant, phase_difference
from .outcomes import Drawable
from .result import Comparison
from .source import Source

# The time series spans this many periods of the signal's last frequency, which is where f |h| has
# fallen to this fraction of its peak.
_SHOWN_PERIODS, _LAST_AMPLITUDE = 40, 0.2
# Where the ratio of the amplitudes is this many times its median, the peer is being tapered.
_TAPERED_RATIO = 3


def plot_signals(source: Source, drawables: Sequence[Drawable]) -> Figure:
    """Plot the last cycles of each aligned pair, and then their differences over the band.

    Harmonics beat against each other in h+, so each has panels of its own. Signals that cannot be
    split are shown whole, as m = 0.
    """
    results = [result for result, _ in drawables]
    harmonics = [parts or {0: (x.plus.value, x.against_plus.value)} for x, parts in drawables]
    orders = sorted(set().union(*harmonics), key=lambda m: (m != 2, m))
    heights = [1.4] * len(results) + [3.0 if len(orders) == 1 else 1.5] * len(orders)
    figure = Figure(figsize=(9, 1.2 + sum(heights)), layout="constrained")
    grid = figure.add_gridspec(len(heights), 2, height_ratios=heights)
    for index, result in enumerate(results):
        strain = figure.add_subplot(grid[index, :])
        _draw_strain(strain, result, f"C{index}")
    strain.set_xlabel("Time (s), with both signals limited to the band")

    band = results[0].f_lower.value, max(result.f_upper.value for result in results)
    for row, m in enumerate(orders, len(results)):
        phase, amplitude = (_band_axes(figure.add_subplot(grid[row, k]), *band) for k in (0, 1))
        for index, (result, parts) in enumerate(zip(results, harmonics, strict=True)):
            if m in parts:
                _draw_differences(phase, amplitude, result, *parts[m], f"C{index}")
        phase.set_ylabel(f"$m = {m}$" if m else "$h_+$")
        if m == orders[0]:
            phase.set_title("Phase difference (rad)", fontsize="medium")
            amplitude.set_title("Amplitude ratio $-$ 1", fontsize="medium")
    for axes in (phase, amplitude):
        axes.set_xlabel("Frequency (Hz)")
    lines = [Line2D([], [], color=f"C{k}", label=x.against) for k, x in enumerate(results)]
    figure.legend(handles=lines, loc="outside lower center", ncols=3, frameon=False)
    figure.suptitle(f"{results[0].approximant} (black): {caption(source.keywords)}")
    return figure


def _draw_strain(axes: Axes, result: Comparison, colour: str) -> None:
    times, first, second = _last_cycles(result)
    axes.plot(times, first, "k", linewidth=1)
    axes.plot(times, second, "--", color=colour, linewidth=1.3)
    axes.margins(x=0)
    axes.set_ylabel("$h_+$ at 1 Mpc")
    modes = ", different modes" if result.different_modes else ""
    axes.set_title(
        f"{result.against} (dashed): mismatch {result.mismatch:.1e}, "
        f"{result.f_lower.value:.4g} to {result.f_upper:.4g}{modes}",
        loc="right",
        fontsize="medium",
    )


def _draw_differences(
    phase: Axes, amplitude: Axes, result: Comparison, first: Spectrum, second: Spectrum, colour: str
) -> None:
    frequencies = result.frequencies.value
    both = is_significant(frequencies, first) & is_significant(frequencies, second)
    if not both.any():
        return
    frequencies, first, second = frequencies[both], first[both], second[both]
    lag = phase_difference(np.ones(len(first)), first, second)
    ratio = abs(first / second)
    ratio[ratio > _TAPERED_RATIO * np.median(ratio)] = np.nan
    for axes, values in ((phase, lag), (amplitude, ratio - 1)):
        axes.plot(
            frequencies, values, colour, linewidth=1, zorder=3 - result.mismatch
        )  # best on top


def _band_axes(axes: Axes, low: float, high: float) -> Axes:
    axes.grid(alpha=0.3)
    if high > 5 * low:
        axes.set_xscale("log")
        axes.xaxis.set(major_locator=LogLocator(subs=(1, 2, 5)), major_formatter="{x:g}")
        axes.minorticks_off()
    axes.set_xlim(low, high)
    return axes


def _last_cycles(result: Comparison) -> tuple[Reals, Reals, Reals]:
    """Return the times and both signals around their peak, after the same soft band-pass filter."""
    frequencies = result.frequencies.value
    step = frequencies[1] - frequencies[0]
    top = frequencies[is_significant(frequencies, result.plus.value, _LAST_AMPLITUDE)][-1]
    after = 3 if top > 0.9 * frequencies[-1] else 10  # periods, enough for a ringdown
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
    shown = np.argmax(abs(first)) + np.arange(
        -round(_SHOWN_PERIODS * period), round(after * period)
    )
    shown -= size * round(shown[-1] / size)
    return shown / (size * step), first[shown].real, second[shown].real
