"""The formulas that the compiled loops evaluate. Each is recorded once in a process."""

from __future__ import annotations

from functools import lru_cache

from .._kernels import loops
from .._kernels.assembler import assemble
from ..theory.bodies import Bodies
from ..theory.harmonics import polarization_weights
from ..theory.models import Model
from ..theory.series import Mode, Real


@lru_cache
def end_program(model: Model) -> loops.Program:
    """Omega, and the margins that are positive until the end (see end.h)."""

    def formula(u: Real, *fields: Real) -> list[Real]:
        bodies = Bodies(*fields)
        orbit = model.orbit(bodies, u)
        return [orbit.v**3, -orbit.momentum_slope * u**2, model.greatest_v(bodies) - orbit.v]

    return assemble(formula, 4)


@lru_cache
def node_program(model: Model, modes: tuple[Mode, ...]) -> loops.Program:
    """The balance law, the phase of the (2, 2) mode, and the chosen modes (see track.h)."""

    def formula(u: Real, *fields: Real) -> list[Real]:
        bodies = Bodies(*fields)
        orbit, radiation = model.orbit(bodies, u), model.radiation(bodies)
        slope = orbit.frequency_slope * u
        return [
            orbit.v**3,
            slope,
            model.dt_domega(bodies, orbit) * slope,
            radiation.phase((2, 2), orbit),
            *(part for mode in modes for part in radiation.mode(mode, orbit)),
        ]

    return assemble(formula, 4)


@lru_cache
def weight_program(modes: tuple[Mode, ...]) -> loops.Program:
    """The weights of each mode in h+ and hx, from the inclination, a rotation and a scale."""

    def formula(_: Real, inclination: Real, rotation: Real, scale: Real) -> list[Real]:
        weights = (polarization_weights(*mode, inclination, rotation) for mode in modes)
        return [scale * part for weight in weights for part in weight]

    return assemble(formula, 3)
