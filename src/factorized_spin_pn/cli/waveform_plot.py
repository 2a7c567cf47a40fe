"""Plot a whole waveform, and its last cycles beside it."""

from math import ceil
from typing import Any

import numpy as np
from matplotlib.figure import Figure
from pycbc.types import TimeSeries

from ..files.captions import caption
from ..sampling.binary import Binary

_COLUMNS = 4000
_LAST_PERIODS = 30  # of the (2, 2) mode
_BEFORE_PEAK = 250  # in units of the total mass


def plot_waveform(
    plus: TimeSeries, cross: TimeSeries, binary: Binary, f_last: float, keywords: dict[str, Any]
) -> Figure:
    """Plot h+ and hx against time, under a title from the ``keywords`` that made them.

    ``f_last`` is the frequency of the (2, 2) mode at the last sample.
    """
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    whole, end = figure.subplots(1, 2, sharey=True, width_ratios=[3, 2])
    if binary.merger and plus.end_time > 0:
        shown = float(plus.end_time) + _BEFORE_PEAK * binary.seconds
    else:
        shown = _LAST_PERIODS / f_last
    first = max(0, len(plus) - 1 - ceil(shown / plus.delta_t))
    for series, label in ((plus, r"$h_+$"), (cross, r"$h_\times$")):
        whole.plot(*_envelope(series, 0), linewidth=0.6, alpha=0.8)
        end.plot(*_envelope(series, first), linewidth=1, label=label)
    whole.set(xlabel="time (s)", ylabel="strain")
    end.set(xlabel="time (s)")
    end.locator_params(axis="x", nbins=4)
    end.legend(loc="upper left", ncols=2, edgecolor="none")
    title = f"{keywords['approximant']}: {caption(keywords)}, at {binary.distance:g} Mpc"
    figure.suptitle(title, wrap=True)
    return figure


def _envelope(series: TimeSeries, first: int) -> tuple[np.ndarray, np.ndarray]:
    """Return times and values from sample ``first`` on, or their envelope if there are many."""
    values = series.numpy()[first:]
    if len(values) <= 4 * _COLUMNS:
        index = np.arange(len(values))
    else:
        starts = np.linspace(0, len(values), _COLUMNS, endpoint=False, dtype=int)
        extremes = np.c_[np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)]
        index, values = np.repeat(starts, 2), extremes.ravel()
    return float(series.start_time) + (first + index) * series.delta_t, values
