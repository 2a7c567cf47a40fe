"""Draw binaries, and make their modes with pyseobnr, NRSur7dq2 or the Teukolsky equation."""

import logging
from collections.abc import Callable
from dataclasses import replace
from functools import cache
from itertools import product
from pathlib import Path

import lal
import numpy as np
from scipy.interpolate import CubicSpline
from scipy.stats import qmc

from ...references.make_plunges import plunges
from ...references.simulations import Simulation, read_all, write_all

MODES = ((2, 2), (2, 1), (3, 3), (3, 2), (4, 4), (4, 3), (5, 5))
NODES = 300
LONGEST = 1e5  # in M, by the Newtonian estimate
LOWEST_OMEGA = 0.005
EXTREME = 0.998
PLUNGE_SPIN, PLUNGE_RATIOS = 0.989, (1000, 450, 200, 80, 35)


def seobnr(mass_ratio: float, chi1: float, chi2: float) -> Simulation:
    """SEOBNRv5HM, for as long as a light binary is in the band, or else `LONGEST`."""
    from pyseobnr.generate_waveform import generate_modes_opt

    logging.getLogger("pyseobnr").setLevel(logging.ERROR)
    nu = mass_ratio / (1 + mass_ratio) ** 2
    omega = max(LOWEST_OMEGA, (256 / 5 * nu * LONGEST) ** (-3 / 8))
    settings = {"M": 50, "dt": 50 * lal.MTSUN_SI, "lmax_nyquist": 1, "return_modes": list(MODES)}
    times, modes = generate_modes_opt(mass_ratio, chi1, chi2, omega, settings=settings)
    modes = {(ell, m): modes[f"{ell},{m}"] for ell, m in MODES}
    return _thinned(Simulation.from_modes((mass_ratio, chi1, chi2), times, modes), 120)


def surrogate(mass_ratio: float, chi1: float, chi2: float) -> Simulation:
    """NRSur7dq2, which has no (5, 5) mode."""
    modes = _surrogate()(mass_ratio, np.array([0, 0, chi1]), np.array([0, 0, chi2]))
    modes = {mode: modes[mode] for mode in MODES[:-1]}
    whole = Simulation.from_modes((mass_ratio, chi1, chi2), _surrogate().t_coorb, modes)
    return _thinned(whole, 90)


def scattered(
    seed: int, count: int, mass_ratios: tuple[float, float], spin: float, crowded: bool = False
) -> np.ndarray:
    """Rows of mass ratio and spins, spread evenly in the spins and in the logarithm of the ratio.

    ``crowded`` moves the spins toward their limits, where a polynomial needs more points.
    """
    points = qmc.Halton(3, seed=seed).random(count)
    spins = 2 * points[:, 1:] - 1
    spins = np.sin(np.pi / 2 * spins) if crowded else spins
    low, high = mass_ratios
    return np.column_stack([low * (high / low) ** points[:, 0], spin * spins])


def aligned(binaries: np.ndarray, least: float) -> np.ndarray:
    """The same binaries, with the first spin squeezed into the range above ``least``."""
    ratio, chi1, chi2 = binaries.T
    return np.column_stack([ratio, np.interp(chi1, (-1, 1), (least, 1)), chi2])


def corners() -> np.ndarray:
    """Binaries along the edges of the domain."""
    first = (-EXTREME, -0.5, 0, 0.5, 0.8, 0.9, 0.96, EXTREME)
    return np.array(list(product(np.geomspace(1, 1000, 10), first, (-EXTREME, EXTREME))))


def stored(
    path: Path, source: Callable[[float, float, float], Simulation], binaries: np.ndarray
) -> list[Simulation]:
    """The waveforms of some binaries, which are made only if ``path`` does not hold them yet."""
    if not path.exists():
        write_all(path, [source(*binary) for binary in binaries.tolist()])
    return read_all(path)


def stored_plunges(path: Path) -> list[Simulation]:
    """The same for a test particle. The spins crowd toward their limits, and more so toward 1."""
    if not path.exists():
        low, high = np.cbrt(1 - PLUNGE_SPIN), np.cbrt(1 + PLUNGE_SPIN)
        roots = low + (high - low) * (1 - np.cos(np.linspace(0, np.pi, 26))) / 2
        spins = (1 - roots**3).round(4).tolist()
        write_all(path, [run for spin in spins for run in plunges(spin, PLUNGE_RATIOS)])
    return read_all(path)


@cache
def _surrogate() -> Callable:
    from NRSur7dq2 import NRSurrogate7dq2

    return NRSurrogate7dq2()


def _thinned(whole: Simulation, last: float) -> Simulation:
    """At `NODES` times that crowd about the peak, which is put at zero."""
    size = abs(whole.envelopes[2, 2])
    near = slice(size.argmax() - 8, size.argmax() + 8)
    turning = CubicSpline(whole.times[near], size[near]).derivative().roots(extrapolate=False)
    peak = turning[abs(turning - whole.times[size.argmax()]).argmin()]
    whole = replace(whole, times=whole.times - peak)
    ends = np.arcsinh(np.array([whole.times[0], last]) / 25)
    return whole.at(25 * np.sinh(np.linspace(*ends, NODES)))
