"""A picture of one waveform: all of it, and its last cycles."""

import numpy as np
from matplotlib.figure import Figure
from pycbc.types import TimeSeries

from ..inspiral.binary import Binary
from ..inspiral.evolution import Inspiral

_COLUMNS = 4000
_LAST_PERIODS = 30  # of the (2, 2) mode at the end


def plot_waveform(plus: TimeSeries, cross: TimeSeries, binary: Binary) -> Figure:
    """h+ and hx against time."""
    figure = Figure(figsize=(10, 3.2), layout="constrained")
    whole, end = figure.subplots(1, 2, sharey=True, width_ratios=[3, 2])
    last = max(2, int(_LAST_PERIODS / Inspiral(binary).f_end / plus.delta_t))
    for series, label in ((plus, r"$h_+$"), (cross, r"$h_\times$")):
        whole.plot(*_outline(series.numpy(), plus.delta_t), linewidth=0.6, alpha=0.8)
        end.plot(*_outline(series.numpy()[-last:], plus.delta_t), linewidth=1, label=label)
    whole.set(xlabel="time (s)", ylabel="strain")
    end.set(xlabel="time (s)")
    end.locator_params(axis="x", nbins=4)
    end.legend(loc="upper left", ncols=2, frameon=False)
    figure.suptitle(
        rf"{binary.mass1:g} + {binary.mass2:g} $M_\odot$, spins {binary.spin1z:g} and "
        f"{binary.spin2z:g}, inclination {binary.inclination:g}, at {binary.distance:g} Mpc"
    )
    return figure


def _outline(values: np.ndarray, step: float) -> tuple[np.ndarray, np.ndarray]:
    """Times and values. A long series is thinned to the extremes in each column of the picture."""
    if len(values) <= 4 * _COLUMNS:
        return np.arange(1 - len(values), 1) * step, values
    starts = np.linspace(0, len(values), _COLUMNS, endpoint=False, dtype=int)
    extremes = np.c_[np.minimum.reduceat(values, starts), np.maximum.reduceat(values, starts)]
    return np.repeat((starts + 1 - len(values)) * step, 2), extremes.ravel()
