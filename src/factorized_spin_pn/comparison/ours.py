"""Make the spectra of our own approximants, one harmonic at a time."""

import math
from contextlib import suppress
from dataclasses import dataclass

import numpy as np
from pycbc.waveform import NoWaveformError, get_fd_waveform_sequence

from ..models.variants import Variant
from ..plugins.pycbc_entry import APPROXIMANT, IMR
from .approximants import Approximant
from .conditioning import Grid
from .models import Signal, nothing_in_band
from .source import Source

OURS = (APPROXIMANT, IMR)


@dataclass(frozen=True)
class Ours(Approximant):
    """This is FactorizedSpinPN or FactorizedSpinIMR."""

    def require_binary(self, source: Source, f_lower: float) -> None:
        """They refuse by themselves what they would ignore."""

    def band_end(self, source: Source, end: float) -> float:
        if self.name == IMR:  # after every harmonic has rung down
            return self._end_frequency(source, self.asked) or math.inf
        return super().band_end(source, end)

    def signal(self, source: Source, grid: Grid, end: float) -> Signal:
        frequencies, seen = grid.frequencies, self.seen_modes(source)
        keywords = {
            "approximant": self.name,
            **source.keywords,
            "f_ref": min(frequencies[0], 0.99 * end),
            "fspn_model": Variant().name,  # which silences a warning that `Study` gives
            **dict(self.options),
        }
        harmonics = {}
        for m in sorted({m for _, m in seen}):
            # An inspiral's harmonic has a tail beyond its end, which serves relative binning.
            last = math.inf if self.name == IMR else end * m / 2
            points = frequencies[: np.searchsorted(frequencies, last, side="right")]
            modes = [mode for mode in seen if mode[1] == m]
            if not len(points):
                continue
            with suppress(NoWaveformError):
                plus, _ = get_fd_waveform_sequence(
                    sample_points=points, mode_array=modes, **keywords
                )
                if plus.numpy().any():
                    harmonics[m] = np.pad(plus.numpy(), (0, len(frequencies) - len(points)))
        if not harmonics:
            raise nothing_in_band(f"{self.name} has ended before {frequencies[0]:g} Hz")
        return Signal.of(harmonics)
