"""Sample an inspiral at even steps of time, the last of which is its end."""

from __future__ import annotations

from collections.abc import Sequence
from math import ceil

import numpy as np

from .._kernels import loops
from ..errors import invalid
from ..theory.series import Mode
from .binary import Binary
from .evolution import Inspiral, harmonics, require_size

NYQUIST_FADE = 0.1
"""The part of the band below the Nyquist frequency over which a harmonic fades out."""
TAPER_CYCLES = {"start": 8, "end": 3}
"""The length of each taper, in periods of the (2, 2) mode there. A third of the signal at most."""

_CHUNK = 2**15  # of a taper's window, so that a long one takes no memory to speak of


class TimeSampler:
    """The samples of one signal, from ``f_lower`` in hertz, ``delta_t`` seconds apart."""

    def __init__(self, binary: Binary, f_lower: float, delta_t: float) -> None:
        self._inspiral = inspiral = Inspiral(binary)
        f_ref = binary.f_ref or f_lower
        inspiral.require_inside("f_lower", f_lower)
        inspiral.require_inside("f_ref", f_ref)
        f_first = f_lower * max(2, min(harmonics(binary.modes))) / 2
        longest_step = (1 - NYQUIST_FADE) / (2 * f_first)
        if delta_t >= longest_step:
            allowed = f"below {longest_step:.4g} s, to sample these modes from {f_lower:g} Hz"
            raise invalid("delta_t", delta_t, allowed)

        self._track = inspiral.integrate(min(f_lower, f_ref), binary.modes)
        steps = inspiral.time_left(self._track, f_lower) / delta_t
        require_size(steps + 1, f"f_lower = {f_lower} Hz with delta_t = {delta_t} s")
        self._offset = inspiral.phase_offset(self._track, f_ref)
        self._f_lower, self._delta_t = f_lower, delta_t
        self._step = delta_t / binary.seconds
        self.count = int(steps) + 1
        self.start = -int(steps) * delta_t

    def polarizations(self) -> tuple[np.ndarray, np.ndarray]:
        """h+ and hx."""
        return self._fill(self._inspiral.onto_sky(self._offset))

    def mode(self, mode: Mode) -> np.ndarray:
        """One of the binary's modes, with the sign that makes their plain sum the strain."""
        real, imaginary = self._fill(self._inspiral.onto_mode(self._offset, mode))
        return real + 1j * imaginary

    def frequency(self) -> np.ndarray:
        """Twice the orbital frequency, in hertz."""
        omega = np.empty(self.count)
        loops.fill_omega(self._track, omega, self._step)
        omega /= self._inspiral.to_omega
        return omega

    def _fill(self, projection: loops.Projection) -> tuple[np.ndarray, np.ndarray]:
        pair = np.empty(self.count), np.empty(self.count)
        loops.fill_strain(self._track, projection, *pair, self._step, NYQUIST_FADE)
        taper = self._inspiral.binary.taper or ""
        if "start" in taper:
            self._ramp_up(pair, TAPER_CYCLES["start"] / self._f_lower)
        if "end" in taper:
            self._ramp_up([x[::-1] for x in pair], TAPER_CYCLES["end"] / self._inspiral.f_end)
        return pair

    def _ramp_up(self, series: Sequence[np.ndarray], seconds: float) -> None:
        """Multiply the first samples by the rising half of a Hann window."""
        width = min(seconds / self._delta_t, self.count / 3)
        for first in range(0, ceil(width), _CHUNK):
            index = np.arange(first, min(first + _CHUNK, ceil(width)))
            window = np.sin(index * (np.pi / 2 / width)) ** 2
            for x in series:
                x[first : first + len(index)] *= window
