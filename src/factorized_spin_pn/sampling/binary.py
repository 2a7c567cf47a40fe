"""A binary and its observer, already checked."""

from __future__ import annotations

from collections.abc import Collection, Hashable, Mapping
from typing import NamedTuple, Protocol

import numpy as np

from .._kernels import loops
from ..models.variants import Variant
from ..parameter_table import COMMON, DEVIATIONS, MATTER
from ..theory.bodies import Bodies
from ..theory.series import Mode, Real


class Ending(Hashable, Protocol):
    """What continues an inspiral through its merger."""

    def programs(
        self, variant: Variant, modes: tuple[Mode, ...]
    ) -> tuple[loops.Program, loops.Program]:
        """The programs that say where the inspiral hands over, and what follows."""

    def speedup(self, bodies: Bodies, omega: Real) -> Real:
        """The factor on the inspiral's dOmega/dt as it nears the merger. It is 1 for a BBH."""


class Binary(NamedTuple):
    """Everything about a signal but its sampling. Names and units are pycbc's.

    The numbers may also be arrays of one length, which stand for that many binaries.
    """

    mass1: float
    mass2: float
    spin1z: float
    spin2z: float
    distance: float
    inclination: float
    coa_phase: float
    long_asc_nodes: float
    f_ref: float
    modes: tuple[Mode, ...]
    variant: Variant
    taper: str | None
    seconds: float
    """The total mass as a time."""
    strain_scale: float
    """The reduced mass over the distance."""
    matter: dict[str, Real]
    """The values of `MATTER` in the table of parameters. It is empty for a BBH."""
    deviations: dict[str, Real]
    """The values of `Variant.deviations`, in their order."""
    ending: Ending | None

    @property
    def merger(self) -> bool:
        """Whether the signal goes on through merger and ringdown."""
        return self.ending is not None

    @property
    def parameters(self) -> dict[str, Real]:
        """The values by name. Those that this kind of binary lacks are zero, and are left out."""
        return dict(zip(COMMON, self, strict=False)) | self.matter | self.deviations

    def with_values(self, values: Mapping[str, Real]) -> Binary:
        """The same binary with other values of some of its `parameters`, but not of its masses."""
        common = {name: x for name, x in values.items() if name in COMMON}
        matter = {name: values.get(name, x) for name, x in self.matter.items()}
        deviations = {name: values.get(name, x) for name, x in self.deviations.items()}
        return self._replace(**common, matter=matter, deviations=deviations)

    def with_matter(self) -> Binary:
        """The same binary in the model with tides, which its neighbours in Lambda need."""
        matter = self.matter or dict.fromkeys(MATTER, 0.0)
        return self._replace(matter=matter, variant=self.variant._replace(matter=True))

    def with_deviations(self, names: Collection[str]) -> Binary:
        """The same binary in programs that also read these deviations."""
        names = tuple(x for x in DEVIATIONS if x in names or x in self.deviations)
        deviations = {name: self.deviations.get(name, 0.0) for name in names}
        return self._replace(deviations=deviations, variant=self.variant._replace(deviations=names))

    def reference_frequency(self, f_start: Real) -> Real:
        """``f_ref``, or where that is zero its default, which is the start of the band."""
        if isinstance(self.f_ref, np.ndarray) or isinstance(f_start, np.ndarray):
            return np.where(self.f_ref, self.f_ref, f_start)
        return self.f_ref or f_start

    def with_f_ref(self, f_start: Real) -> Binary:
        """The same binary with its `reference_frequency` set, so that no later band moves it."""
        return self._replace(f_ref=self.reference_frequency(f_start))

    def source(self, f_ref: float) -> tuple[float, ...]:
        """The fields of Source in kernels.h."""
        angles = self.inclination, self.long_asc_nodes, self.coa_phase
        source = self.strain_scale, *angles, self.seconds, f_ref, *self.bodies
        return (*source, *self.deviations.values()) if self.deviations else source

    @property
    def bodies(self) -> tuple[float, ...]:
        """The fields of `theory.bodies.Bodies`."""
        total = self.mass1 + self.mass2
        fractions = self.mass1 / total, self.mass2 / total
        return *fractions, self.spin1z, self.spin2z, *self.matter.values()
