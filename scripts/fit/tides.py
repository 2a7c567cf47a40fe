"""Fit the terms of matter to TEOBResumS, and print the numbers of models/stars_fit.py.

The fit is least squares, weighted as in inspiral.py. It is made to what matter adds to the (2, 2)
spectrum of each model, so it hides no difference in the point masses.
"""

import numpy as np
from scipy.interpolate import make_interp_spline
from scipy.optimize import least_squares

from factorized_spin_pn.inputs.units import SOLAR_SECONDS
from factorized_spin_pn.kerr.geodesics import last_stable_orbit
from factorized_spin_pn.models.calibrated import CALIBRATED
from factorized_spin_pn.models.stars import with_matter
from factorized_spin_pn.models.stars_fit import TidalCalibration
from factorized_spin_pn.theory.bodies import Bodies
from factorized_spin_pn.theory.universal import resolved_quadrupole

from ..references.spectra import PARAMETERS, TIDES, load, noise, resample

FILE = "teobresums_22_fit.npz"
START = TidalCalibration(tide=(1000, 7000), quadrupole=(-10, -10))
NODES = np.linspace(0, 1, 48)  # in the logarithm of the frequency, across each band


class Reference:
    """The reference spectra, with a row for each binary: log amplitudes, and phases."""

    def __init__(self) -> None:
        data = load(FILE)
        mass1, mass2, *spins = (data[name][:, None] for name in PARAMETERS)
        tides = [data[name][:, None] for name in TIDES]
        total, bare = mass1 + mass2, data["bare_lambda"][:, None]
        self.bare_bodies = Bodies(mass1 / total, mass2 / total, *spins, bare, bare)
        self.bodies = Bodies(
            mass1 / total, mass2 / total, *spins, *tides, *map(resolved_quadrupole, tides)
        )

        to_omega = np.pi * SOLAR_SECONDS * total
        f_end = last_stable_orbit(self.bodies.a_plus) ** 3 / to_omega  # black holes end later
        self.span = np.log(np.minimum(data["frequency"][:, -1:], f_end) / 20)
        frequency = 20 * np.exp(self.span * NODES)
        self.omega = to_omega * frequency

        def polar(prefix: str) -> np.ndarray:
            chosen = data | {name: data[prefix + name] for name in ("amplitude", "phase")}
            amplitude, phase = np.stack([resample(chosen, *x) for x in enumerate(frequency)], 1)
            return np.array([np.log(amplitude), phase])

        self.whole, self.bare = polar(""), polar("bare_")
        weight = np.exp(self.whole[0]) * np.sqrt(frequency / noise(frequency))
        self.weight = weight / np.linalg.norm(weight, axis=1, keepdims=True)

    def residuals(self, fit: TidalCalibration) -> np.ndarray:
        """The errors in what matter adds."""
        added = self._ours(fit, self.bodies) - self._ours(fit, self.bare_bodies)
        return self._weighted(added - (self.whole - self.bare))

    def _ours(self, fit: TidalCalibration, bodies: Bodies) -> np.ndarray:
        model = with_matter(CALIBRATED, fit)
        orbit = model.orbit_at(bodies, self.omega)
        rate, radiation = model.dt_domega(bodies, orbit), model.radiation(bodies)
        power = np.hypot(*radiation.mode((2, 2), orbit)) ** 2 * rate
        phase = -2 * self._integral(self._integral(rate)) - radiation.phase((2, 2), orbit)
        return np.array([np.log(power) / 2, phase])

    def _integral(self, values: np.ndarray) -> np.ndarray:
        """Over omega, from the start of each band."""
        spline = make_interp_spline(NODES, values * self.omega * self.span, k=7, axis=1)
        return spline.antiderivative()(NODES)

    def _weighted(self, errors: np.ndarray) -> np.ndarray:
        """Less shifts of distance, phase and time. A row's sum of squares is its mismatch."""
        parts = []
        for error, shifts in zip(errors, ([0], [0, 1]), strict=True):
            basis = np.linalg.qr(self.weight[..., None] * self.omega[..., None] ** shifts)[0]
            column = (error * self.weight)[..., None]
            parts.append((column - basis @ (basis.swapaxes(1, 2) @ column))[..., 0])
        return np.hstack(parts) / np.sqrt(2)


def calibrate(start: TidalCalibration = START, tolerance: float = 1e-6) -> TidalCalibration:
    """The best fit to the references. It stops at this relative change in the sum of squares."""
    reference, first = Reference(), np.concatenate(start)

    def unpack(numbers: np.ndarray) -> TidalCalibration:
        return TidalCalibration(*map(tuple, numbers.reshape(2, -1).tolist()))

    best = least_squares(
        lambda x: reference.residuals(unpack(x)).ravel(),
        first,
        x_scale=abs(first),
        diff_step=1e-4,
        ftol=tolerance,
    )
    return unpack(best.x)


if __name__ == "__main__":
    found = calibrate()
    print("FITTED_TIDES = TidalCalibration(")
    for field, numbers in found._asdict().items():
        print(f"    {field}=({', '.join(f'{x:.4g}' for x in numbers)}),")
    print(")")
    median, worst = np.percentile(np.sum(Reference().residuals(found) ** 2, axis=1), [50, 100])
    print(f"# Mismatch of what matter adds: median {median:.1e}, worst {worst:.1e}")
