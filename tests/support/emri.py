"""An EMRI's times, from a model and from the adiabatic inspiral through Kerr's geodesics."""

from collections.abc import Callable

import numpy as np
from pycbc.waveform import get_waveform_filter_length_in_time
from scipy.integrate import fixed_quad

from factorized_spin_pn import kerr
from factorized_spin_pn.inputs.units import SOLAR_SECONDS

from .data import NAME


def total_flux(v: np.ndarray, spin: float) -> np.ndarray:
    return kerr.flux(v, spin, "teukolsky") + kerr.horizon_flux(v, spin)


class Inspiral:
    """A small body without spin around 1e6 solar masses. Frequencies are over the ISCO's."""

    def __init__(self, ratio: float, spin: float) -> None:
        self.spin, self.nu = spin, ratio / (1 + ratio) ** 2
        self.binary = {"mass1": 1e6, "mass2": 1e6 / ratio, "spin1z": spin}
        self.seconds = 1e6 * (1 + 1 / ratio) * SOLAR_SECONDS
        self.last_v = kerr.last_stable_orbit(spin)
        self.hertz = self.last_v**3 / (np.pi * self.seconds)

    def time(self, low: float, high: float, model: str = "teukolsky") -> float:
        """The seconds that a model takes between two frequencies."""
        request = {"approximant": NAME, "fspn_model": model, **self.binary}
        first, second = (
            get_waveform_filter_length_in_time(**request, f_lower=x * self.hertz)
            for x in (low, high)
        )
        return (first - second) / 1.15

    def adiabatic_time(self, low: float, high: float, flux: Callable = total_flux) -> float:
        """The same for Kerr's geodesics and the exact flux."""
        q = self.spin

        def dt_dr(r: np.ndarray) -> np.ndarray:
            stability = r**2 - 6 * r + 8 * q * r**0.5 - 3 * q**2
            de_dr = stability / (2 * r**1.75 * (r**1.5 - 3 * r**0.5 + 2 * q) ** 1.5)
            v = (r**1.5 + q) ** (-1 / 3)
            return de_dr / (32 / 5 * self.nu * v**10 * flux(v, q))

        inner, outer = ((1 / (x * self.last_v**3) - q) ** (2 / 3) for x in (high, low))
        return fixed_quad(dt_dr, inner, outer, n=60)[0] * self.seconds
