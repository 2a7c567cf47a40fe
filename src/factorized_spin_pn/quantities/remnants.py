"""The black hole that two black holes leave, with units."""

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf, tau
from typing import Any, NoReturn

import astropy.units as u
import numpy as np
from numpy.typing import ArrayLike

from ..inputs.arrays import Binaries, has_arrays
from ..inputs.parameters import checked_binary
from ..inputs.units import require_units
from ..merger import remnant as final_state
from ..merger.ringdown import MODES, quasinormal
from ..sampling.binary import Binary
from ..theory.bodies import Bodies
from ..theory.series import Mode

_CHUNK = 2**14  # binaries that are computed together


@dataclass(frozen=True, eq=False)
class Remnant:
    """A black hole, as `remnant` returns it. Every number has the shape of the binaries.

    Attributes
    ----------
    mass : Quantity
        In solar masses, and redshifted as the binary's are.
    spin : float or numpy.ndarray
        Dimensionless, along the orbital angular momentum.
    frequency, damping_time : Mapping[tuple[int, int], Quantity]
        In hertz and seconds, for each (l, m) of a merger. They belong to the fundamental
        quasinormal mode that turns with the orbit, and so against a negative spin.
    """

    mass: u.Quantity
    spin: Any
    frequency: Mapping[Mode, u.Quantity]
    damping_time: Mapping[Mode, u.Quantity]


class _ByMode(dict[Mode, u.Quantity]):
    def __missing__(self, key: object) -> NoReturn:
        raise KeyError(f"mode {key} is not among those of a merger: {', '.join(map(str, self))}")


def remnant(
    *, mass1: u.Quantity, mass2: u.Quantity, spin1z: ArrayLike = 0.0, spin2z: ArrayLike = 0.0
) -> Remnant:
    """The black hole that two black holes leave, which is the one that rings in their merger.

    The parameters and their errors are those of `waveform` with a merger. They may be arrays, and
    broadcast together.
    """
    given = dict(locals())
    require_units(given)
    if has_arrays(given):
        binaries = Binaries(given, merger=True)
        binaries.check(inf)
        table = np.empty((2 + 2 * len(MODES), binaries.count))
        for first in range(0, binaries.count, _CHUNK):
            for rows in binaries.rows(first, first + _CHUNK):
                table[:, rows.indices] = _numbers(rows.binary)
        table = table.reshape(len(table), *binaries.shape)
    else:
        table = np.array(_numbers(checked_binary(given, merger=True)))
    frequency = _ByMode(zip(MODES, table[2::2] << u.Hz, strict=True))
    damping_time = _ByMode(zip(MODES, table[3::2] << u.s, strict=True))
    return Remnant(table[0] << u.Msun, table[1], frequency, damping_time)


def _numbers(binary: Binary) -> list[Any]:
    """The mass, the spin, and then each mode's frequency and damping time."""
    hole = final_state.remnant(Bodies(*binary.bodies))
    numbers = [hole.mass * (binary.mass1 + binary.mass2), hole.spin]
    for mode in MODES:
        omega, damping = quasinormal(mode, hole)
        numbers += [omega / (tau * binary.seconds), binary.seconds / damping]
    return numbers
