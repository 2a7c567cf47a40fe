"""Catalogues of the remnants of simulations."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from factorized_spin_pn.merger.remnant import Remnant, remnant
from factorized_spin_pn.theory.bodies import Bodies

from .simulations import bodies_of


class Catalogue(NamedTuple):
    """Rows of one collaboration's table. Every fourth of SXS's is kept out of the fit."""

    rows: np.ndarray

    @classmethod
    def read(cls, external: Path, name: str) -> "Catalogue":
        path = external / "remnants" / f"{name}_aligned_remnants.csv"
        return cls(np.genfromtxt(path, delimiter=",", names=True))

    def fitted(self) -> "Catalogue":
        return Catalogue(np.delete(self.rows, np.s_[::4]))

    def unseen(self) -> "Catalogue":
        return Catalogue(self.rows[::4])

    @property
    def bodies(self) -> Bodies:
        return bodies_of(self.rows["mass_ratio"], self.rows["chi1z"], self.rows["chi2z"])

    @property
    def remnant(self) -> Remnant:
        spin = next(name for name in self.rows.dtype.names if name.startswith("remnant_spin"))
        return Remnant(self.rows["remnant_mass"], self.rows[spin])

    def errors(self) -> np.ndarray:
        """Ours less theirs: a row for the mass, and one for the spin."""
        return np.subtract(remnant(self.bodies), self.remnant)
