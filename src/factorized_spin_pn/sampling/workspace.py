"""Linear combinations of spectra, without temporary arrays.

Fresh memory costs about as much as computing a spectrum, so all the combinations for one batch of
binaries reuse one buffer. Nothing in it outlives the method that put it there.
"""

from collections.abc import Callable, Sequence

import numpy as np

from ..theory.series import Real

_ROOM = 4  # spectra in the longest stencil


class Workspace:
    """For spectra of one ``shape`` or less, indexed by polarization, binary and frequency."""

    def __init__(self, shape: tuple[int, int, int]) -> None:
        self._buffer = np.empty((_ROOM, *shape), complex)

    def difference(
        self, fill: Callable[[np.ndarray], None], weights: np.ndarray, out: np.ndarray
    ) -> None:
        """Write the sum of the weights times each later spectrum less the first.

        ``fill`` writes the spectra, by polarization, neighbour, binary and frequency.
        """
        count = len(weights) + 1
        spectra = self._buffer.ravel()[: count * out.size].reshape(2, count, *out.shape[1:])
        fill(spectra)
        first, later = spectra.view(float)[:, :1], spectra.view(float)[:, 1:]
        for k in range(2):  # apart, or numpy would fear an overlap and make a copy
            later[k] -= first[k]
        np.einsum("kb,pkbf->pbf", weights, later, out=out.view(float))

    def add(self, spectra: np.ndarray, factors: np.ndarray, out: np.ndarray) -> None:
        """Add to ``out`` the spectra times a factor for each binary."""
        out += np.multiply(spectra, factors.astype(complex)[:, None], self._buffer[0])

    def combine(
        self,
        terms: Sequence[np.ndarray],
        sums: Sequence[tuple[Sequence[Real], np.ndarray]],
    ) -> None:
        """For each pair of real weights and an output, write the weighted sum of the terms.

        The terms are copied first, so an output may be one of them.
        """
        copies = np.stack(terms, out=self._buffer[: len(terms)]).view(float)
        for weights, out in sums:
            table = np.array([np.broadcast_to(x, out.shape[1]) for x in weights], float)
            np.einsum("kb,kpbf->pbf", table, copies, out=out.view(float))
