"""Fit the remnant to the SXS catalogue, and the quasinormal frequencies to the qnm package."""

from pathlib import Path

import numpy as np

from factorized_spin_pn.merger.remnant import GREATEST_SPIN, plunge, remnant_terms
from factorized_spin_pn.merger.ringdown import MODES, quasinormal_terms

from ...references.remnants import Catalogue
from .output import write

SPINS = 1 - np.linspace((1 - GREATEST_SPIN) ** 0.25, 1.999**0.25, 60) ** 4
RIDGE = 1e-4


def fit_remnant(external: Path) -> None:
    runs = Catalogue.read(external, "sxs").fitted()
    terms = np.transpose(remnant_terms(runs.bodies))
    change = np.transpose(runs.remnant) - np.transpose(plunge(runs.bodies))
    normal = terms.T @ terms + RIDGE**2 * np.eye(terms.shape[1])
    matrix = np.linalg.solve(normal, terms.T @ change).T
    write("remnant", matrix, "A line for each of remnant.remnant_terms.", ["mass", "spin"], 6)


def fit_quasinormal(cache: Path) -> None:
    path = cache / "quasinormal.npy"
    if not path.exists():
        np.save(path, [leaver(mode, SPINS) for mode in MODES])
    terms = np.transpose(np.broadcast_arrays(*quasinormal_terms(SPINS)))
    rows = [part for omega in np.load(path) for part in (omega.real, -omega.imag)]
    matrix = np.array([np.linalg.lstsq(terms / y[:, None], np.ones_like(y))[0] for y in rows])
    columns = [f"{name}{ell}{m}" for ell, m in MODES for name in ("omega", "gamma")]
    write("quasinormal", matrix, "A line for each of ringdown.quasinormal_terms.", columns, 8)


def leaver(mode: tuple[int, int], spins: np.ndarray) -> np.ndarray:
    """Complex frequencies by Leaver's method. A negative spin is a positive one with -m."""
    from qnm.spinsequence import KerrSpinSeq

    ell, m = mode
    branches = {k: KerrSpinSeq(s=-2, l=ell, m=k, n=0, a_max=GREATEST_SPIN) for k in (m, -m)}
    for branch in branches.values():
        branch.do_find_sequence()
    return np.array([branches[m if a > 0 else -m](abs(a))[0] for a in spins.tolist()])
