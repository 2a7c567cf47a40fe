"""Print the tables of docs/extreme_mass_ratios.md."""

import argparse
import os
from collections.abc import Callable, Iterator
from functools import partial
from pathlib import Path

import numpy as np
from pycbc.waveform import get_waveform_filter_length_in_time
from scipy.integrate import fixed_quad
from scipy.interpolate import make_interp_spline
from scipy.optimize import brentq

from factorized_spin_pn import kerr
from factorized_spin_pn.inputs.units import SOLAR_SECONDS
from factorized_spin_pn.theory.factors import MODES

from ..references import spectra as references
from ..tables import print_table

NAME = "FactorizedSpinPN"
YEAR = 365.25 * 86400
BANDS = ((0.2, 0.5), (0.2, 1), (0.5, 1), (0.8, 0.9), (0.9, 1))
"""Frequencies, over that of the last stable orbit."""
SPINS = (-0.99, 0, 0.5, 0.9, 0.95, 0.99)
RATIOS = (1e2, 1e3, 1e4, 1e5, 1e6)
EXTERNAL = ("kerr_circular_flux.csv", "self_force.csv")

Table = tuple[list[str], Iterator[list[str]]]


def total_flux(v: np.ndarray, spin: float) -> np.ndarray:
    return kerr.flux(v, spin, "teukolsky") + kerr.horizon_flux(v, spin)


class Inspiral:
    """A small body without spin around 1e6 solar masses. Frequencies are as in BANDS."""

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

    def dephasing(self, low: float, model: str) -> float:
        """The radians by which a model's (2,2) spectrum drifts from the adiabatic one.

        The two start together at ``low``, and end at the last stable orbit.
        """
        late = np.vectorize(lambda x: self.time(low, x, model) - self.adiabatic_time(low, x))
        return 2 * np.pi * self.hertz * fixed_quad(late, low, 1, n=24)[0]

    def phase(self, low: float, high: float, model: str) -> float:
        """The radians that a model's (2,2) mode turns between two frequencies, by parts."""
        left = np.vectorize(lambda x: x * self.time(x, high, model))
        rest = fixed_quad(lambda y: left(np.exp(y)), np.log(low), np.log(high), n=24)[0]
        return 2 * np.pi * self.hertz * (left(low) + rest)


def self_force_error(external: Path, ratio: float, model: str) -> float:
    """A model's (2,2) phase less the first post-adiabatic one, without spin, from r = 30 to 7.

    The file gives the orbital phase per log Omega, as Q0 / nu + Q1.
    """
    rows = np.genfromtxt(external / "self_force.csv", delimiter=",", names=True)
    inspiral, ends = Inspiral(ratio, 0), rows["omega"][[0, -1]]
    # A cubic's own error would be 0.1 rad at a mass ratio of 1e5.
    rate = make_interp_spline(np.log(rows["omega"]), rows["Q0"] / inspiral.nu + rows["Q1"], k=7)
    return inspiral.phase(*ends / inspiral.last_v**3, model) - 2 * rate.integrate(*np.log(ends))


def hughes_fluxes(external: Path) -> dict[str, np.ndarray]:
    """S. Hughes's orbits within the fitted spins, in the units of `kerr`."""
    rows = np.genfromtxt(external / "kerr_circular_flux.csv", delimiter=",", names=True)
    rows = rows[abs(rows["spin"]) <= 0.99]
    v = (rows["radius"] ** 1.5 + rows["spin"]) ** (-1 / 3)
    fluxes = {key: rows[key] / (32 / 5 * v**10) for key in ("infinity", "horizon")}
    return {"spin": rows["spin"], "v": v, **fluxes}


def flux_errors(orbits: dict[str, np.ndarray]) -> list[float]:
    """The greatest relative errors of the flux to infinity, of the horizon's, and of their sum."""
    v, spin, infinity, horizon = (orbits[key] for key in ("v", "spin", "infinity", "horizon"))
    ours = kerr.flux(v, spin, "teukolsky"), kerr.horizon_flux(v, spin), total_flux(v, spin)
    return list(abs(np.divide(ours, [infinity, horizon, infinity + horizon]) - 1).max(axis=1))


