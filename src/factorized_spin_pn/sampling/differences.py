"""Derivatives of spectra, arranged so that their numerical errors do little to a Fisher matrix.

Inverting a Fisher matrix amplifies any error that is not a linear combination of the other
derivatives. So where a large part of one derivative is a multiple of another that is wanted too,
the finite difference leaves that part out, and the multiple is added afterwards. This happens
twice: an intrinsic parameter shifts the orbital phase as ``coa_phase`` does, and either mass acts
mostly through the chirp mass.
"""

from __future__ import annotations

from collections.abc import Collection, Sequence
from functools import cached_property
from math import tau
from typing import NamedTuple

import numpy as np

from ..parameter_table import DEVIATIONS, MATTER, OBSERVER
from ..theory.series import Real
from .batches import Band, fill_spectra, subset, survey
from .binary import Binary
from .paths import MASSES, chain_rule, path_of
from .stencils import Stencils
from .steps import Steps
from .workspace import Workspace

_ANGLE_STEP = 2**-17  # short, since an angle leaves the phase and its rounding alone


def fill_derivatives(
    binary: Binary, band: Band, universal: np.ndarray, names: Sequence[str], out: np.ndarray
) -> np.ndarray:
    """Write them by name, polarization, binary and frequency. Return which binaries have a signal.

    The binaries have an ``f_ref``. ``universal`` has a row for each body, which says whether its
    quadrupole follows from its tidal deformability by the universal relation.
    """
    inclination, coa_phase = np.fmod(binary.inclination, tau), np.fmod(binary.coa_phase, tau)
    binary = binary._replace(inclination=inclination, coa_phase=coa_phase)
    ends = _end_frequencies(binary, band)
    in_band = band.lowest <= np.minimum(band.highest, ends[max(m for _, m in binary.modes)])
    in_band &= binary.merger | (binary.f_ref <= ends[0])
    if in_band.all():
        _fill(_Fiducial(binary, band, ends, universal), dict(zip(names, out, strict=True)))
    elif in_band.any():
        band = band._replace(lowest=band.lowest[in_band], highest=band.highest[in_band])
        part = np.empty((len(names), 2, in_band.sum(), out.shape[-1]), complex)
        fill_derivatives(subset(binary, in_band), band, universal[:, in_band], names, part)
        out[:, :, in_band] = part
    return in_band


class _Multiple(NamedTuple):
    """A factor times some spectra, which is not worth an array of its own."""

    factor: complex
    spectra: np.ndarray


def _fill(fiducial: _Fiducial, outputs: dict[str, np.ndarray]) -> None:
    _fill_extrinsic(fiducial, outputs)
    intrinsic = {name: out for name, out in outputs.items() if name not in OBSERVER}
    if not intrinsic:
        return

    by_phase = None
    if "coa_phase" in outputs:
        by_phase = _Multiple(1, outputs["coa_phase"])
    elif fiducial.has_one_harmonic and (len(outputs) > 1 or fiducial.is_long):
        # This costs one more spectrum, from which a lone parameter of a short signal gains little.
        by_phase = fiducial.by_phase

    if sum(name in intrinsic for name in MASSES) > 1:
        masses = {name: intrinsic.pop(name) for name in MASSES if name in intrinsic}
        _fill_masses(fiducial, by_phase, masses)
    deviated = fiducial.with_deviations(intrinsic)
    for name, out in intrinsic.items():
        start = fiducial.with_matter if name in MATTER else fiducial
        (deviated if name in DEVIATIONS else start).by_intrinsic(name, by_phase, out)


def _fill_extrinsic(fiducial: _Fiducial, outputs: dict[str, np.ndarray]) -> None:
    """Those of the `OBSERVER` parameters that are wanted. Most are multiples of the spectrum."""
    if "distance" in outputs:
        factors = np.reshape(-1 / fiducial.binary.distance, (-1, 1))
        np.multiply(fiducial.spectrum.view(float), factors, outputs["distance"].view(float))
    if "long_asc_nodes" in outputs:  # it rotates h+ and hx into each other, by twice the angle
        np.multiply(fiducial.spectrum[::-1], [[[2]], [[-2]]], outputs["long_asc_nodes"])
    if "inclination" in outputs:
        fiducial.by_angle("inclination", outputs["inclination"])
    if "coa_phase" in outputs:
        if fiducial.has_one_harmonic:
            np.multiply(*fiducial.by_phase, out=outputs["coa_phase"])
        else:
            fiducial.by_angle("coa_phase", outputs["coa_phase"])


