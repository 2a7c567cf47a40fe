"""Fit the remnant to the SXS catalogue, and the quasinormal frequencies to the qnm package."""

from pathlib import Path

import numpy as np

from factorized_spin_pn.merger.remnant import GREATEST_SPIN, plunge, remnant_variables
from factorized_spin_pn.merger.ringdown import MODES, quasinormal_variables
from factorized_spin_pn.merger.table import Table

from ...references.remnants import Catalogue
from .output import product, term_matrix

SPINS = 1 - np.linspace((1 - GREATEST_SPIN) ** 0.25, 1.999**0.25, 60) ** 4
RIDGE = 1e-4
REMNANT_TERMS = (
    *(product("nu^2", f"four_nu^{i}", f"spin^{j}") for i in range(3) for j in range(5 - i)),
    *("nu^2*delta*chi_a", "nu^2*delta*chi_a*spin", "nu^2*four_nu*delta*chi_a"),
    "nu^2*four_nu*chi_a^2",
)
QUASINORMAL_TERMS = tuple(product(f"T{n}(x)") for n in range(10))


def fit_remnant(external: Path) -> Table:
    runs = Catalogue.read(external, "sxs").fitted()
    terms = term_matrix(REMNANT_TERMS, remnant_variables(runs.bodies))
    change = np.transpose(runs.remnant) - np.transpose(plunge(runs.bodies))
    normal = terms.T @ terms + RIDGE**2 * np.eye(terms.shape[1])
    return Table(REMNANT_TERMS, ("mass", "spin"), np.linalg.solve(normal, terms.T @ change).T)


def fit_quasinormal(cache: Path) -> Table:
    path = cache / "quasinormal.npy"
    if not path.exists():
        np.save(path, [leaver(mode, SPINS) for mode in MODES])
    terms = term_matrix(QUASINORMAL_TERMS, quasinormal_variables(SPINS))
    rows = [part for omega in np.load(path) for part in (omega.real, -omega.imag)]
    matrix = np.array([np.linalg.lstsq(terms / y[:, None], np.ones_like(y))[0] for y in rows])
    columns = tuple(f"{name}{ell}{m}" for ell, m in MODES for name in ("omega", "gamma"))
    return Table(QUASINORMAL_TERMS, columns, matrix)


def leaver(mode: tuple[int, int], spins: np.ndarray) -> np.ndarray:
    """Complex frequencies by Leaver's method. A negative spin is a positive one with -m."""
    from qnm.spinsequence import KerrSpinSeq

    ell, m = mode
    branches = {k: KerrSpinSeq(s=-2, l=ell, m=k, n=0, a_max=GREATEST_SPIN) for k in (m, -m)}
    for branch in branches.values():
        branch.do_find_sequence()
    return np.array([branches[m if a > 0 else -m](abs(a))[0] for a in spins.tolist()])
