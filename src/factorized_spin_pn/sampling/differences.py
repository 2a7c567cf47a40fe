"""The derivatives of one binary's spectrum, arranged so that their errors do little harm.

A Fisher matrix amplifies any error that is not a sum of the other derivatives. So where a large
part of one derivative is another that is wanted too, the difference leaves that part out, and the
other is added to it afterwards.
"""

from __future__ import annotations

from functools import cached_property
from math import remainder, tau

import numpy as np

from .binary import Binary
from .paths import MASSES, chain_rule, path_of
from .stencils import Band, Stencils
from .steps import Steps

_ANGLE_STEP = 2**-17  # short, since an angle leaves the phase and its rounding alone


def fill_derivatives(
    binary: Binary, band: Band, follows: tuple[bool, bool], outputs: dict[str, np.ndarray]
) -> bool:
    """Write the derivative by each name as two rows, h+ and hx. Return whether there is a signal.

    The binary has an ``f_ref``. ``follows`` says for each body whether its quadrupole follows from
    its deformability.
    """
    inclination, coa_phase = remainder(binary.inclination, tau), remainder(binary.coa_phase, tau)
    binary = binary._replace(inclination=inclination, coa_phase=coa_phase)
    # With the binary's own spectrum, no call takes more than four for each parameter.
    greatest_order = 4 if "coa_phase" in outputs else 3
    own = _Origin(binary, band, greatest_order)
    spectrum, pending = own.stencils.spectrum, dict(outputs)
    if not spectrum.any():
        return False
    if "distance" in outputs:
        np.multiply(spectrum, -1 / binary.distance, pending.pop("distance"))
    if "long_asc_nodes" in outputs:
        np.multiply(spectrum[::-1], [[2], [-2]], pending.pop("long_asc_nodes"))
    by_phase = outputs.get("coa_phase")
    if len(harmonics := {m for _, m in binary.modes}) == 1:
        by_phase = np.multiply(spectrum, 1j * harmonics.pop(), pending.pop("coa_phase", None))
    for name in pending.keys() & {"inclination", "coa_phase"}:
        own.by_angle(name, pending.pop(name))

    chained = {}  # either mass acts mostly through the chirp mass
    if sum(name in outputs for name in MASSES) > 1:
        chained = {name: pending.pop(name) for name in MASSES[:2] if name in outputs}
        pending = {name: np.empty_like(spectrum) for name in MASSES[2:] if chained} | pending
    for name, out in pending.items():
        origin = own.with_matter if name.startswith(("lambda", "dquad_mon")) else own
        origin.differentiate(name, follows, by_phase, out)
    for name, out in chained.items():
        of_chirp_mass, of_ratio = chain_rule(binary, name)
        np.multiply(pending["chirp_mass"], of_chirp_mass, out)
        out += of_ratio * pending["mass_ratio"]
    return True


class _Origin:
    """A binary from which paths start."""

    def __init__(self, binary: Binary, band: Band, greatest_order: int) -> None:
        self._binary, self._band, self._greatest_order = binary, band, greatest_order
        self.stencils = Stencils(binary, band)

    @property
    def with_matter(self) -> _Origin:
        """The same, in the model that its neighbours with matter have."""
        return self if self._binary.matter else self._as_stars

    def by_angle(self, name: str, out: np.ndarray) -> None:
        binary, angle = self._binary, getattr(self._binary, name)
        after, before = (binary._replace(**{name: angle + k * _ANGLE_STEP}) for k in (1, -1))
        self.stencils.central(after, before, _ANGLE_STEP, out)

    def differentiate(
        self, name: str, follows: tuple[bool, bool], by_phase: np.ndarray | None, out: np.ndarray
    ) -> None:
        """``by_phase`` is the derivative by ``coa_phase``, if that is known."""
        path = path_of(name, self._binary, follows)
        step = self._steps.along(path, may_rotate=by_phase is not None)

        def unrotated(change: float) -> Binary:
            phase = self._binary.coa_phase - step.rotation * change
            return path.at(change)._replace(coa_phase=phase)

        if by_phase is None or not step.rotation:
            self.stencils.along(path, step, out)
        else:
            self.stencils.along(path._replace(at=unrotated), step, out)
            out += step.rotation * by_phase

    @cached_property
    def _steps(self) -> Steps:
        return Steps(self.stencils.evolution, self._band.lowest, self._greatest_order)

    @cached_property
    def _as_stars(self) -> _Origin:
        variant = self._binary.variant._replace(matter=True)
        binary = self._binary._replace(matter=(0.0,) * 4, variant=variant)
        return _Origin(binary, self._band, self._greatest_order)
