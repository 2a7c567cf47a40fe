"""The (2, 2) mode of FactorizedSpinIMR with matter, against peers and simulations.

A ``fit`` stands in for the committed numbers, so that scripts/fit/endings.py can try others.
"""

from functools import cache, partial
from pathlib import Path

import numpy as np
from scipy.optimize import minimize_scalar

from factorized_spin_pn.comparison.alignment import align
from factorized_spin_pn.inputs.parameters import checked_binary
from factorized_spin_pn.inputs.units import SOLAR_SECONDS
from factorized_spin_pn.merger.programs import ending
from factorized_spin_pn.merger.stars_fit import FITTED_ENDING, EndingFit
from factorized_spin_pn.sampling.binary import Binary, Ending
from factorized_spin_pn.sampling.frequency_domain import at_frequencies
from factorized_spin_pn.sampling.time_domain import TimeSampler
from factorized_spin_pn.theory.bodies import Bodies

from ...references.simulations import Simulation, bodies_of, read
from ...references.spectra import binary_of, noise

PEERS = ("TEOBResumS", "IMRPhenomNSBH")
UNSEEN = "hole_and_star_unseen.npz"
SIMULATIONS = ("SXS_NSNS_0001", "SXS_NSNS_0002", "BHNS_BAM_SLy_q3.5_chi0.6")


@cache
def _ending(fit: EndingFit) -> Ending:
    return partial(ending, fit=fit)


def _binary(parameters: dict[str, float], fit: EndingFit) -> Binary:
    binary = checked_binary(parameters | {"mode_array": "22"}, merger=True)
    return binary._replace(ending=_ending(fit)) if binary.matter else binary


def spectrum(parameters: dict, grid: np.ndarray, fit: EndingFit = FITTED_ENDING) -> np.ndarray:
    """Face-on h+."""
    return at_frequencies(_binary(parameters, fit), grid)[0]


def signal(bodies: Bodies, lead: float, fit: EndingFit = FITTED_ENDING) -> Simulation:
    """Our own signal as a simulation would store it, from ``lead`` before the peak at least."""
    names = ("mass1", "mass2", "spin1z", "spin2z", "lambda1", "lambda2")
    binary = _binary(dict(zip(names, vars(bodies).values(), strict=False)), fit)
    omega = (256 / 5 * bodies.nu * 3 * lead) ** (-3 / 8)
    sampler = TimeSampler(binary, omega / np.pi / SOLAR_SECONDS, SOLAR_SECONDS)
    mode = sampler.mode((2, 2)) * bodies.nu / binary.strain_scale
    ratio, times = bodies.x1 / bodies.x2, np.arange(sampler.count) - sampler.before
    return Simulation.from_modes([ratio, bodies.chi1, bodies.chi2], times, {(2, 2): mode})


def like(run: Simulation, fit: EndingFit = FITTED_ENDING) -> Simulation:
    """Our signal for the binary of a simulation."""
    holes = bodies_of(run.mass_ratio, run.chi1, run.chi2)
    bodies = Bodies(holes.x1, holes.x2, run.chi1, run.chi2, run.lambda1, run.lambda2)
    return signal(bodies, 500 - run.times[0], fit)


def simulation(external: Path, name: str) -> Simulation:
    """One of the `SIMULATIONS`."""
    return read(external / "mergers" / f"{name}.npz")


def amplitude(run: Simulation, times: np.ndarray | float = 0.0) -> np.ndarray:
    return np.interp(times, run.times, abs(run.envelopes[2, 2]))


def frequency(run: Simulation, times: np.ndarray | float = 0.0) -> np.ndarray:
    return np.interp(times, run.times, np.gradient(run.phase, run.times))


def luminosity(run: Simulation) -> float:
    """The greatest of the pair (2, +-2)."""
    return float(abs(np.gradient(run.modes[2, 2], run.times)).max() ** 2 / (8 * np.pi))


def dephasing(model: Simulation, run: Simulation, times: np.ndarray) -> np.ndarray:
    """A model's phase less a simulation's, once they are aligned over its first half."""
    early = np.linspace(run.times[0], run.times[0] / 2, 1000)

    def error(at: np.ndarray, shift: float) -> np.ndarray:
        return np.interp(at + shift, model.times, model.phase) - np.interp(at, run.times, run.phase)

    shift = minimize_scalar(lambda x: error(early, x).var(), bounds=(-400, 400)).x
    return error(times, shift) - error(early, shift).mean()


def hole_and_star(reference: dict[str, np.ndarray]) -> np.ndarray:
    """The mismatches of each binary with both `PEERS`, and of those with each other.

    What a star changes in a peer is put on our own black holes, so point-mass terms drop out.
    """
    grid, rows = reference["frequency"], []
    for row in range(len(reference["mass1"])):
        binary = binary_of(reference, row)
        ours, holes = spectrum(binary, grid), spectrum(binary | {"lambda2": 0}, grid)
        one, two = (holes * reference[name][row] for name in PEERS)
        pairs = (ours, one), (ours, two), (one, two)
        rows.append([align(grid, 1 / noise(grid), {2: a}, b)[0] for a, b in pairs])
    return np.transpose(rows)
