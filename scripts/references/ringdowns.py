"""Ringdowns of SXS simulations, rebuilt from the fits of Pacilio et al. (arXiv:2408.05276)."""

from pathlib import Path
from typing import NamedTuple

import numpy as np

from factorized_spin_pn.theory.series import Mode


class Ringdowns(NamedTuple):
    """Every array but ``times`` has a row for each run."""

    times: np.ndarray
    """From 20 M to 60 M after the peak."""
    binaries: np.ndarray
    """The mass ratio and the two spins."""
    modes: dict[Mode, np.ndarray]
    """r h_lm / M, with the paper's sign."""
    errors: dict[Mode, np.ndarray]
    """The relative error of each quasinormal fit."""
    is_unseen: np.ndarray

    @classmethod
    def read(cls, external: Path) -> "Ringdowns":
        data = dict(np.load(external / "mergers" / "sxs_ringdowns.npz"))
        names = list(map(tuple, data["modes"].tolist()))
        binaries = np.column_stack([data[name] for name in ("mass_ratio", "chi1z", "chi2z")])
        modes = dict(zip(names, -data["h"].swapaxes(0, 1), strict=True))
        errors = dict(zip(names, np.nan_to_num(data["fit_error"].T, nan=np.inf), strict=True))
        return cls(data["t"], binaries, modes, errors, data["unseen"])

    def fitted(self) -> "Ringdowns":
        return self._rows(~self.is_unseen)

    def unseen(self) -> "Ringdowns":
        return self._rows(self.is_unseen)

    def _rows(self, kept: np.ndarray) -> "Ringdowns":
        modes, errors = ({x: y[kept] for x, y in d.items()} for d in (self.modes, self.errors))
        return Ringdowns(self.times, self.binaries[kept], modes, errors, self.is_unseen[kept])
