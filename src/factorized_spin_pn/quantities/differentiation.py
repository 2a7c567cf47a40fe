"""Derivatives of spectra, with units, for one binary or for arrays of them."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from math import ceil, inf
from typing import Any

import astropy.units as u
import numpy as np
from numpy.typing import ArrayLike

from ..errors import DomainError, invalid
from ..inputs.arrays import Binaries, has_arrays
from ..inputs.domain import lacking, require_band
from ..inputs.options import Choices, checked_choices
from ..inputs.parameters import checked_binary, frequency_or_zero
from ..inputs.spellings import flag, is_unset
from ..inputs.units import require_units, strip
from ..parameter_table import PARAMETERS, QUADRUPOLES
from ..sampling.batches import Band, as_index
from ..sampling.binary import Binary
from ..sampling.differences import fill_derivatives
from ..sampling.evolution import require_size
from ..sampling.frequency_domain import at_frequencies, checked_frequencies
from ..sampling.many import Rows
from ..sampling.paths import MASSES
from ..sampling.threads import share, thread_count
from .spectra import Spectrum

_UNITS = dict.fromkeys(MASSES, u.s / u.Msun) | {"mass_ratio": u.s}
_UNITS |= {name: u.s / x.unit for name, x in PARAMETERS.items() if x.scale}
"""The parameters, each with the unit of the derivative by it."""
_JOB_BINARIES, _JOB_VALUES = 2**8, 2**16  # the most that a thread takes at once


def derivatives(
    *,
    by: str | Iterable[str],
    mass1: u.Quantity,
    mass2: u.Quantity,
    frequencies: u.Quantity,
    spin1z: ArrayLike = 0.0,
    spin2z: ArrayLike = 0.0,
    lambda1: ArrayLike | None = None,
    lambda2: ArrayLike | None = None,
    dquad_mon1: ArrayLike | None = None,
    dquad_mon2: ArrayLike | None = None,
    distance: u.Quantity = 1 * u.Mpc,
    inclination: u.Quantity = 0 * u.rad,
    coa_phase: u.Quantity = 0 * u.rad,
    long_asc_nodes: u.Quantity = 0 * u.rad,
    f_lower: u.Quantity | None = None,
    f_final: u.Quantity | None = None,
    f_ref: u.Quantity | None = None,
    merger: bool = False,
    mode_array: Any = None,
    ell_max: int | None = None,
    model: str | None = None,
    resummation: str | None = None,
    kerr_spin: str | None = None,
    workers: int | None = None,
    dchi_minus2: ArrayLike | None = None,
    dchi0: ArrayLike | None = None,
    dchi1: ArrayLike | None = None,
    dchi2: ArrayLike | None = None,
    dchi3: ArrayLike | None = None,
    dchi4: ArrayLike | None = None,
    dchi5: ArrayLike | None = None,
    dchi5l: ArrayLike | None = None,
    dchi6: ArrayLike | None = None,
    dchi6l: ArrayLike | None = None,
    dchi7: ArrayLike | None = None,
    domega220: ArrayLike | None = None,
    dtau220: ArrayLike | None = None,
    domega210: ArrayLike | None = None,
    dtau210: ArrayLike | None = None,
    domega330: ArrayLike | None = None,
    dtau330: ArrayLike | None = None,
    domega320: ArrayLike | None = None,
    dtau320: ArrayLike | None = None,
    domega440: ArrayLike | None = None,
    dtau440: ArrayLike | None = None,
    domega430: ArrayLike | None = None,
    dtau430: ArrayLike | None = None,
    domega550: ArrayLike | None = None,
    dtau550: ArrayLike | None = None,
) -> dict[str, Spectrum]:
    """The derivatives of `spectrum` by its parameters, as a Fisher matrix needs them.

    It takes the keywords of `spectrum`, including arrays of binaries, and chooses its own
    finite-difference steps.

    Parameters
    ----------
    by : str or list of str
        The parameters to differentiate by: any of the keywords for the masses, spins, tidal
        deformabilities, quadrupoles, distance, angles and deviations from general relativity. The
        other keywords are held fixed. A quadrupole that is unset or 0 therefore changes with its
        deformability, and the derivative by that quadrupole is taken at the value that the
        deformability gives it.

        You may also name ``chirp_mass`` and ``mass_ratio``, which is mass2 / mass1. The derivative
        by either of these is taken at a fixed value of the other.

    Returns
    -------
    dict[str, Spectrum]
        For each name, the derivatives of ``plus`` and ``cross``, in seconds per unit of the
        parameter. They have no modes or harmonics.

    Raises
    ------
    ValueError
        Where `spectrum` does, and also for a signal with more than 1e12 radians of phase, because
        its rounding would swamp the derivatives.
    """
    given = dict(locals())
    require_units(given)
    points = np.array(strip("frequencies", frequencies))
    merger, threads = flag("merger", merger), thread_count(workers)
    names = _checked_names(by, checked_choices(given, "", merger))
    if has_arrays(given):
        table = _of_many(Binaries(given, merger), given, names, points, threads)
    else:
        table = _of_one(checked_binary(given, merger=merger), given, names, points)
    empty = table.empty.reshape(table.shape)[()]
    values = table.values.reshape(len(names), 2, *table.shape, *points.shape)
    return {
        name: Spectrum(
            points.copy() << u.Hz, plus << _UNITS[name], cross << _UNITS[name], empty.copy()
        )
        for name, (plus, cross) in zip(names, values, strict=True)
    }


class _Table:
    """The derivatives, by parameter, polarization, binary and frequency."""

    def __init__(self, shape: tuple[int, ...], names: list[str], frequencies: np.ndarray) -> None:
        count = int(np.prod(shape))
        request = f"{len(names)} derivatives of {count} binaries at {frequencies.size} frequencies"
        require_size(len(names) * count * max(frequencies.size, 1), request)
        points, self.lowest, _, _ = checked_frequencies(frequencies, 0, 0)
        self._points = points.ravel()
        self._names, self._rising = names, np.concatenate([[0], self._points, [inf]])
        self._rising.sort(kind="stable")
        self.shape, self.empty = shape, np.ones(count, bool)
        self.values = np.zeros((len(names), 2, count, points.size), complex)

    def fill(self, rows: Rows, universal: np.ndarray) -> None:
        """Fill the part of some binaries. ``universal`` has a column for every binary."""
        indices, binary, f_lower, f_final = rows.with_defaults(self.lowest)
        band, chosen = Band.between(self._points, self._rising, f_lower, f_final), as_index(indices)
        out = self.values[:, :, chosen]  # a copy, unless the binaries are consecutive
        self.empty[chosen] = ~fill_derivatives(binary, band, universal[:, chosen], self._names, out)
        self.values[:, :, chosen] = out


def _checked_names(by: Any, choices: Choices) -> list[str]:
    names = list(by) if isinstance(by, Iterable) and not isinstance(by, str) else [by]
    for name in names or [by]:
        if not (isinstance(name, str) and name in _UNITS):
            raise invalid("by", name, "one or more of " + ", ".join(_UNITS))
        if reason := lacking(choices).get(name):
            raise invalid("by", name, f"left out: {reason}")
    return list(dict.fromkeys(map(str, names)))


def _of_one(
    binary: Binary, given: Mapping[str, Any], names: list[str], frequencies: np.ndarray
) -> _Table:
    f_lower, f_final = frequency_or_zero(given, "f_lower"), frequency_or_zero(given, "f_final")
    table = _Table((), names, frequencies)
    require_band(binary, f_lower, table.lowest)
    rows = Rows(np.arange(1), binary, np.array([f_lower]), np.array([f_final]))
    table.fill(rows, _universal_quadrupoles(given, ()))
    if table.empty[0]:
        at_frequencies(binary, frequencies, f_lower, f_final)  # which may say why
    return table


def _of_many(
    binaries: Binaries,
    given: Mapping[str, Any],
    names: list[str],
    frequencies: np.ndarray,
    threads: int,
) -> _Table:
    table = _Table(binaries.shape, names, frequencies)
    binaries.check(table.lowest)
    universal = _universal_quadrupoles(given, binaries.shape)
    most = min(_JOB_BINARIES, _JOB_VALUES // max(frequencies.size, 1))
    size = max(min(most, ceil(binaries.count / threads)), 1)

    def fill(first: int, last: int) -> None:
        for rows in binaries.rows(first, last):
            try:
                table.fill(rows, universal)
            except DomainError as error:
                if len(rows.indices) == 1:
                    raise binaries.located(error, rows.indices.item()) from None
                for one in range(first, last):  # until the one that is refused names itself
                    fill(one, one + 1)
                raise

    firsts = range(0, binaries.count, size)
    with binaries.naming_the_stalled(table.lowest):
        share(firsts, lambda first, _: fill(first, first + size), min(threads, len(firsts)))
    return table


def _universal_quadrupoles(given: Mapping[str, Any], shape: tuple[int, ...]) -> np.ndarray:
    """For each body and binary, whether its quadrupole follows from its tidal deformability."""
    universal = np.empty((2, *shape), bool)
    for body, name in enumerate(QUADRUPOLES):
        value = strip(name, given[name])
        universal[body] = is_unset(value) or np.asarray(value, float) == 0
    return universal.reshape(2, -1)
