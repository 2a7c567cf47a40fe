"""Derivatives by another method than the package's, and the Fisher errors that they give."""

from functools import cache

import astropy.units as u
import numpy as np
from numpy.polynomial import chebyshev
from pycbc.psd import EinsteinTelescopeP1600143
from pycbc.psd.analytical_space import sensitivity_curve_lisa_SciRD

import factorized_spin_pn as fspn

UNITS = {"mass1": u.Msun, "mass2": u.Msun, "distance": u.Mpc, "f_ref": u.Hz, "f_lower": u.Hz}
NODES = np.cos(np.pi * (np.arange(10) + 0.5) / 10)


def with_units(binary, f):
    numbers = {name: x * UNITS[name] if name in UNITS else x for name, x in binary.items()}
    return numbers | {"frequencies": f * u.Hz}


def pair(spectrum):
    return np.array([spectrum.plus.value, spectrum.cross.value])


def changed(binary, name, change):
    """The keywords once a parameter has changed."""
    if name not in ("chirp_mass", "mass_ratio"):
        return binary | {name: binary.get(name, 0) + change}
    mass1, mass2 = binary["mass1"], binary["mass2"]
    chirp = (mass1 * mass2) ** 0.6 / (mass1 + mass2) ** 0.2 + change * (name == "chirp_mass")
    ratio = mass2 / mass1 + change * (name == "mass_ratio")
    mass1 = chirp * (1 + ratio) ** 0.2 / ratio**0.6
    return binary | {"mass1": mass1, "mass2": mass1 * ratio}


def converged(binary, f, name, width, side=0):
    """Fit a polynomial to each harmonic, over so many radians that its rounding does not count.

    The steady turning of its phase is taken out first. The fit spans twice the ``width``, on both
    sides of the binary or on one.
    """

    def harmonics(changes):
        spectrum = fspn.spectrum(**with_units(changed(binary, name, changes), f))
        return np.array([pair(x) for x in spectrum.harmonics.values()]).transpose(2, 0, 1, 3)

    rungs = (side or 1) * width * np.array([0, 1e-8, 1e-6, 1e-4, 1e-2])
    own, *others = harmonics(rungs)
    rate, is_there = np.zeros(own.shape), abs(own) > 1e-9 * abs(own).max(axis=0)
    for change, other in zip(rungs[1:], others, strict=True):
        rate += is_there * np.angle(other * own.conj() * np.exp(-1j * rate * change)) / change
    changes = (NODES + side) * width
    slow = harmonics(changes) * np.exp(-1j * np.multiply.outer(changes, rate)) - own
    fit = np.linalg.pinv(chebyshev.chebvander(NODES, 5))
    weights = chebyshev.chebval(-side, chebyshev.chebder(fit)) / width
    return (np.tensordot(weights, slow, 1) + 1j * rate * own).sum(axis=0)


def errors(binary, f, derivatives):
    """Those of the parameters, the amplitude and the time, in the Einstein Telescope or LISA."""
    own = pair(fspn.spectrum(**with_units(binary, f)))
    weight = np.sqrt(np.gradient(f) / np.interp(f, *_noise(f[0] < 1)))
    rows = np.reshape(np.multiply([*derivatives, own, 1j * f * own], weight), (-1, own.size))
    rows = np.hstack([rows.real, rows.imag])
    sizes = np.linalg.norm(rows, axis=1)
    root = np.linalg.qr(rows.T / sizes, mode="r")  # of the Fisher matrix, with half its condition
    return np.linalg.norm(np.linalg.inv(root), axis=1) / sizes


@cache
def _noise(in_space):
    if in_space:
        curve = sensitivity_curve_lisa_SciRD(10_001, 1e-5, 1e-4)
    else:
        curve = EinsteinTelescopeP1600143(20_001, 0.25, 1)
    return curve.sample_frequencies.numpy()[:-1], curve.numpy()[:-1]
