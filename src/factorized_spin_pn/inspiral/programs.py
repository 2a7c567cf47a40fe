"""The formulas that the compiled loops evaluate. Each is recorded once in a process."""

from __future__ import annotations

from dataclasses import fields
from functools import lru_cache

from .._kernels import loops
from .._kernels.assembler import assemble
from ..theory.bodies import Bodies
from ..theory.harmonics import polarization_weights
from ..theory.models import Variant
from ..theory.series import Mode, Real


@lru_cache
def end_program(variant: Variant) -> loops.Program:
    """Omega, and the margins that are positive until the end (see end.h)."""
    model = variant.model

    def formula(u: Real, *numbers: Real) -> list[Real]:
        bodies = Bodies(*numbers)
        orbit = model.orbit(bodies, u)
        return [orbit.v**3, *model.margins(bodies, orbit, u)]

    return assemble(formula, _field_count(variant))


@lru_cache
def node_program(variant: Variant, modes: tuple[Mode, ...]) -> loops.Program:
    """The balance law, the phase of the (2, 2) mode, and the chosen modes (see track.h)."""
    model = variant.model

    def formula(u: Real, *numbers: Real) -> list[Real]:
        bodies = Bodies(*numbers)
        orbit, radiation = model.orbit(bodies, u), model.radiation(bodies)
        slope = orbit.frequency_slope * u
        return [
            orbit.v**3,
            slope,
            model.dt_domega(bodies, orbit) * slope,
            radiation.phase((2, 2), orbit),
            *(part for mode in modes for part in radiation.mode(mode, orbit)),
        ]

    return assemble(formula, _field_count(variant))


@lru_cache
def weight_program(modes: tuple[Mode, ...]) -> loops.Program:
    """The weights of each mode in h+ and hx, from the inclination, a rotation and a scale."""

    def formula(_: Real, inclination: Real, rotation: Real, scale: Real) -> list[Real]:
        weights = (polarization_weights(*mode, inclination, rotation) for mode in modes)
        return [scale * part for weight in weights for part in weight]

    return assemble(formula, 3)


def _field_count(variant: Variant) -> int:
    """How many fields of `Bodies` are inputs. The others stay zero, and cost nothing."""
    return len(fields(Bodies)) if variant.matter else 4