def _fill_masses(
    fiducial: _Fiducial, by_phase: _Multiple | None, outputs: dict[str, np.ndarray]
) -> None:
    """Differentiate by the chirp mass and the mass ratio, and get two or more `MASSES` from those.

    Any two of the outputs hold the differences, until the chain rule overwrites all of them.
    """
    by_chirp_mass, by_ratio, *_ = outputs.values()
    fiducial.by_intrinsic("chirp_mass", by_phase, by_chirp_mass)
    fiducial.by_intrinsic("mass_ratio", by_phase, by_ratio)
    if list(outputs) != ["chirp_mass", "mass_ratio"]:
        sums = [(chain_rule(fiducial.binary, name), out) for name, out in outputs.items()]
        fiducial.workspace.combine([by_chirp_mass, by_ratio], sums)


class _Fiducial:
    """The binaries at which derivatives are taken. A method writes to nothing but its ``out``."""

    def __init__(self, binary: Binary, band: Band, ends: np.ndarray, universal: np.ndarray) -> None:
        self.binary, self._band, self._ends, self._universal = binary, band, ends, universal
        self._shape = 2, len(band.lowest), len(band.points)
        self.workspace = Workspace(self._shape)
        self._stencils = Stencils(binary, band, ends, self.workspace)
        self.has_one_harmonic = len({m for _, m in binary.modes}) == 1

    @cached_property
    def spectrum(self) -> np.ndarray:
        """h+ and hx, which are read-only."""
        spectrum = np.empty(self._shape, complex)
        fill_spectra(self.binary, self._band, slice(None), spectrum[:, None])
        spectrum.flags.writeable = False
        return spectrum

    @property
    def is_long(self) -> bool:
        """Whether any signal has so many cycles that it needs a difference of third order."""
        return bool(self._steps.order.max() > 2)

    @cached_property
    def with_matter(self) -> _Fiducial:
        """The same binaries in the model with tides."""
        return self._as(self.binary.with_matter())

    def with_deviations(self, names: Collection[str]) -> _Fiducial:
        """The same binaries in programs that read any deviations among these names."""
        return self._as(self.binary.with_deviations(names))

    @property
    def by_phase(self) -> _Multiple:
        """The exact derivative by ``coa_phase``, for a signal with one harmonic."""
        return _Multiple(1j * self.binary.modes[0][1], self.spectrum)

    def by_angle(self, name: str, out: np.ndarray) -> None:
        """The derivative by ``inclination`` or ``coa_phase``."""
        self._stencils.central(path_of(name, self.binary, self._universal), _ANGLE_STEP, out)

    def by_intrinsic(self, name: str, by_phase: _Multiple | None, out: np.ndarray) -> None:
        """``by_phase`` is the derivative by ``coa_phase``, if that is known."""
        path = path_of(name, self.binary, self._universal)
        step = self._steps.along(path, removes_phase_shift=by_phase is not None)

        def without_phase_shift(change: Real) -> Binary:
            phase = self.binary.coa_phase - step.phase_shift * change
            return path.at(change)._replace(coa_phase=phase)

        if by_phase is None:
            self._stencils.along(path, step, out)
        else:
            self._stencils.along(path._replace(at=without_phase_shift), step, out)
            self.workspace.add(by_phase.spectra, by_phase.factor * step.phase_shift, out)

    @cached_property
    def _steps(self) -> Steps:
        return Steps(self.binary, self._ends[0], self._band.lowest)

    def _as(self, binary: Binary) -> _Fiducial:
        if binary.variant == self.binary.variant:
            return self
        return _Fiducial(binary, self._band, _end_frequencies(binary, self._band), self._universal)


def _end_frequencies(binary: Binary, band: Band) -> np.ndarray:
    return survey(binary, np.empty((0, len(band.lowest))))[0]
