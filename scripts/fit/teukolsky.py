"""Solve the Teukolsky equation with pybhpt, and write the fit of models/teukolsky_fit.txt.

It also writes the orbits that the tests hold the fit to, which the fit does not read.
Solving takes about seven minutes of one core.
"""

import argparse
from collections.abc import Iterator
from importlib.util import find_spec
from pathlib import Path

import numpy as np
from numpy.polynomial.chebyshev import chebpts2, chebvander
from numpy.polynomial.polynomial import polyvander
from tqdm import tqdm

from factorized_spin_pn import kerr
from factorized_spin_pn.models import teukolsky_fit as fit
from factorized_spin_pn.theory.factors import MODES
from factorized_spin_pn.theory.resummation import known_spin_order

from ..references.teukolsky import Solution

UNSEEN = Path(__file__).resolve().parents[2] / "tests" / "data" / "teukolsky_unseen.npz"
FITTED_MODES = [mode for mode in MODES if mode[0] <= fit.FITTED_ELL]
FLUX_SHAPE, MODE_SHAPE = (20, 24), (6, 10)
"""How many polynomials of the speed and of the spin."""
HEADER = """\
# Written by scripts/fit/teukolsky.py, from solutions by Zach Nasipak's pybhpt.
# Each block is a `Fit` of teukolsky_fit.py: its name and power, and then its matrix."""

Orbits = dict[str, np.ndarray]
"""`spin`, `v`, `infinity` and `horizon` by orbit, and `modes` with a last axis of FITTED_MODES."""


def nodes(first: float, last: float, count: int) -> np.ndarray:
    return np.interp(chebpts2(count), (-1, 1), (first, last))


def grid() -> list[np.ndarray]:
    """The x and spin of the fitted orbits, a row for each spin."""
    roots = nodes(np.cbrt(1 + fit.GREATEST_SPIN), np.cbrt(1 - fit.GREATEST_SPIN), 33)
    return np.meshgrid(nodes(0.02, 1, 32), 1 - roots**3)


def scatter() -> list[np.ndarray]:
    """The x and spin of random orbits, crowded toward the edges, and of two whole inspirals."""
    random = np.random.default_rng(5)
    ranges = (-0.99, 0.99, 120), (0.9, 0.99, 50), (-0.99, -0.9, 20)
    spin = np.concatenate([random.uniform(*each) for each in ranges])
    x = random.uniform(0, 1, len(spin)) ** 0.6
    x[::4], x[1::12] = 1, random.uniform(0.01, 0.1, len(x[1::12]))
    whole = np.meshgrid(nodes(0.5, 1, 20), (0.95, 0.99))
    return [np.append(x.clip(0.005), whole[0]), np.append(spin, whole[1])]


def solve(x: np.ndarray, spin: np.ndarray) -> Orbits:
    v = x * kerr.last_stable_orbit(spin)
    fluxes, modes = np.empty((2, *v.shape)), np.empty((*v.shape, len(FITTED_MODES)), complex)
    for index in tqdm(list(np.ndindex(v.shape)), unit="orbit", disable=None):
        solution = Solution(v[index], spin[index])
        fluxes[:, *index] = solution.fluxes()
        modes[index] = [solution.mode(mode) for mode in FITTED_MODES]
    return {"spin": spin, "v": v, "infinity": fluxes[0], "horizon": fluxes[1], "modes": modes}


def fits(orbits: Orbits) -> Iterator[tuple[str, fit.Fit]]:
    """Each remainder by name. The weights make every error a relative one."""
    v, spin, infinity, horizon = (orbits[key] for key in ("v", "spin", "infinity", "horizon"))
    x = v / kerr.last_stable_orbit(spin)
    z, s = fit.coordinates(x, spin)

    def fitted(values: np.ndarray, weights: np.ndarray, power: int, shape: tuple) -> fit.Fit:
        speeds, spins = polyvander(z, shape[0] - 1), chebvander(s, shape[1] - 1)
        design = np.einsum("ab,abi,abj->abij", weights * x**power, speeds, spins)
        solution = np.linalg.lstsq(design.reshape(x.size, -1), (weights * values).ravel(), 1e-15)
        return fit.Fit(power, solution[0].reshape(shape))

    yield "infinity", fitted(np.log(infinity / kerr.flux(v, spin)), np.ones_like(v), 9, FLUX_SHAPE)

    leading = fit.horizon_flux(v, 1, spin, 0)
    slope = leading / (1 + 3 * spin**2)
    weights = abs(slope) * (1 / infinity + 1e-3 / abs(horizon))  # also where it is a small share
    yield "horizon", fitted((horizon - leading) / slope, weights, 2, FLUX_SHAPE)

    for (ell, m), exact in zip(FITTED_MODES, np.moveaxis(orbits["modes"], -1, 0), strict=True):
        ratio, f = exact / kerr.mode(ell, m, v, spin), kerr.f(ell, m, v, spin, "rho_f")
        power, phase = known_spin_order(ell, m) + 1, np.unwrap(np.angle(ratio))
        yield f"f{ell}{m}", fitted(f * (abs(ratio) - 1), 1 / abs(f * ratio), power, MODE_SHAPE)
        yield f"delta{ell}{m}", fitted(phase, np.ones_like(v), power, MODE_SHAPE)


def block(name: str, each: fit.Fit) -> str:
    digits = 10 if each.matrix.shape == FLUX_SHAPE else 7
    rows = (" ".join(f"{c:{digits + 4}.{digits}f}" for c in row) for row in each.matrix)
    return "\n".join([f"{name} {each.power}", *rows])


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--cache", type=Path, help="an .npz file that keeps the fitted orbits")
    cache = parser.parse_args().cache
    if cache and cache.exists():
        orbits = dict(np.load(cache))
    elif find_spec("pybhpt"):
        np.savez(UNSEEN, **solve(*scatter()))
        orbits = solve(*grid())
        if cache:
            np.savez(cache, **orbits)
    else:
        parser.error("this needs pybhpt: pip install '.[pybhpt]'")
    fit.TABLE.write_text("\n\n".join([HEADER, *(block(*each) for each in fits(orbits))]) + "\n")
    print("Wrote", fit.TABLE)


if __name__ == "__main__":
    main()
