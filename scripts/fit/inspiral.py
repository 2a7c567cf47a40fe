"""Fit the calibrated model to SEOBNRv5HM, and print the numbers of models/calibrated_fit.py.

The fit is least squares on the phase and amplitude of the (2, 2) spectrum, weighted so that a
binary's sum of squares is its mismatch to leading order. It starts from round numbers near the
minimum, and never reads the files named "unseen".
"""

import numpy as np
from scipy.integrate import cumulative_simpson

from factorized_spin_pn.inputs.units import SOLAR_SECONDS
from factorized_spin_pn.kerr.geodesics import last_stable_orbit
from factorized_spin_pn.models.calibrated import CALIBRATED, black_holes
from factorized_spin_pn.models.calibrated_fit import Calibration
from factorized_spin_pn.models.record import Model
from factorized_spin_pn.theory.bodies import Bodies
from factorized_spin_pn.theory.orbits import Orbit

from ..references.spectra import PARAMETERS, load, noise, resample

WEIGHTS = {
    "seobnrv5hm_22.npz": 1.0,
    "seobnrv5hm_22_wide.npz": 0.7,
    "seobnrv5hm_22_late.npz": 0.5,
    "seobnrv5hm_22_wide_late.npz": 0.35,
}
START = Calibration(
    radial=(0, -800),
    spin_orbit=(-25, -300, 1200, 10, 0, 10, -200, 0, 0, 0, 0),
    spin_spin=(0, 1200, -50, -100),
    transition=(6.5, 0.75, 0.4),
)
STEPS = (0.1, 0.1, 0.1, 1e-4)  # for the derivatives by each group of START
PASSES = 6  # the last of them lowers the sum of squares by a few parts in a million


class Reference:
    """One file of reference spectra, with a row for each binary."""

    def __init__(self, file: str) -> None:
        data = load(file)
        mass1, mass2, spin1, spin2 = (data[name][:, None] for name in PARAMETERS)
        total = mass1 + mass2
        self.bodies = Bodies(mass1 / total, mass2 / total, spin1, spin2)
        to_omega = np.pi * SOLAR_SECONDS * total

        # Stop about where our inspiral will end, by a rule that does not depend on the fit.
        v_end = last_stable_orbit(self.bodies.a_plus) * (1 + self.bodies.nu / 4)
        f_end = np.minimum(v_end, CALIBRATED.greatest_v(self.bodies)) ** 3 / to_omega
        frequency = np.geomspace(20, np.minimum(data["frequency"][:, -1], f_end[:, 0]), 96).T
        polar = [resample(data, row, nodes) for row, nodes in enumerate(frequency)]
        self.amplitude, self.phase = np.stack(polar, axis=1)
        self.omega = to_omega * frequency

        steps = np.gradient(frequency, axis=1)
        steps[:, [0, -1]] /= 2
        self.weight = self.amplitude * np.sqrt(steps / noise(frequency))
        self.weight /= np.linalg.norm(self.weight, axis=1, keepdims=True)
        self.shifts = np.linalg.qr(np.stack([self.weight, self.weight * self.omega], axis=-1))[0]

    def orbit(self, model: Model) -> Orbit:
        """A model's circular orbits at the frequencies of the reference."""
        u = self.omega ** (2 / 3)
        for _ in range(6):
            orbit = model.orbit(self.bodies, u)
            u = u + (self.omega - orbit.v**3) / orbit.frequency_slope
        return orbit

    def spectrum_phase(self, rate: np.ndarray) -> np.ndarray:
        """The phase that a given dt/dOmega makes in the spectrum."""

        def integral(values: np.ndarray) -> np.ndarray:
            return cumulative_simpson(values * self.omega, x=np.log(self.omega), initial=0)

        return -2 * integral(integral(rate))

    def aligned(self, phase_error: np.ndarray) -> np.ndarray:
        """A weighted error of phase, less the best shifts of time and phase."""
        error = phase_error * self.weight
        return error - np.einsum("bnk,bmk,bm->bn", self.shifts, self.shifts, error, optimize=True)

    def residuals(self, model: Model) -> np.ndarray:
        """The weighted errors of phase and amplitude, less shifts of time, phase and distance."""
        orbit, radiation = self.orbit(model), model.radiation(self.bodies)
        rate = model.dt_domega(self.bodies, orbit)
        phase = self.spectrum_phase(rate) - radiation.phase((2, 2), orbit)
        phase_error = self.aligned(phase - self.phase)
        # The square is smooth even where a trial has lost the inspiral and its rate is negative.
        power = (np.hypot(*radiation.mode((2, 2), orbit)) / self.amplitude) ** 2 * rate
        power /= np.sum(power * self.weight**2, axis=1, keepdims=True)
        amplitude_error = (power - 1) / 2 * self.weight
        return np.hstack([phase_error, amplitude_error]) / np.sqrt(2)


def calibrate() -> Calibration:
    """The best fit to the references."""
    references = {Reference(name): weight for name, weight in WEIGHTS.items()}
    edges = np.cumsum([len(group) for group in START])[:-1]

    def unpack(numbers: np.ndarray) -> Calibration:
        return Calibration(*(tuple(group.tolist()) for group in np.split(numbers, edges)))

    def residuals(numbers: np.ndarray) -> np.ndarray:
        model = black_holes(unpack(numbers))
        return np.vstack([w * each.residuals(model) for each, w in references.items()]).ravel()

    # Gauss-Newton. The fixed steps of the derivatives keep rounding out of the flat directions.
    numbers = np.concatenate(START).astype(float)
    steps = np.concatenate([[step] * len(group) for step, group in zip(STEPS, START, strict=True)])
    for _ in range(PASSES):
        now = residuals(numbers)
        slopes = np.array([residuals(numbers + step) - now for step in np.diag(steps)])
        change = -steps * np.linalg.lstsq(slopes.T, now)[0]
        with np.errstate(invalid="ignore"):  # too long a step loses an orbit, and is shortened
            while not np.sum(residuals(numbers + change) ** 2) < 1.001 * np.sum(now**2):
                change /= 2
        numbers += change
    return unpack(numbers)


if __name__ == "__main__":
    found = calibrate()
    print("FITTED = Calibration(")
    for field, numbers in found._asdict().items():
        print(f"    {field}=({', '.join(f'{x:.5g}' for x in numbers)}),")
    print(")")
    for file in WEIGHTS:
        mismatch = np.sum(Reference(file).residuals(black_holes(found)) ** 2, axis=1)
        print(f"# {file}: median {np.median(mismatch):.2e}, worst {mismatch.max():.2e}")
