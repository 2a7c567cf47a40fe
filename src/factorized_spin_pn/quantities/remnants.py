"""The final black hole of a BBH or an NSBH, with units."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from math import inf, tau
from typing import Any, NoReturn

import astropy.units as u
import numpy as np
from numpy.typing import ArrayLike

from ..errors import invalid
from ..inputs.arrays import Binaries, has_arrays
from ..inputs.parameters import checked_binary
from ..inputs.units import require_units
from ..merger import remnant as final_state
from ..merger.cutoff import nsbh_remnant
from ..merger.matter_fit import FITTED_ENDING
from ..merger.ringdown import MODES, quasinormal
from ..parameter_table import DEFORMABILITIES
from ..sampling.binary import Binary
from ..sampling.evolution import require_size
from ..theory.bodies import Bodies
from ..theory.series import Mode

_CHUNK = 2**14  # binaries that are computed together
_NUMBERS = 2 + 2 * len(MODES)  # of each binary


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
    *,
    mass1: u.Quantity,
    mass2: u.Quantity,
    spin1z: ArrayLike = 0.0,
    spin2z: ArrayLike = 0.0,
    lambda1: ArrayLike | None = None,
    lambda2: ArrayLike | None = None,
) -> Remnant:
    """Return the final mass, final spin and ringdown of a BBH or an NSBH.

    This is the black hole that rings down in `waveform` with ``merger=True``. The parameters and
    the exceptions are those of `waveform`. The parameters may be arrays, and broadcast together.

    Give one body a tidal deformability for an NSBH. If the star is disrupted, the black hole still
    forms, but the signal holds almost none of its ringdown. A BNS is refused, because Lambda alone
    does not decide whether it leaves a neutron star or a black hole.
    """
    given = dict(locals())
    require_units(given)
    if has_arrays(given):
        table = _many_numbers(Binaries(given, merger=True))
    else:
        binary = checked_binary(given, merger=True)
        if _is_bns(binary):
            raise _bns_error(binary.matter["lambda1"], binary.matter["lambda2"])
        table = np.array(_numbers(binary))
    frequency = _ByMode(zip(MODES, table[2::2] << u.Hz, strict=True))
    damping_time = _ByMode(zip(MODES, table[3::2] << u.s, strict=True))
    return Remnant(table[0] << u.Msun, table[1], frequency, damping_time)


def _many_numbers(binaries: Binaries) -> np.ndarray:
    require_size(_NUMBERS * binaries.count, f"the remnants of {binaries.count} binaries")
    binaries.check(inf)
    table = np.empty((_NUMBERS, binaries.count))
    for first in range(0, binaries.count, _CHUNK):
        for rows in binaries.rows(first, first + _CHUNK):
            for k in np.flatnonzero(_is_bns(rows.binary)):
                lambda1, lambda2 = (rows.binary.matter[name][k] for name in DEFORMABILITIES)
                raise binaries.located(_bns_error(lambda1, lambda2), rows.indices[k])
            table[:, rows.indices] = _numbers(rows.binary)
    return table.reshape(_NUMBERS, *binaries.shape)


def _is_bns(binary: Binary) -> Any:
    bodies = Bodies(*binary.bodies)
    return np.logical_and(bodies.lambda1, bodies.lambda2)


def _bns_error(lambda1: float, lambda2: float) -> ValueError:
    reason = "a BNS may leave a neutron star, and the model has no remnant for it"
    return invalid("lambda1", lambda1, f"0 when lambda2 = {lambda2}: {reason}")


def _numbers(binary: Binary) -> list[Any]:
    """The mass, the spin, and then each mode's frequency and damping time."""
    bodies = Bodies(*binary.bodies)
    hole = nsbh_remnant(bodies, FITTED_ENDING) if binary.matter else final_state.remnant(bodies)
    numbers = [hole.mass * (binary.mass1 + binary.mass2), hole.spin]
    for mode in MODES:
        omega, damping = quasinormal(mode, hole)
        numbers += [omega / (tau * binary.seconds), binary.seconds / damping]
    return numbers
