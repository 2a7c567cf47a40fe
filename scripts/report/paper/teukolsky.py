"""Numerical modes and fluxes of a test particle: stored, or solved for with pybhpt."""

from collections.abc import Callable
from pathlib import Path
from typing import NamedTuple

import numpy as np

from factorized_spin_pn import kerr
from factorized_spin_pn.theory.factors import MODES, parity, total_flux
from factorized_spin_pn.theory.series import Mode

from ...references.teukolsky import Solution, newtonian

DATA = Path(__file__).resolve().parents[3] / "tests" / "data"
SPINS = (0.95, 0.0, -0.95)
"""The three spins that the paper dwells on."""
STEP = 0.005
"""The spacing in v of the dense values."""
TOLERANCE = 1e-7
"""How far, relatively, a dense value may lie from the stored one."""


class Orbits(NamedTuple):
    """The circular orbits of one spin. The last is the last stable orbit."""

    spin: float
    v: np.ndarray
    modes: dict[Mode, np.ndarray]
    """The complex h-hat_lm."""
    flux: np.ndarray
    """The flux to infinity of the spherical l <= 8, over its Newtonian value."""

    def strain(self, ell: int, m: int) -> np.ndarray:
        """R |h_lm| / mu."""
        return abs(newtonian(ell, m, self.v) * self.modes[ell, m])

    def ranking(self) -> list[Mode]:
        """The modes by their strain at the last stable orbit, from the strongest down."""
        return sorted(MODES, key=lambda mode: -self.strain(*mode)[-1])

    def rho(self, ell: int, m: int) -> np.ndarray:
        """The l-th root of what is left of |h-hat_lm| without its source and tail."""
        v, spin = self.v, self.spin
        source = v * kerr.angular_momentum(v, spin) if parity(ell, m) else kerr.energy(v, spin)
        return abs(self.modes[ell, m] / (source * kerr.tail(ell, m, v))) ** (1 / ell)


Family = dict[float, Orbits]
"""Orbits by spin."""
Curve = Callable[[np.ndarray, np.ndarray], np.ndarray]
"""A function of v and the spin."""


def along(family: Family, curve: Curve) -> dict[float, np.ndarray]:
    """The modulus of a curve at the orbits of each spin, from one call."""
    v = np.concatenate([orbits.v for orbits in family.values()])
    spins = np.repeat(list(family), [len(orbits.v) for orbits in family.values()])
    values = abs(curve(v, spins))
    return {spin: values[spins == spin] for spin in family}


def stored() -> Family:
    """The values in tests/data."""
    modes, fluxes = (
        np.genfromtxt(DATA / f"teukolsky_{name}.csv", delimiter=",", names=True)
        for name in ("modes", "flux")
    )
    values = modes["re"] + 1j * modes["im"]

    def orbits(spin: float) -> Orbits:
        rows, own = fluxes[fluxes["spin"] == spin], modes["spin"] == spin
        each = {
            (ell, m): values[own & (modes["ell"] == ell) & (modes["m"] == m)] for ell, m in MODES
        }
        return Orbits(spin, rows["v"], each, rows["infinity_spherical"])

    return {spin: orbits(spin) for spin in np.unique(fluxes["spin"]).tolist()}


def of_all_ell() -> dict[str, np.ndarray]:
    """Scattered orbits that no fit reads: `spin`, `v`, and the fluxes `infinity` and `horizon`."""
    return dict(np.load(DATA / "teukolsky_unseen.npz"))


def refined(coarse: Orbits) -> Orbits:
    """The same range of orbits, solved for at every STEP and checked at those given."""
    v = np.union1d(np.arange(coarse.v[0], coarse.v[-1], STEP).round(6), coarse.v)
    modes, fluxes = zip(*(solve(each, coarse.spin) for each in v), strict=True)
    dense = Orbits(
        coarse.spin, v, dict(zip(MODES, np.transpose(modes), strict=True)), np.array(fluxes)
    )

    shared = np.isin(v, coarse.v)
    ours, theirs = (np.array([each.flux, *each.modes.values()]) for each in (dense, coarse))
    if not (worst := abs(ours[:, shared] / theirs - 1).max()) < TOLERANCE:
        raise RuntimeError(f"pybhpt is {worst:.1e} from the stored values for spin {coarse.spin}")
    return dense


def solve(v: float, spin: float) -> tuple[list[complex], float]:
    """Every h-hat_lm of one orbit, in the order of MODES, and the normalised flux."""
    solution = Solution(v, spin)
    modes = {mode: solution.mode(mode) for mode in MODES}
    return list(modes.values()), total_flux(lambda mode: abs(modes[mode]) ** 2, v)
