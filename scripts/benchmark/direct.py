"""LAL's models as bilby and others call them, with nothing in between."""

import lal
import lalsimulation
import numpy as np

from .timing import SOURCE

SPINS = SOURCE["spin1z"], SOURCE["spin2z"]
F_REF, MEGAPARSEC = 20.0, 1e6 * lal.PC_SI
XHM_MODES = [(2, -2), (2, -1), (3, -3), (3, -2), (4, -4)]


def vector(points: np.ndarray) -> lal.REAL8Vector:
    result = lal.CreateREAL8Vector(len(points))
    result.data = points
    return result


def loop(
    mass1: np.ndarray,
    mass2: float,
    points: np.ndarray,
    approximant: str,
    inclination: np.ndarray | float = SOURCE["inclination"],
    coa_phase: np.ndarray | float = 0.0,
) -> None:
    """The polarizations of each binary in turn. They are not even gathered into an array."""
    make = lalsimulation.SimInspiralChooseFDWaveformSequence
    model, f = lalsimulation.GetApproximantFromString(approximant), vector(points)
    others = mass2 * lal.MSUN_SI, 0.0, 0.0, SPINS[0], 0.0, 0.0, SPINS[1], F_REF, MEGAPARSEC
    columns = np.broadcast_arrays(mass1 * lal.MSUN_SI, inclination, coa_phase)
    for mass, angle, phase in zip(*(x.ravel().tolist() for x in columns), strict=True):
        make(phase, mass, *others, angle, None, model, f)


def modes(mass1: float, mass2: float, f: lal.REAL8Vector) -> None:
    """The five modes of IMRPhenomXHM, which LAL gives at a sequence only one at a time."""
    make = lalsimulation.SimIMRPhenomXHMFrequencySequenceOneMode
    masses = mass1 * lal.MSUN_SI, mass2 * lal.MSUN_SI
    for mode in XHM_MODES:
        make(f, *masses, *SPINS, *mode, MEGAPARSEC, 0.0, F_REF, None)
