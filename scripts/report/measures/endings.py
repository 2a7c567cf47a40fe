"""The (2, 2) mode of FactorizedSpinIMR with matter, against peers and simulations.

A ``fit`` stands in for the committed numbers, so that scripts/fit/endings.py can try others.
"""

from pathlib import Path

import numpy as np
from scipy.optimize import minimize_scalar

from factorized_spin_pn.comparison.alignment import align
from factorized_spin_pn.inputs.parameters import checked_binary
from factorized_spin_pn.inputs.units import SOLAR_SECONDS
from factorized_spin_pn.merger.matter_fit import FITTED_ENDING, EndingFit
from factorized_spin_pn.merger.programs import MergerEnding
from factorized_spin_pn.sampling.binary import Binary
from factorized_spin_pn.sampling.frequency_domain import at_frequencies
from factorized_spin_pn.sampling.time_domain import TimeSampler
from factorized_spin_pn.theory.bodies import Bodies

from ...references.sacra import Runs
from ...references.simulations import Simulation, bodies_of, read
from ...references.spectra import binary_of, noise

PEERS = ("TEOBResumS", "IMRPhenomNSBH")
UNSEEN = {"-0.5 to 0.75": "nsbh_unseen.npz", "0.75 to 0.95": "nsbh_fast_spin_unseen.npz"}
DISRUPTED = 0.25
"""A spectrum under this part of a BBH's shows a disruption."""
SIMULATIONS = ("SXS_NSNS_0001", "SXS_NSNS_0002", "BHNS_BAM_SLy_q3.5_chi0.6")


def _binary(parameters: dict[str, float], fit: EndingFit) -> Binary:
    binary = checked_binary(parameters | {"mode_array": "22"}, merger=True)
    return binary._replace(ending=MergerEnding(fit)) if binary.matter else binary


def spectrum(parameters: dict, grid: np.ndarray, fit: EndingFit = FITTED_ENDING) -> np.ndarray:
    """Face-on h+."""
    return at_frequencies(_binary(parameters, fit), grid)[0]


def signal(bodies: Bodies, fit: EndingFit = FITTED_ENDING, lead: float = 300) -> Simulation:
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
    return signal(bodies, fit, 500 - run.times[0])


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


def nsbh_mismatches(reference: dict[str, np.ndarray], model: str = "calibrated") -> np.ndarray:
    """The mismatches of each binary with both `PEERS`, and of those with each other.

    What a star changes in a peer is put on our own black holes, so point-mass terms drop out.
    """
    grid, rows = reference["frequency"], []
    for row in range(len(reference["mass1"])):
        binary = binary_of(reference, row) | {"model": model}
        ours, holes = spectrum(binary, grid), spectrum(binary | {"lambda2": 0}, grid)
        one, two = (holes * reference[name][row] for name in PEERS)
        pairs = (ours, one), (ours, two), (one, two)
        rows.append([align(grid, 1 / noise(grid), {2: a}, b)[0] for a, b in pairs])
    return np.transpose(rows)


def first_disrupted(reference: dict[str, np.ndarray], row: int) -> np.ndarray:
    """The index of the first frequency at which both `PEERS` are `DISRUPTED`, or none."""
    return np.flatnonzero(np.all([abs(reference[x][row]) < DISRUPTED for x in PEERS], axis=0))[:1]


def where_disrupted(reference: dict[str, np.ndarray]) -> np.ndarray:
    """Our amplitude over a BBH's at that frequency, for the binaries that have one."""
    ratios = []
    for row in range(len(reference["mass1"])):
        binary, at = binary_of(reference, row), first_disrupted(reference, row)
        if at.size:
            grid = reference["frequency"][at]
            ratios += [*abs(spectrum(binary, grid) / spectrum(binary | {"lambda2": 0}, grid))]
    return np.array(ratios)


def luminosity_errors(runs: Runs, fit: EndingFit = FITTED_ENDING) -> np.ndarray:
    """The logarithm of our peak luminosity over each run's."""
    return np.log([luminosity(signal(x, fit)) for x in runs.each()] / runs.luminosity)


def ripple(binary: dict[str, float]) -> float:
    """How far log |h| departs from a polynomial of degree 6, from 400 to 1000 Hz."""
    grid = np.linspace(400, 1000, 301)
    size = np.log(abs(spectrum(binary, grid)))
    return float(abs(size - np.polynomial.Polynomial.fit(grid, size, 6)(grid)).max())
