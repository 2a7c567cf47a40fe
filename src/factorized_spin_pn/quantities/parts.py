"""Compute the modes and harmonics of a spectrum when they are first read."""

from collections.abc import Callable
from functools import partial
from math import prod
from typing import NoReturn, Self

import astropy.units as u
import numpy as np

from ..inputs.options import Choices
from ..sampling.binary import Binary
from ..sampling.frequency_domain import checked_grid
from ..sampling.many import Outputs, Product, fill_one
from ..sampling.programs import computed_modes
from ..theory.factors import ELL_MAX
from ..theory.series import Mode
from .lazy_modes import LazyModes

_HARMONICS = range(1, ELL_MAX + 1)  # the compiled loops have an output for each of these
# All the modes, or all the harmonics, share one evolution of the binary. So they are computed
# together, unless that would take much memory.
_MAX_BATCH_FREQUENCIES = 2**16
_MAX_BATCH_VALUES = 2**27
_SMALL_ARRAY = 2**16  # this many values are copied faster than any part is computed

_Address = tuple[Product, Mode | int, int]
"""An array is named by its product, its mode with m > 0 or its harmonic, and its polarization."""


class Parts:
    """This computes and caches the modes, harmonics and times t(f) behind one `Spectrum`.

    ``fill`` writes a product into arrays that have the ``shape`` of the binaries, followed by that
    of the ``points``. ``options`` gives the modes, and says whether there is a merger.

    The caller must not change or share the ``points``, since they are read later.
    """

    def __init__(
        self,
        fill: Callable[[Product, Outputs], object],
        options: Binary | Choices,
        shape: tuple[int, ...],
        points: np.ndarray,
    ) -> None:
        self._fill, self._ending, self.modes = fill, options.ending, options.modes
        self._shape, self._size = shape + points.shape, points.size
        self._stored: dict[_Address, np.ndarray] = {}
        self._returned_uncopied: set[_Address] = set()

    @classmethod
    def of_one(cls, binary: Binary, f_lower: float, f_final: float, points: np.ndarray) -> Self:
        """Make the parts of a single binary, whose band has been checked."""
        return cls(partial(fill_one, binary, f_lower, f_final, points), binary, (), points)

    @property
    def is_merger(self) -> bool:
        return self._ending is not None

    @property
    def harmonics(self) -> list[int]:
        return sorted({m for _, m in self.modes})

    def read(self, product: Product, key: Mode | int, index: int = 0) -> u.Quantity:
        """Return one output of a product, in an array that the caller may change.

        A small array is cached, and the caller gets a copy. Most large ones are read only once, so
        they are returned without a copy and dropped from the cache. One that is read again is
        computed a second time, and is then cached like a small one.
        """
        address = product, key, index
        array = self._stored.pop(address, None)
        if array is None:
            computed = self._compute(product, key)
            array = computed.pop(address)
            self._stored |= computed
        if array.size <= _SMALL_ARRAY or address in self._returned_uncopied:
            self._stored[address], array = array, array.copy()
        else:
            self._returned_uncopied.add(address)
        return u.Quantity(array, u.s, copy=False)

    def _compute(self, product: Product, wanted: Mode | int) -> dict[_Address, np.ndarray]:
        """Compute the wanted mode or harmonic, and all the others too if they are small."""
        is_modes = product is Product.MODES
        keys: list[Mode | int] = [*(self.modes if is_modes else self.harmonics)]
        if self._size > _MAX_BATCH_FREQUENCIES or prod(self._shape) * len(keys) > _MAX_BATCH_VALUES:
            keys = [wanted]
        indices = range(2 if product is Product.HARMONICS else 1)
        dtype = float if product is Product.TIMES else complex
        arrays = {(product, key, k): np.zeros(self._shape, dtype) for key in keys for k in indices}
        order = computed_modes(self.modes, self._ending) if is_modes else _HARMONICS
        self._fill(product, tuple(arrays.get((product, key, k)) for key in order for k in indices))
        for (_, key, _), array in arrays.items():
            if isinstance(key, tuple) and key[0] % 2:  # h_l,-m is (-1)^l conj(h_lm)
                np.negative(array, out=array)
        return arrays


class Modes(LazyModes):
    """This maps each (l, m) with m < 0 to that mode of a spectrum."""

    def __init__(self, parts: Parts) -> None:
        self._parts, self._keys = parts, [(ell, -m) for ell, m in parts.modes]

    def __getitem__(self, key: Mode) -> u.Quantity:
        if key in self:
            return self._parts.read(Product.MODES, (int(key[0]), -int(key[1])))
        if key in self._parts.modes:
            ell, m = key
            raise KeyError(
                f"a spectrum has only modes with m < 0, so use modes[{ell}, {-m}]. The mode "
                f"({ell}, {m}) is (-1)^l times its conjugate, and lies at negative frequencies"
            )
        raise KeyError(f"{self._why_missing(key, self._parts.is_merger)}. In a spectrum, use m < 0")


def modes_on_grid(
    binary: Binary, f_lower: float, f_final: float, delta_f: float
) -> dict[Mode, np.ndarray]:
    """Return the modes with m < 0, on the grid that `on_grid` uses for the polarizations."""
    binary = binary.with_f_ref(f_lower)  # f_lower need not lie on the grid
    _, first, size = checked_grid(binary, f_lower, f_final, delta_f)
    parts = Parts.of_one(binary, first * delta_f, 0, np.arange(size) * delta_f)
    return {key: mode.value for key, mode in Modes(parts).items()}


class Harmonic:
    """A harmonic is the part of a `Spectrum` that comes from the modes with one value of m.

    Each array has the shape of `Spectrum.plus`. Every read returns a new array, so keep it in a
    variable if you need it often.
    """

    def __init__(self, parts: Parts, m: int) -> None:
        self._parts, self._m = parts, m

    @property
    def plus(self) -> u.Quantity:
        """This is the harmonic's part of `Spectrum.plus`, in seconds."""
        return self._parts.read(Product.HARMONICS, self._m, 0)

    @property
    def cross(self) -> u.Quantity:
        """This is the harmonic's part of `Spectrum.cross`, in seconds."""
        return self._parts.read(Product.HARMONICS, self._m, 1)

    @property
    def times(self) -> u.Quantity:
        """These are the times t(f), in seconds, at which the harmonic has each frequency f.

        It is the time at which `Waveform.frequency` is 2 f / m, and it never falls as f rises. It
        stops at the end of an inspiral, or one damping time after a merger's peak. Below the band,
        as at 0 Hz, it is the time at which the harmonic enters the band.
        """
        return self._parts.read(Product.TIMES, self._m)


class Harmonics(dict[int, Harmonic]):
    """This maps each m > 0 to its harmonic."""

    def __missing__(self, m: object) -> NoReturn:
        raise KeyError(
            f"this spectrum has no harmonic {m!r}: only {', '.join(map(str, self))}. The keys are "
            "the positive m of the modes that mode_array or ell_max chose"
        )
