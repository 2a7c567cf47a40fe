"""SACRA's NSBH runs, as tabulated for Zappa et al. (arXiv:1903.11622)."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from factorized_spin_pn.theory.bodies import Bodies

from .simulations import bodies_of


class Runs(NamedTuple):
    """In units of the total mass. Half of the runs have NaN for the remnant."""

    bodies: Bodies
    mass: np.ndarray
    spin: np.ndarray
    luminosity: np.ndarray

    def each(self) -> list[Bodies]:
        """The binaries, one at a time."""
        columns = np.broadcast_arrays(*vars(self.bodies).values())
        return [Bodies(*row) for row in np.transpose(columns).tolist()]


def read(external: Path, fitted: bool) -> Runs:
    """Every second run is kept out of the fit."""
    path = external / "remnants" / "bhns_sacra_remnants.csv"
    rows = np.genfromtxt(path, delimiter=",", names=True)[0 if fitted else 1 :: 2]
    holes = bodies_of(rows["q"], rows["a_BH"], 0)
    bodies = Bodies(holes.x1, holes.x2, holes.chi1, 0, 0, rows["Lambda"])
    return Runs(bodies, rows["Xf"], rows["af"], rows["L_peak"])
