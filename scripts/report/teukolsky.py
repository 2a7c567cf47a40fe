"""Print the tables of docs/extreme_mass_ratios.md. Those of the self-force need external data."""

import argparse
import os
from collections.abc import Iterator
from pathlib import Path

import numpy as np

from factorized_spin_pn import kerr
from factorized_spin_pn.models.teukolsky import TEUKOLSKY
from factorized_spin_pn.theory.factors import MODES

from ..fit.self_force.known import UNSEEN_ROWS
from ..references import self_force as tables
from ..references import spectra as references
from ..references.simulations import read_all
from ..tables import print_table
from .measures import self_force, signals

NAME = "FactorizedSpinPN"
MODELS = ("calibrated", "teukolsky")
RATIOS = (1e2, 1e3, 1e4, 1e5)
EXTERNAL = ("kerr_circular_flux.csv", *tables.FILES, "mergers/nrsur7dq2_modes.npz")

Table = tuple[list[str], Iterator[list[str]]]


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
    exact = [infinity, horizon, infinity + horizon]
    ours = [kerr.flux(v, spin, "teukolsky"), kerr.horizon_flux(v, spin)]
    return list(abs(np.divide([*ours, sum(ours)], exact) - 1).max(axis=1))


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


def without_spin(external: Path) -> Table:
    table = tables.without_spin(external)

    def row(model: str) -> list[str]:
        errors = (self_force.without_spin(table, ratio, model=model) for ratio in RATIOS)
        return [f"`{model}`", *(f"{x:,.{2 * (x < 1)}f}" for x in errors)]

    return ["mass ratio", *(f"{x:,.0f}" for x in RATIOS)], map(row, MODELS)


def with_spin(external: Path) -> Table:
    rows = tables.kerr_table(external)[list(UNSEEN_ROWS)]
    spins = [min(float(row["spin"][0]), 0.99) for row in rows]
    errors = {
        "Secondary's spin": (self_force.secondary_spin(x, model="teukolsky")[0] for x in rows),
        "Energy at order ν²": (self_force.second_order_energy(x, TEUKOLSKY) for x in rows),
        "Growth of the primary": map(self_force.drift, spins),
    }
    return ["primary's spin", *(f"{x:.2f}" for x in spins)], (
        [name, *(f"{x:.2f}" for x in values)] for name, values in errors.items()
    )


def median_and_worst(values: np.ndarray) -> str:
    return f"{np.median(values):.1e}/{values.max():.1e}"


def comparable_masses(external: Path | None) -> Table:
    inspirals = references.load(references.UNSEEN["q 1-10"])
    mergers = {"SEOBNRv5HM, with the merger": signals.UNSEEN["q 1-10"]}
    mergers |= {"NRSur7dq2, with the merger": external / EXTERNAL[-1]} if external else {}

    def rows() -> Iterator[list[str]]:
        values = (references.mismatches(inspirals, NAME, fspn_model=x) for x in MODELS)
        yield ["SEOBNRv5HM, inspiral", *map(median_and_worst, values)]
        for name, path in mergers.items():
            runs = read_all(path)
            values = (signals.mismatches(runs, signals.OURS, False, fspn_model=x) for x in MODELS)
            yield [name, *map(median_and_worst, values)]

    return ["reference", *(f"`{x}`" for x in MODELS)], rows()


def distance_to_seobnr() -> Table:
    stored = references.load("seobnrv5hm_22_unequal.npz")
    ratios = np.round(stored["mass1"] / stored["mass2"])

    def row(model: str) -> list[str]:
        values = references.mismatches(stored, NAME, to_our_end=True, fspn_model=model)
        groups = (values[ratios == ratio] for ratio in np.unique(ratios))
        return [f"`{model}`", *(f"{np.median(x):.0e}/{x.max():.0e}" for x in groups)]

    return ["mass ratio", *(f"{x:g}" for x in np.unique(ratios))], map(row, MODELS)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--external",
        type=Path,
        default=os.environ.get("FSPN_EXTERNAL_DATA") or None,
        help=f"the folder that holds {', '.join(EXTERNAL)} ($FSPN_EXTERNAL_DATA)",
    )
    external = parser.parse_args().external
    for name in EXTERNAL:
        if external and not (external / name).is_file():
            parser.error(f"the external data in {external} lack {name}")
    if external:
        print_table(*without_spin(external))
        print_table(*with_spin(external))
    for table in comparable_masses(external), distance_to_seobnr(), fluxes(external), modes():
        print_table(*table)


if __name__ == "__main__":
    main()
