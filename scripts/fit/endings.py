"""Fit what matter does to the ending, and print the numbers of merger/stars_fit.py.

It needs FSPN_EXTERNAL_DATA. It starts from the committed numbers and stops within 3% of them, along
directions in which the errors hardly change. The fit is least squares, to:

- what a star changes in the spectra of TEOBResumS and IMRPhenomNSBH, beside a black hole;
- TEOBResumS's spectra of two slowly spinning stars, and the published frequency of their merger;
- the last cycles of SXS:NSNS:0001;
- the remnants and peak luminosities of half of SACRA's runs.
"""

import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from scipy.optimize import approx_fprime, least_squares

from factorized_spin_pn.merger.stars import star_remnant
from factorized_spin_pn.merger.stars_fit import FITTED_ENDING, EndingFit
from factorized_spin_pn.theory.bodies import Bodies
from factorized_spin_pn.theory.universal import merger_frequency

from ..references import sacra
from ..references.spectra import binary_of, load, noise, resample
from ..report.measures import endings

MIXED, STARS = "hole_and_star_fit.npz", "teobresums_22_fit.npz"
# The error that counts as one: a mismatch, a relative error, radians, or a part of the total mass.
MISMATCH, PEAK, LUMINOSITY, SHAPE, PHASE, REMNANT = 1e-4, 0.15, 0.4, 0.02, 0.17, 0.02
_POSITIVE = ("hurry", "late", "torn_size", "barely")
_POSITIVE += ("peak_omega", "peak_size", "rise", "bluntness", "lifetime")
_FIRST_LIST = EndingFit._fields.index("mass")


def difference(ours: np.ndarray, theirs: np.ndarray, grid: np.ndarray) -> np.ndarray:
    """Less shifts of distance, phase and time. Its sum of squares is about the mismatch."""
    a, b = (x * np.sqrt(np.gradient(grid) / noise(grid)) for x in (ours, theirs))
    a, b = a / np.linalg.norm(a), b / np.linalg.norm(b)
    line = np.polyfit(grid, np.unwrap(np.angle(a * b.conj())), 1, w=np.sqrt(abs(a * b)))
    return (a * np.exp(-1j * np.polyval(line, grid)) - b).view(float) / np.sqrt(2)


class Targets:
    """Each method yields the errors of a trial fit."""

    def __init__(self, external: Path) -> None:
        self.mixed, self.stars = load(MIXED), load(STARS)
        self.run = endings.simulation(external, endings.SIMULATIONS[0])
        self.sacra = sacra.read(external, fitted=True)
        self.peers = [*map(self._peers, range(len(self.mixed["mass1"])))]

    def errors(self, fit: EndingFit) -> np.ndarray:
        parts = (self.hole_and_star, self.two_stars, self.simulation, self.remnants)
        return np.hstack([error for part in parts for error in part(fit)])

    def hole_and_star(self, fit: EndingFit) -> Iterator[np.ndarray]:
        grid = self.mixed["frequency"]
        for row, peers in enumerate(self.peers):
            ours = endings.spectrum(binary_of(self.mixed, row), grid, fit)
            yield from (difference(ours, theirs, grid) / doubt for theirs, doubt in peers)

    def two_stars(self, fit: EndingFit) -> Iterator[np.ndarray]:
        for row in range(0, len(self.stars["mass1"]), 3):  # those that spin slowly
            binary, grid = binary_of(self.stars, row), self.stars["frequency"][row]
            amplitude, phase = resample(self.stars, row, grid)
            ours = endings.spectrum(binary, grid, fit)
            yield difference(ours, amplitude * np.exp(1j * phase), grid) / np.sqrt(MISMATCH)
        for row in range(60):
            mass1, mass2, *others = binary_of(self.stars, row).values()
            bodies = Bodies(mass1 / (mass1 + mass2), mass2 / (mass1 + mass2), *others)
            omega = endings.frequency(endings.signal(bodies, 1, fit)) / 2
            yield np.log(omega / merger_frequency(bodies, bodies.nu)) / PEAK

    def simulation(self, fit: EndingFit) -> Iterator[np.ndarray]:
        ours, run = endings.like(self.run, fit), self.run
        yield endings.dephasing(ours, run, np.array([-50, 0])) / PHASE
        for measure, last in ((endings.amplitude, 40), (endings.frequency, 10)):
            times = np.arange(-100, last + 1, 10)
            yield (measure(ours, times) - measure(run, times)) / measure(run) / SHAPE

    def remnants(self, fit: EndingFit) -> Iterator[np.ndarray]:
        runs = self.sacra
        for ours, theirs in zip(
            star_remnant(runs.bodies, fit), (runs.mass, runs.spin), strict=True
        ):
            yield (ours - theirs)[np.isfinite(theirs)] / REMNANT
        ours = [endings.luminosity(endings.signal(x, 1, fit)) for x in runs.each()]
        yield np.log(ours / runs.luminosity) / LUMINOSITY

    def _peers(self, row: int) -> list[tuple[np.ndarray, float]]:
        """Our black holes, as each peer changes them, and how far apart that leaves them."""
        grid = self.mixed["frequency"]
        holes = endings.spectrum(binary_of(self.mixed, row) | {"lambda2": 0}, grid)
        changes = [self.mixed[name][row] for name in endings.PEERS]
        doubt = np.sqrt(MISMATCH + np.sum(difference(*(holes * changes), grid) ** 2))
        # TEOBResumS drops the tides of a star that plunges whole, and counts for less there.
        one, two = (np.linalg.norm(difference(holes * x / abs(x), holes, grid)) for x in changes)
        trust = 0.7 if one < 0.2 * two else 1.5
        return [(holes * changes[0], doubt / trust), (holes * changes[1], doubt)]


def packed(numbers: np.ndarray) -> EndingFit:
    lists = numbers[_FIRST_LIST:].reshape(2, -1).tolist()
    return EndingFit(*numbers[:_FIRST_LIST].tolist(), *map(tuple, lists))


def calibrate(targets: Targets, start: EndingFit = FITTED_ENDING) -> EndingFit:
    """The best fit near a start. The numbers that must be positive move by factors."""
    first = np.hstack(start)
    is_positive = np.isin(np.arange(len(first)), [*map(EndingFit._fields.index, _POSITIVE)])

    def moved(steps: np.ndarray) -> EndingFit:
        return packed(np.where(is_positive, first * np.exp(steps), first + steps * scale))

    def errors(steps: np.ndarray) -> np.ndarray:
        return targets.errors(moved(steps))

    def slopes(steps: np.ndarray) -> np.ndarray:
        return approx_fprime(steps, errors, 1e-4)

    scale = np.maximum(abs(first), 0.5)
    return moved(least_squares(errors, 0 * first, slopes, x_scale=0.3, ftol=1e-4).x)


if __name__ == "__main__":
    found = calibrate(Targets(Path(os.environ["FSPN_EXTERNAL_DATA"])))
    print("FITTED_ENDING = EndingFit(")
    for field, numbers in found._asdict().items():
        text = ", ".join(f"{x:.4g}" for x in np.atleast_1d(numbers))
        print(f"    {field}=({text})," if isinstance(numbers, tuple) else f"    {field}={text},")
    print(")")
