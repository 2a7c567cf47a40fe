"""Neutron stars against LAL's models, and against a simulation."""

import lalsimulation
import numpy as np
from pycbc.pnutils import f_SchwarzISCO
from pycbc.waveform import get_td_waveform
from scipy.optimize import minimize_scalar

from factorized_spin_pn.comparison.alignment import align
from factorized_spin_pn.inputs.units import SOLAR_SECONDS

from ...references.simulations import Simulation
from ...references.spectra import noise, spectrum

SIMULATION = "mergers/SXS_NSNS_0001.npz"
TOTAL_MASS = 2.8


def mixed_binaries(count: int, spin: float) -> list[dict[str, float]]:
    """Black holes of 3 to 10 solar masses, each with a star that does not spin."""
    ranges = np.transpose([(3, 10), (1.1, 2), (-spin, spin), (150, 900)])
    rows = np.random.default_rng(0).uniform(*ranges, (count, 4))
    return [
        {"mass1": hole, "mass2": star, "spin1z": chi, "lambda2": typical * (1.4 / star) ** 6}
        for hole, star, chi, typical in rows
    ]


def mismatch(approximant: str, binary: dict[str, float], top: float | None = None) -> float:
    """Ours with another model, from 20 Hz to ``top`` or to the Schwarzschild ISCO frequency."""
    grid = np.linspace(20, top or f_SchwarzISCO(binary["mass1"] + binary["mass2"]), 4096)
    ours, theirs = (spectrum(name, binary, grid) for name in ("FactorizedSpinPN", approximant))
    return align(grid, 1 / noise(grid), {2: ours}, theirs)[0]


def effect(approximant: str, holes: dict[str, float], top: float = 4000, **matter: float) -> float:
    """The mismatch between a model's own signals with some matter and without, from 20 Hz."""
    grid = np.linspace(20, top, 4096)
    bare, moved = (spectrum(approximant, binary, grid) for binary in (holes, holes | matter))
    return align(grid, 1 / noise(grid), {2: bare}, moved)[0]


def disruption_frequency(mass1: float, mass2: float, spin1z: float, lambda2: float) -> float:
    """Where LAL's relations tear the star, in hertz."""
    ratio, compactness = mass1 / mass2, lalsimulation.SimNSBH_compactness_from_lambda(lambda2)
    size = 1 / (ratio * compactness)
    radius = lalsimulation.SimNSBH_xi_tide(ratio, spin1z, 1 / size) * (1 - 2 * compactness) * size
    return lalsimulation.SimNSBH_fGWinKerr(radius, 1, spin1z) / (mass1 * SOLAR_SECONDS)


def dephasing(approximant: str, run: Simulation, times: np.ndarray) -> np.ndarray:
    """A model's (2, 2) phase less the simulation's, once aligned over its first half."""
    seconds = TOTAL_MASS * SOLAR_SECONDS
    plus, cross = get_td_waveform(
        approximant=approximant,
        mass1=TOTAL_MASS * run.mass_ratio / (1 + run.mass_ratio),
        mass2=TOTAL_MASS / (1 + run.mass_ratio),
        lambda1=run.lambda1,
        lambda2=run.lambda2,
        f_lower=150.0,
        delta_t=2**-16,
        **({"mode_array": [(2, 2)]} if approximant == "FactorizedSpinPN" else {}),
    )
    ours = plus.sample_times.numpy() / seconds, np.unwrap(np.arctan2(cross.numpy(), plus.numpy()))
    early = np.linspace(run.times[0], run.times[0] / 2, 1000)

    def error(at: np.ndarray, shift: float) -> np.ndarray:
        return np.interp(at + shift, *ours) - np.interp(at, run.times, run.phase)

    shift = minimize_scalar(lambda x: error(early, x).var(), bounds=(-400, 400)).x
    return error(times, shift) - error(early, shift).mean()
