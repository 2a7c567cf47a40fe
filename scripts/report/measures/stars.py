"""Neutron stars against LAL's models."""

import lalsimulation
import numpy as np
from pycbc.psd import EinsteinTelescopeP1600143
from pycbc.waveform import get_td_waveform

from factorized_spin_pn.comparison.alignment import align
from factorized_spin_pn.inputs.units import SOLAR_SECONDS

from ...references.simulations import Simulation
from ...references.spectra import noise, spectrum

TOTAL_MASS = 2.8


def mismatch(one: str, other: str, binary: dict[str, float], top: float) -> float:
    """Of two models, from 20 Hz."""
    grid = np.linspace(20, top, 4096)
    first, second = (spectrum(name, binary, grid) for name in (one, other))
    return align(grid, 1 / noise(grid), {2: first}, second)[0]


def effect(approximant: str, holes: dict[str, float], top: float = 4000, **matter: float) -> float:
    """The mismatch between a model's own signals with some matter and without, from 20 Hz."""
    grid = np.linspace(20, top, 4096)
    bare, moved = (spectrum(approximant, binary, grid) for binary in (holes, holes | matter))
    return align(grid, 1 / noise(grid), {2: bare}, moved)[0]


def lambda_error(approximant: str, top: float, both: bool = False) -> float:
    """The Fisher error on a common Lambda of 500, for 1.5 + 1.3 solar masses, in arbitrary units.

    The band runs from 10 Hz in the Einstein Telescope. The chirp mass, the mass ratio, a common
    spin, the amplitude, the phase and the time are free, and with ``both`` so is either Lambda.
    """
    grid, psd = np.geomspace(10, top, 1500), EinsteinTelescopeP1600143(2**14, 0.25, 4.0)
    weight = np.sqrt(np.gradient(grid) / np.interp(grid, psd.sample_frequencies, psd.numpy()))

    def strain(chirp: float, ratio: float, spin: float, tide: float, split: float) -> np.ndarray:
        mass1 = chirp * (1 + ratio) ** 0.2 / ratio**0.6
        binary = {"mass1": mass1, "mass2": ratio * mass1, "spin1z": spin, "spin2z": spin}
        binary |= {"lambda1": tide - split, "lambda2": tide + split}
        return spectrum(approximant, binary, grid)

    middle = np.array([1.95**0.6 / 2.8**0.2, 1.3 / 1.5, 0, 500, 0])
    steps = np.diag([1e-7, 1e-4, 1e-4, 2, 2])[: 5 if both else 4]
    own = strain(*middle)
    rows = [own, 1j * own, 1j * grid * own]
    for step in steps:
        above, below = strain(*(middle + step)), strain(*(middle - step))
        ratio = np.divide(above, below, out=np.ones_like(own), where=above * below != 0)
        rows.append(own * np.log(ratio) / (2 * step.sum()))
    matrix = (np.array(rows) * weight).view(float)
    sizes = np.linalg.norm(matrix, axis=1)
    root = np.linalg.qr(matrix.T / sizes, mode="r")  # of the Fisher matrix
    return float(np.linalg.norm(np.linalg.inv(root)[6]) / sizes[6])


def disruption_frequency(mass1: float, mass2: float, spin1z: float, lambda2: float) -> float:
    """Where LAL's relations disrupt the star, in hertz."""
    ratio, compactness = mass1 / mass2, lalsimulation.SimNSBH_compactness_from_lambda(lambda2)
    size = 1 / (ratio * compactness)
    radius = lalsimulation.SimNSBH_xi_tide(ratio, spin1z, 1 / size) * (1 - 2 * compactness) * size
    return lalsimulation.SimNSBH_fGWinKerr(radius, 1, spin1z) / (mass1 * SOLAR_SECONDS)


def as_simulation(approximant: str, run: Simulation) -> Simulation:
    """A model's time series for the binary of a simulation, in the same units."""
    plus, cross = get_td_waveform(
        approximant=approximant,
        mass1=TOTAL_MASS * run.mass_ratio / (1 + run.mass_ratio),
        mass2=TOTAL_MASS / (1 + run.mass_ratio),
        lambda1=run.lambda1,
        lambda2=run.lambda2,
        f_lower=150.0,
        delta_t=2**-16,
        **({"mode_array": [(2, 2)]} if approximant.startswith("FactorizedSpin") else {}),
    )
    times = plus.sample_times.numpy() / (TOTAL_MASS * SOLAR_SECONDS)
    mode = plus.numpy() - 1j * cross.numpy()
    return Simulation.from_modes([run.mass_ratio, 0, 0], times, {(2, 2): mode})
