"""Make the early-warning templates of PreFactorizedSpinPN, as pycbc does those of PreTaylorF2."""

from typing import Any

import numpy as np
from pycbc.types import FrequencySeries
from pycbc.waveform.utils import fd_taper

from ..errors import invalid
from ..inputs.parameters import optional, positive
from ..sampling.estimates import time_left
from ..sampling.frequency_domain import last_index, on_grid
from .pycbc_adapter import pycbc_binary


def early_spectra(given: dict[str, Any], merger: bool) -> tuple[FrequencySeries, FrequencySeries]:
    """Return the inspiral until (2, 2) reaches ``f_final``, delayed so that this is at t = 0.

    Each series holds the delay in ``time_offset``. It is never zero, even for an inspiral that
    ends below ``f_final``, because pycbc_live needs one for every template of a bank or for none.
    """
    binary, delta_f = pycbc_binary(given, merger), positive(given, "delta_f")
    f_lower, f_final = positive(given, "f_lower"), positive(given, "f_final")
    taper = optional(given, "final_taper")
    if not 0 <= taper <= f_final:
        raise invalid("final_taper", taper, f"from 0 to f_final = {f_final:g} Hz")

    # At the cut m = 1 has reached only half of f_final. Every other harmonic has passed f_final.
    slow = tuple(mode for mode in binary.modes if mode[1] == 1)
    fast = tuple(mode for mode in binary.modes if mode[1] > 1)
    parts = []
    for modes, share in [(fast, 1), (slow, 1 / 2)]:
        if modes:
            pair = on_grid(binary._replace(modes=modes), f_lower, f_final, delta_f)
            parts.append([_cut(x, delta_f, share * f_final, share * taper) for x in pair])
    spectra, offset = np.sum(parts, axis=0), time_left(binary, f_final)
    spectra *= np.exp(-2j * np.pi * offset * delta_f * np.arange(spectra.shape[1]))

    plus, cross = (FrequencySeries(x, delta_f, np.float64(-1 / delta_f)) for x in spectra)
    plus.time_offset = cross.time_offset = offset
    return plus, cross


def _cut(spectrum: np.ndarray, delta_f: float, end: float, taper: float) -> np.ndarray:
    """End a spectrum at a frequency, after pycbc's own taper of this many hertz."""
    spectrum[last_index(end, delta_f) + 1 :] = 0
    if taper < delta_f:
        return spectrum
    return fd_taper(FrequencySeries(spectrum, delta_f), end - taper, end, side="right").numpy()
