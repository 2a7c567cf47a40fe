"""LAL's models with a deviation from general relativity. pycbc passes them no ``dchi_minus2``."""

from collections.abc import Mapping

import lal
import lalsimulation
import numpy as np


def plus(
    approximant: str, binary: Mapping[str, float], f: np.ndarray, name: str, value: float
) -> np.ndarray:
    """Face-on and at 1 Mpc, with the phase fixed at the first frequency."""
    options, points = lal.CreateDict(), lal.CreateREAL8Vector(len(f))
    word = name.removeprefix("dchi").replace("_m", "M").replace("l", "L")
    getattr(lalsimulation, f"SimInspiralWaveformParamsInsertNonGRDChi{word}")(options, value)
    points.data = f
    masses = (binary[x] * lal.MSUN_SI for x in ("mass1", "mass2"))
    spins = 0, 0, binary["spin1z"], 0, 0, binary["spin2z"]
    model = getattr(lalsimulation, approximant)
    return lalsimulation.SimInspiralChooseFDWaveformSequence(
        0, *masses, *spins, f[0], 1e6 * lal.PC_SI, 0, options, model, points
    )[0].data.data
