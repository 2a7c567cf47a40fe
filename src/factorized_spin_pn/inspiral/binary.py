"""A binary and its observer, already checked."""

from typing import NamedTuple

from ..theory.models import Variant
from ..theory.series import Mode


class Binary(NamedTuple):
    """Everything about a signal but its sampling. Names and units are pycbc's."""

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
    matter: tuple[float, ...] = ()
    """The fields of `theory.bodies.Bodies` after the spins. Black holes have none."""

    @property
    def bodies(self) -> tuple[float, ...]:
        """The fields of `theory.bodies.Bodies`."""
        total = self.mass1 + self.mass2
        return self.mass1 / total, self.mass2 / total, self.spin1z, self.spin2z, *self.matter
