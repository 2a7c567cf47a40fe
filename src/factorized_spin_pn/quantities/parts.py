"""The modes and harmonics of a spectrum, which are computed when they are first read."""

from collections.abc import Callable, Sequence
from math import prod
from typing import NoReturn

import astropy.units as u
import numpy as np

from ..inputs.options import Choices
from ..sampling.binary import Binary
from ..sampling.many import Outputs, Product
from ..sampling.programs import computed_modes
from ..theory.series import Mode
from .lazy_modes import LazyModes

_HARMONICS = range(1, 9)  # those for which a product has outputs
# Parts of one kind share their set-up, so they are computed together within these limits.
_FEW_FREQUENCIES = 2**16
_FEW_VALUES = 2**27


class Parts:
    """What ``fill`` gives for some binaries of one ``kind`` and ``shape``, at some frequencies."""

    def __init__(
        self,
        fill: Callable[[Product, Outputs], object],
        kind: Binary | Choices,
        shape: tuple[int, ...],
        points: np.ndarray,
    ) -> None:
        self._fill, self._ending, self.modes = fill, kind.ending, kind.modes
        self._shape, self._size = shape + points.shape, points.size
        self._known: dict[tuple[Product, Mode | int], list[np.ndarray]] = {}

    @property
    def harmonics(self) -> list[int]:
        return sorted({m for _, m in self.modes})

    def read(self, product: Product, key: Mode | int, index: int = 0) -> u.Quantity:
        """One output of a product, for a mode with m > 0 or for a harmonic."""
        if (product, key) not in self._known:
            keys = self.modes if product is Product.MODES else self.harmonics
            is_few = self._size <= _FEW_FREQUENCIES and prod(self._shape) * len(keys) <= _FEW_VALUES
            self._compute(product, keys if is_few else [key])
        return u.Quantity(self._known[product, key][index], u.s, copy=False)

    def _compute(self, product: Product, keys: Sequence[Mode | int]) -> None:
        width = 2 if product is Product.HARMONICS else 1
        dtype = float if product is Product.TIMES else complex
        found = {key: [np.zeros(self._shape, dtype) for _ in range(width)] for key in keys}
        places = (
            computed_modes(self.modes, self._ending) if product is Product.MODES else _HARMONICS
        )
        self._fill(product, tuple(x for key in places for x in found.get(key, [None] * width)))
        for key, arrays in found.items():
            if isinstance(key, tuple) and key[0] % 2:  # h_l,-m is (-1)^l conj(h_lm)
                np.negative(arrays[0], out=arrays[0])
            self._known[product, key] = arrays


class Modes(LazyModes):
    """The modes with m < 0."""

    def __init__(self, parts: Parts) -> None:
        self._parts, self._keys = parts, [(ell, -m) for ell, m in parts.modes]

    def __getitem__(self, key: Mode) -> u.Quantity:
        if key not in self:
            raise KeyError(
                f"a spectrum has no mode {key}: only those of mode_array and ell_max with m < 0"
            )
        return self._parts.read(Product.MODES, (int(key[0]), -int(key[1])))


class Harmonic:
    """The modes of a `Spectrum` that share an m. Each array has the shape of `Spectrum.plus`."""

    def __init__(self, parts: Parts, m: int) -> None:
        self._parts, self._m = parts, m

    @property
    def plus(self) -> u.Quantity:
        """Its part of `Spectrum.plus`, in seconds."""
        return self._parts.read(Product.HARMONICS, self._m, 0)

    @property
    def cross(self) -> u.Quantity:
        """Its part of `Spectrum.cross`, in seconds."""
        return self._parts.read(Product.HARMONICS, self._m, 1)

    @property
    def times(self) -> u.Quantity:
        """When it passes each frequency f: the time at which `Waveform.frequency` is 2 f / m.

        They never fall as f rises. They stop at an inspiral's end, or one damping time after a
        merger's peak. Below the band, as at 0 Hz, they are the time of its start.
        """
        return self._parts.read(Product.TIMES, self._m)


class Harmonics(dict[int, Harmonic]):
    """The harmonics by their m."""

    def __missing__(self, m: object) -> NoReturn:
        raise KeyError(f"this spectrum has no harmonic {m!r}: only {', '.join(map(str, self))}")