def fluxes(external: Path | None) -> Table:
    sets = {"pybhpt": references.load("teukolsky_unseen.npz")}
    sets |= {"Hughes": hughes_fluxes(external)} if external else {}
    return ["reference", "orbits", "spins", "to infinity", "horizon", "sum"], (
        [name, str(len(each["v"])), f"{each['spin'].min():.2f} to {each['spin'].max():.2f}"]
        + [f"{error:.0e}" for error in flux_errors(each)]
        for name, each in sets.items()
    )


def modes() -> Table:
    orbits = references.load("teukolsky_unseen.npz")
    exact = dict(zip(MODES, orbits["modes"].T, strict=False))
    groups = {"(2,2)": MODES[:1], "(2,1)": MODES[1:2], "(3,3)": MODES[2:3]}
    groups |= {"(3,2), (3,1)": MODES[3:5], "ℓ = 4": MODES[5:9], "ℓ = 5": MODES[9:14]}  # noqa: RUF001

    def worst(group: tuple, form: str) -> str:
        ratios = [
            kerr.mode(*mode, orbits["v"], orbits["spin"], form) / exact[mode] for mode in group
        ]
        return f"{abs(np.subtract(ratios, 1)).max():.0e}"

    return ["form", *groups], (
        [f"`{form}`", *(worst(group, form) for group in groups.values())]
        for form in ("teukolsky", "rho_f")
    )


def times() -> Table:
    def row(each: Inspiral) -> list[str]:
        errors = (each.time(*band) / each.adiabatic_time(*band) - 1 for band in BANDS)
        return [f"{each.spin:g}", *(f"{error:+.0e}" for error in errors)]

    header = ["spin", *(f"{low:g} to {high:g}" for low, high in BANDS)]
    return header, (row(Inspiral(1e6, spin)) for spin in SPINS)


def last_year() -> Table:
    def row(each: Inspiral) -> list[str]:
        low = brentq(lambda x: each.adiabatic_time(x, 1) - YEAR, 0.05, 1, rtol=1e-6)
        drifts = (each.dephasing(low, model) for model in ("calibrated", "teukolsky"))
        band = f"{1e3 * low * each.hertz:.1f} to {1e3 * each.hertz:.1f}"
        return [f"{each.spin:g}", band, *(f"{abs(x):,.0f}" for x in drifts)]

    header = ["spin", "band (mHz)", "`calibrated` (rad)", "`teukolsky` (rad)"]
    return header, (row(Inspiral(1e5, spin)) for spin in SPINS if spin)


def against_self_force(external: Path) -> Table:
    def row(model: str) -> list[str]:
        errors = (self_force_error(external, ratio, model) for ratio in RATIOS)
        return [f"`{model}` (rad)", *(f"{x:,.{int(abs(x) < 10)}f}" for x in errors)]

    return ["mass ratio", *(f"{x:,.0f}" for x in RATIOS)], map(row, ("calibrated", "teukolsky"))


def against_seobnr() -> Table:
    stored = references.load("seobnrv5hm_22_unequal.npz")
    ratios = np.round(stored["mass1"] / stored["mass2"])
    columns = [
        references.mismatches(stored, NAME, to_our_end=True, fspn_model=model)
        for model in ("calibrated", "teukolsky")
    ]
    groups = stored["spin1z"] <= 0.5, stored["spin1z"] > 0.5

    def row(ratio: float) -> list[str]:
        cells = (column[group & (ratios == ratio)] for group in groups for column in columns)
        return [f"{ratio:g}", *(f"{np.median(x):.0e} ({x.max():.0e})" for x in cells)]

    header = ["mass ratio", "`calibrated`, spin ≤ 0.5", "`teukolsky`, spin ≤ 0.5"]
    header += ["`calibrated`, above", "`teukolsky`, above"]
    return header, map(row, np.unique(ratios))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--external",
        type=Path,
        default=os.environ.get("FSPN_EXTERNAL_DATA") or None,
        help=f"the folder that holds {' and '.join(EXTERNAL)} ($FSPN_EXTERNAL_DATA)",
    )
    external = parser.parse_args().external
    for name in EXTERNAL:
        if external and not (external / name).is_file():
            parser.error(f"the external data in {external} lack {name}")
    for table in (partial(fluxes, external), modes, times, last_year, against_seobnr):
        print_table(*table())
    if external:
        print_table(*against_self_force(external))


if __name__ == "__main__":
    main()
