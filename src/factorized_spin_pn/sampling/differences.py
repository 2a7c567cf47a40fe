"""The derivatives of the spectra of some binaries, arranged so that their errors do little harm.

A Fisher matrix amplifies any error that is not a sum of the other derivatives. So where a large
part of one derivative is another that is wanted too, the difference leaves that part out, and the
other is added to it afterwards.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import cached_property
from math import tau

import numpy as np

from ..theory.series import Real
from .batches import Band, fill_spectra, some, survey
from .binary import Binary
from .paths import MASSES, chain_rule, path_of
from .stencils import Stencils
from .steps import Steps

_ANGLE_STEP = 2**-17  # short, since an angle leaves the phase and its rounding alone


def fill_derivatives(
    binary: Binary, band: Band, follows: np.ndarray, names: Sequence[str], out: np.ndarray
) -> np.ndarray:
    """Write them by name, polarization, binary and frequency. Return which binaries have a signal.

    The binaries have an ``f_ref``. ``follows`` has a row for each body, which says whether its
    quadrupole follows from its deformability.
    """
    inclination, coa_phase = np.fmod(binary.inclination, tau), np.fmod(binary.coa_phase, tau)
    binary = binary._replace(inclination=inclination, coa_phase=coa_phase)
    ends = _ends(binary, band)
    is_there = band.lowest <= np.minimum(band.highest, ends[max(m for _, m in binary.modes)])
    is_there &= binary.merger | (binary.f_ref <= ends[0])
    if is_there.all():
        _fill(binary, band, ends, follows, dict(zip(names, out, strict=True)))
    elif is_there.any():
        band = band._replace(lowest=band.lowest[is_there], highest=band.highest[is_there])
        part = np.empty((len(names), 2, is_there.sum(), out.shape[-1]), complex)
        fill_derivatives(some(binary, is_there), band, follows[:, is_there], names, part)
        out[:, :, is_there] = part
    return is_there


def _fill(
    binary: Binary,
    band: Band,
    ends: np.ndarray,
    follows: np.ndarray,
    outputs: dict[str, np.ndarray],
) -> None:
    own, pending = _Origin(binary, band, ends), dict(outputs)
    if "distance" in outputs:
        _scaled(own.spectrum, -1 / binary.distance, pending.pop("distance"))
    if "long_asc_nodes" in outputs:
        np.multiply(own.spectrum[::-1], [[[2]], [[-2]]], pending.pop("long_asc_nodes"))
    if "coa_phase" in outputs and own.has_one_harmonic:
        own.by_phase(pending.pop("coa_phase"))
    for name in pending.keys() & {"inclination", "coa_phase"}:
        own.stencils.central(path_of(name, binary, follows), _ANGLE_STEP, pending.pop(name))

    chained = {}  # either mass acts mostly through the chirp mass
    if sum(name in outputs for name in MASSES) > 1:
        chained = {name: pending.pop(name) for name in MASSES[:2] if name in outputs}
        missing = [name for name in MASSES[2:] if name not in outputs]
        pending |= zip(missing, chained.values(), strict=False)  # they borrow the masses' room
    by_phase = outputs.get("coa_phase")
    # This takes the binary's own spectrum, from which a short signal's lone parameter gains little.
    if by_phase is None and own.has_one_harmonic and pending and (len(outputs) > 1 or own.is_long):
        by_phase = own.by_phase(own.spectrum)  # which nothing else still needs
    for name, out in pending.items():
        origin = own.with_matter if name.startswith(("lambda", "dquad_mon")) else own
        origin.differentiate(name, follows, by_phase, out)
    *sums, term = own.stencils.scratch
    for name, total in zip(chained, sums, strict=False):
        of_chirp_mass, of_ratio = chain_rule(binary, name)
        _scaled(pending["chirp_mass"], of_chirp_mass, total)
        total += _scaled(pending["mass_ratio"], of_ratio, term)
    for out, total in zip(chained.values(), sums, strict=False):
        out[:] = total


class _Origin:
    """Binaries from which paths start."""

    def __init__(self, binary: Binary, band: Band, ends: np.ndarray) -> None:
        self._binary, self._band, self._ends = binary, band, ends
        self.stencils = Stencils(binary, band, ends)
        self.has_one_harmonic = len({m for _, m in binary.modes}) == 1

    @cached_property
    def spectrum(self) -> np.ndarray:
        spectra = np.empty((2, 1, len(self._band.lowest), len(self._band.points)), complex)
        fill_spectra(self._binary, self._band, slice(None), spectra)
        return spectra[:, 0]

    @property
    def is_long(self) -> bool:
        return bool(self._steps.order.max() > 2)

    @property
    def with_matter(self) -> _Origin:
        """The same, in the model that their neighbours with matter have."""
        return self if self._binary.matter else self._as_stars

    def by_phase(self, out: np.ndarray) -> np.ndarray:
        """Write and return the derivative by ``coa_phase``, which turns a lone harmonic."""
        return np.multiply(self.spectrum, 1j * self._binary.modes[0][1], out)

    def differentiate(
        self, name: str, follows: np.ndarray, by_phase: np.ndarray | None, out: np.ndarray
    ) -> None:
        """``by_phase`` is the derivative by ``coa_phase``, if that is known."""
        path = path_of(name, self._binary, follows)
        step = self._steps.along(path, may_rotate=by_phase is not None)

        def unrotated(change: Real) -> Binary:
            phase = self._binary.coa_phase - step.rotation * change
            return path.at(change)._replace(coa_phase=phase)

        if by_phase is None:
            self.stencils.along(path, step, out)
        else:
            self.stencils.along(path._replace(at=unrotated), step, out)
            out += _scaled(by_phase, step.rotation, self.stencils.scratch[0])

    @cached_property
    def _steps(self) -> Steps:
        return Steps(self._binary, self._ends[0], self._band.lowest)

    @cached_property
    def _as_stars(self) -> _Origin:
        variant = self._binary.variant._replace(matter=True)
        binary = self._binary._replace(matter=(0.0,) * 4, variant=variant)
        return _Origin(binary, self._band, _ends(binary, self._band))


def _ends(binary: Binary, band: Band) -> np.ndarray:
    return survey(binary, np.empty((0, len(band.lowest))))[0]


def _scaled(spectra: np.ndarray, factors: Real, out: np.ndarray) -> np.ndarray:
    """Write and return a real multiple for each binary."""
    np.multiply(spectra.view(float), np.asarray(factors).reshape(-1, 1), out.view(float))
    return out
