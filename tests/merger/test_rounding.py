"""A merger is smooth in its parameters to rounding, so that finite differences can rely on it."""

import astropy.units as u
import numpy as np
import pytest

import factorized_spin_pn as fspn
from factorized_spin_pn.merger.model import MODES

STEPS = 1 + 1e-9 * np.arange(12)
BINARIES = [(42, 28, 0.3, -0.2), (60, 8, 0.9, 0.5), (9, 50, 0.4, -0.9), (36, 35, 0.95, 0.95)]
BINARIES += [(100, 50, 0.5, 0.1)]  # whose f_ref lies after the join


@pytest.mark.parametrize("modes", [None, *([mode] for mode in MODES)])
def test_second_differences_of_a_spectrum_hold_only_rounding(modes):
    # By binary, by the parameter that is stepped, and by step.
    mass1, mass2, spin1z, spin2z = (
        np.multiply.outer(values, np.where(is_stepped[:, None], STEPS, 1))
        for values, is_stepped in zip(np.transpose(BINARIES), np.eye(4), strict=True)
    )
    frequencies = np.geomspace(20, 2048, 60)
    plus = fspn.spectrum(
        mass1=mass1 * u.Msun,
        mass2=mass2 * u.Msun,
        spin1z=spin1z,
        spin2z=spin2z,
        inclination=1,
        frequencies=frequencies * u.Hz,
        merger=True,
        mode_array=modes,
    ).plus.value
    noise = np.sqrt(np.mean(abs(np.diff(plus, 2, axis=2)) ** 2, axis=2) / 6) * frequencies
    size = abs(plus[:, :, 0]) * frequencies
    # Far above the ringdown, a spectrum is what a Fourier integral leaves of far larger terms.
    floor = 1e-2 * size.max(axis=-1, keepdims=True)
    assert (noise < 2e-11 * np.maximum(size, floor)).all()
