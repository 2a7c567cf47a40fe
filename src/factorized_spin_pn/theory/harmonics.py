"""Spin-weighted spherical harmonics, and how a mode enters the two polarizations."""

from math import comb, factorial, pi, sqrt

import numpy as np

from .series import Real


def harmonic(ell: int, m: int, theta: Real) -> Real:
    """The harmonic of spin weight -2 at zero azimuth, where it is real."""
    cos, sin = np.cos(theta / 2), np.sin(theta / 2)
    norm = factorial(ell + m) * factorial(ell - m) / (factorial(ell + 2) * factorial(ell - 2))
    return sqrt(norm * (2 * ell + 1) / (4 * pi)) * sum(
        ((-1) ** k * comb(ell - 2, k) * comb(ell + 2, k + 2 - m))
        * (cos ** (2 * ell + m - 2 - 2 * k) * sin ** (2 * k + 2 - m))
        for k in range(max(0, m - 2), min(ell + m, ell - 2) + 1)
    )


def polarization_weights(
    ell: int, m: int, inclination: Real, rotation: Real, coa_phase: Real
) -> list[Real]:
    """Complex weights, as four reals, whose products with h_lm have real parts h+ and hx.

    They come from h+ - i hx = sum of Y_lm(inclination, pi/2 - coa_phase) h_lm over the pair
    (l, +-m), with h_l,-m = (-1)^l conj(h_lm). The axes are then turned by ``rotation``.
    """
    direct, mirror = harmonic(ell, m, inclination), (-1) ** ell * harmonic(ell, -m, inclination)
    plus, cross = direct + mirror, direct - mirror  # the second stands for i times itself
    cos, sin = np.cos(2 * rotation), np.sin(2 * rotation)
    weights = [(cos * plus, sin * cross), (-sin * plus, cos * cross)]
    x, y = _azimuthal(m, coa_phase)
    return [part for re, im in weights for part in (re * x - im * y, re * y + im * x)]


def _azimuthal(m: int, coa_phase: Real) -> tuple[Real, Real]:
    """The two parts of exp(i m (pi/2 - coa_phase))."""
    if m == 0:
        return 1, 0
    x, y = _azimuthal(m - 1, coa_phase)
    return x * np.sin(coa_phase) - y * np.cos(coa_phase), x * np.cos(coa_phase) + y * np.sin(
        coa_phase
    )
