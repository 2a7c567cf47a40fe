"""Fit the merger with matter, and print the numbers of merger/matter_fit.py.

It needs FSPN_EXTERNAL_DATA, and starts from the committed numbers. It may move those of the plunge
by a tenth, along a direction in which the errors hardly change. The fit is least squares, to:

- what a neutron star changes in the NSBH spectra of TEOBResumS and IMRPhenomNSBH, and their
  amplitude where both show a disruption, which a mismatch would hardly weigh;
- TEOBResumS's BNS spectra, and the published merger frequency of equal stars;
- the last cycles of SXS:NSNS:0001;
- the remnants and peak luminosities of half of SACRA's runs.
"""

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.optimize import approx_fprime, least_squares

from factorized_spin_pn.merger.cutoff import nsbh_remnant
from factorized_spin_pn.merger.matter_fit import FITTED_ENDING, EndingFit
from factorized_spin_pn.theory.bodies import Bodies
from factorized_spin_pn.theory.universal import merger_frequency

from ..references import sacra
from ..references.spectra import binary_of, load, noise, resample
from ..report.measures import endings

NSBH, BNS = ("nsbh_fit.npz", "nsbh_fast_spin_fit.npz"), "teobresums_22_fit.npz"
TIDES = (100, 200, 400, 800, 1500, 3000, 5000)  # of the equal stars
# The error that counts as one, which is about the uncertainty of each reference.
NSBH_MISMATCH, BNS_MISMATCH = 1e-4, 1e-4
DISRUPTED = 0.075  # in the amplitude over a BBH's
PEAK, LUMINOSITY, SHAPE = 0.03, 0.2, 0.025  # relative errors
PHASE = 0.2  # radians
REMNANT = 0.015  # of the total mass, and in the spin
_SCALARS = EndingFit._fields.index("final_mass")


def difference(ours: np.ndarray, theirs: np.ndarray, grid: np.ndarray) -> np.ndarray:
    """Less shifts of distance, phase and time. Its sum of squares is about the mismatch."""
    a, b = (x * np.sqrt(np.gradient(grid) / noise(grid)) for x in (ours, theirs))
    a, b = a / np.linalg.norm(a), b / np.linalg.norm(b)
    line = np.polyfit(grid, np.unwrap(np.angle(a * b.conj())), 1, w=np.sqrt(abs(a * b)))
    return (a * np.exp(-1j * np.polyval(line, grid)) - b).view(float) / np.sqrt(2)


class NsbhTarget:
    """One binary's BBH spectrum, as each peer changes it."""

    def __init__(self, reference: dict[str, np.ndarray], row: int) -> None:
        self.binary, self.grid = binary_of(reference, row), reference["frequency"]
        self.bbh = bbh = endings.spectrum(self.binary | {"lambda2": 0}, self.grid)
        self.changes = np.array([reference[name][row] for name in endings.PEERS])
        self.disrupted = endings.first_disrupted(reference, row)
        spread = np.sqrt(NSBH_MISMATCH + np.sum(difference(*(bbh * self.changes), self.grid) ** 2))
        # TEOBResumS drops the tides of a star that plunges whole, and counts for less there.
        one, two = (
            np.linalg.norm(difference(bbh * x / abs(x), bbh, self.grid)) for x in self.changes
        )
        self.uncertainties = spread / (0.7 if one < 0.2 * two else 1.5), spread

    def errors(self, fit: EndingFit) -> Iterator[np.ndarray]:
        ours, at = endings.spectrum(self.binary, self.grid, fit), self.disrupted
        for change, uncertainty in zip(self.changes, self.uncertainties, strict=True):
            yield difference(ours, self.bbh * change, self.grid) / uncertainty
        yield (abs(ours[at] / self.bbh[at]) - abs(self.changes[:, at]).mean(axis=0)) / DISRUPTED


class Targets:
    """Each method yields the errors of a trial fit."""

    def __init__(self, external: Path) -> None:
        references = map(load, NSBH)
        self.nsbhs = [NsbhTarget(x, row) for x in references for row in range(len(x["mass1"]))]
        self.stars = load(BNS)
        self.run = endings.simulation(external, endings.SIMULATIONS[0])
        self.sacra = sacra.read(external, fitted=True)

    def errors(self, fit: EndingFit) -> np.ndarray:
        parts = (*(x.errors for x in self.nsbhs), self.bns, self.simulation, self.remnants)
        return np.hstack([error for part in parts for error in part(fit)])

    def bns(self, fit: EndingFit) -> Iterator[np.ndarray]:
        for row in range(0, len(self.stars["mass1"]), 3):  # those that spin slowly
            binary, grid = binary_of(self.stars, row), self.stars["frequency"][row]
            amplitude, phase = resample(self.stars, row, grid)
            ours = endings.spectrum(binary, grid, fit)
            yield difference(ours, amplitude * np.exp(1j * phase), grid) / np.sqrt(BNS_MISMATCH)
        for tide in TIDES:
            bodies = Bodies(0.5, 0.5, 0, 0, tide, tide)
            omega = endings.frequency(endings.signal(bodies, fit)) / 2
            yield np.log(omega / merger_frequency(bodies, bodies.nu)) / PEAK

    def simulation(self, fit: EndingFit) -> Iterator[np.ndarray]:
        ours, run = endings.like(self.run, fit), self.run
        yield endings.dephasing(ours, run, np.array([-50, 0])) / PHASE
        for measure, last in ((endings.amplitude, 40), (endings.frequency, 10)):
            times = np.arange(-100, last + 1, 10)
            yield (measure(ours, times) - measure(run, times)) / measure(run) / SHAPE

    def remnants(self, fit: EndingFit) -> Iterator[np.ndarray]:
        runs = self.sacra
        errors = np.subtract(nsbh_remnant(runs.bodies, fit), (runs.mass, runs.spin))
        yield errors[np.isfinite(errors)] / REMNANT
        yield endings.luminosity_errors(runs, fit) / LUMINOSITY


def calibrate(targets: Targets, start: EndingFit = FITTED_ENDING) -> EndingFit:
    """The best fit near a start."""
    first = np.hstack(start)
    scale = np.maximum(abs(first), 0.5)

    def moved(steps: np.ndarray) -> EndingFit:
        numbers = first + steps * scale
        lists = numbers[_SCALARS:].reshape(2, -1).tolist()
        return EndingFit(*numbers[:_SCALARS].tolist(), *map(tuple, lists))

    def errors(steps: np.ndarray) -> np.ndarray:
        return targets.errors(moved(steps))

    def slopes(steps: np.ndarray) -> np.ndarray:
        return approx_fprime(steps, errors, 1e-4)

    return moved(least_squares(errors, 0 * first, slopes, x_scale=0.2, ftol=5e-4).x)


if __name__ == "__main__":
    found = calibrate(Targets(Path(os.environ["FSPN_EXTERNAL_DATA"])))
    print("FITTED_ENDING = EndingFit(")
    for field, numbers in found._asdict().items():
        text = ", ".join(f"{x:.4g}" for x in np.atleast_1d(numbers))
        print(f"    {field}=({text})," if isinstance(numbers, tuple) else f"    {field}={text},")
    print(")")
