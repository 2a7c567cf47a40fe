"""Print the Fisher bounds of docs/deviations.md, from our model and from IMRPhenomXAS."""

import astropy.units as u
import numpy as np
from pycbc.psd import aLIGOZeroDetHighPower
from scripts.references import lal_deviations
from scripts.tables import print_table

import factorized_spin_pn as fspn
from factorized_spin_pn.theory.deviations import TERMS

BINARY = {"mass1": 36.0, "mass2": 29.0, "spin1z": 0.0, "spin2z": 0.0}
SNR, DELTA_F, FIRST = 25, 0.25, 80
NOISE = aLIGOZeroDetHighPower(3000, DELTA_F, FIRST * DELTA_F)[FIRST:-1]
F = np.arange(FIRST, FIRST + len(NOISE)) * DELTA_F
STEP = 1e-5  # of IMRPhenomXAS's central differences


def bound(plus: np.ndarray, by: dict[str, np.ndarray], name: str) -> float:
    """Its standard deviation, when the masses, a common spin, time, phase and distance are free."""
    rows = [by[name], by["mass1"], by["mass2"], by["spin1z"] + by["spin2z"]]
    rows = np.array([*rows, 1j * F * plus, 1j * plus, plus]) / np.sqrt(NOISE.numpy())
    rows *= SNR / np.linalg.norm(rows[-1])
    return np.sqrt(np.linalg.inv((rows @ rows.conj().T).real)[0, 0])


def ours() -> dict[str, float]:
    request = BINARY | {name: BINARY[name] * u.Msun for name in ("mass1", "mass2")}
    request |= {"frequencies": F * u.Hz, "merger": True, "mode_array": "22"}
    by = {
        name: x.plus.value for name, x in fspn.derivatives(by=[*BINARY, *TERMS], **request).items()
    }
    return {name: bound(fspn.spectrum(**request).plus.value, by, name) for name in TERMS}


def phenom() -> dict[str, float]:
    def plus(name: str, change: float) -> np.ndarray:
        if name in TERMS:
            return lal_deviations.plus("IMRPhenomXAS", BINARY, F, name, change)
        changed = BINARY | {name: BINARY[name] + change}
        return lal_deviations.plus("IMRPhenomXAS", changed, F, "dchi0", 0)

    by = {name: (plus(name, STEP) - plus(name, -STEP)) / (2 * STEP) for name in [*BINARY, *TERMS]}
    return {name: bound(plus("dchi0", 0), by, name) for name in TERMS}


def main() -> None:
    bounds = {"ours": ours(), "IMRPhenomXAS": phenom()}
    header = [f"`{name}`" for name in TERMS]
    print_table(
        ["", *header], ([name, *(f"{x:.2g}" for x in row.values())] for name, row in bounds.items())
    )


if __name__ == "__main__":
    main()
