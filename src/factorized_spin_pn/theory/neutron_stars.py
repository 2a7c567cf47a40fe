"""A model of black holes, with the terms of matter added."""

from dataclasses import dataclass, replace
from functools import partial

from .bodies import Bodies
from .hamiltonian import Hamiltonian
from .model import Model
from .modes import Radiation
from .series import Mode, Real


def with_matter(black_holes: Model) -> Model:
    """The counterpart of a model for bodies with tides and spin-induced quadrupoles."""

    def hamiltonian(bodies: Bodies) -> Hamiltonian:
        terms = black_holes.hamiltonian(bodies)
        tide = sum(3 * b.lambda1 * b.x1**4 * b.x2 for b in (bodies, bodies.exchanged))
        added = {3: -_quadrupole(bodies), 6: terms.spin_spin[6] - tide}
        return replace(terms, spin_spin=terms.spin_spin | added)

    modes = partial(_Radiation, later=True)
    return replace(black_holes, hamiltonian=hamiltonian, modes=modes, end_bracket=(0.005, 0.95))


@dataclass(frozen=True)
class _Radiation(Radiation):
    def residual(self, mode: Mode, v: Real) -> Real:
        plain = super().residual(mode, v)
        if mode != (2, 2):
            return plain
        both = self.bodies, self.bodies.exchanged
        tide = sum(3 * b.lambda1 * b.x1**4 * (3 - 2 * b.x1) for b in both)
        return plain * (1 + _quadrupole(self.bodies) * v**4 + tide * v**10)


def _quadrupole(bodies: Bodies) -> Real:
    return sum(b.dquad_mon1 * (b.x1 * b.chi1) ** 2 for b in (bodies, bodies.exchanged))
