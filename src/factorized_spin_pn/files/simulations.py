"""Read a numerical simulation in the LVK's HDF5 format (Schmidt et al., arXiv:1703.01076)."""

import math
from dataclasses import dataclass

import h5py
import numpy as np
from scipy.interpolate import CubicSpline

from ..theory.factors import MODES
from ..theory.harmonics import harmonic
from ..theory.series import Mode

_ALONG_Z = 1e-2  # the greatest tilt of the orbit, in radians, that does not mix the modes


@dataclass(frozen=True, eq=False)
class Simulation:
    """A simulation has G = c = 1, and a total mass of one."""

    mass_ratio: float
    """This is mass1 / mass2."""
    spins: dict[str, float]
    """These are all six components, under pycbc's names."""
    eccentricity: float
    stars: tuple[bool, bool]
    """Whether each body is a neutron star."""
    span: tuple[float, float]
    azimuth: float
    """At the start, body 1 lies in this direction from body 2."""
    splines: dict[Mode, tuple[CubicSpline, CubicSpline]]
    """These are the amplitude and the phase of r h_lm, for both signs of m."""

    @property
    def modes(self) -> tuple[Mode, ...]:
        return tuple(mode for mode in MODES if mode in self.splines)

    def plus(self, mode: Mode, times: np.ndarray, inclination: float, phase: float) -> np.ndarray:
        """Return what both signs of m add to r h+, at an orbital phase as LAL defines it."""
        ell, azimuth = mode[0], self.azimuth + np.pi / 2 - phase
        total = np.zeros(len(times))
        for m in (mode[1], -mode[1]):
            amplitude, angle = (spline(times) for spline in self.splines[ell, m])
            total += harmonic(ell, m, inclination) * amplitude * np.cos(angle + m * azimuth)
        return total


def is_simulation(file: h5py.File) -> bool:
    return "amp_l2_m2" in file


def read_simulation(file: h5py.File) -> Simulation:
    """Read every mode with m != 0 that is not zero. A KeyError names what the file lacks."""
    attributes = dict(file.attrs)
    x, y, z = (float(attributes[f"LNhat{axis}"]) for axis in "xyz")
    if not math.hypot(x, y) <= _ALONG_Z * z:
        raise ValueError(f"its LNhat is ({x:g}, {y:g}, {z:g}), but the orbit must turn about z")
    splines = {}
    for ell, m in MODES:
        if f"amp_l{ell}_m{m}" in file and np.any(file[f"amp_l{ell}_m{m}/Y"]):
            for order in (m, -m):
                name = f"l{ell}_m{order}"
                splines[ell, order] = _spline(file, f"amp_{name}"), _spline(file, f"phase_{name}")
    first, last = splines[2, 2][0].x[[0, -1]]
    azimuth = math.atan2(attributes["nhaty"], attributes["nhatx"])
    spins = [f"spin{body}{axis}" for axis in "zxy" for body in "12"]
    eccentricity = attributes.get("eccentricity")  # where it is small, it may be text, as '<1e-4'
    return Simulation(
        mass_ratio=float(attributes["mass1"] / attributes["mass2"]),
        spins={name: float(attributes[name]) for name in spins},
        eccentricity=float(eccentricity) if isinstance(eccentricity, float | np.number) else 0.0,
        stars=("NS" in str(attributes.get("object1")), "NS" in str(attributes.get("object2"))),
        span=(first, last),
        azimuth=azimuth,
        splines=splines,
    )


def _spline(file: h5py.File, group: str) -> CubicSpline:
    if group not in file:
        raise KeyError(group)
    return CubicSpline(file[group]["X"][:], file[group]["Y"][:])
