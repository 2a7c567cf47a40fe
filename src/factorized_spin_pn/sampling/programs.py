"""The formulas that the compiled loops evaluate. Each is recorded once in a process."""

from __future__ import annotations

from functools import lru_cache

from .._kernels import loops
from .._kernels.recording.assembler import assemble
from ..models.deviated import DeviatedInspiral, margins
from ..models.variants import Variant
from ..theory.deviations import changes_inspiral
from ..theory.harmonics import polarization_weights
from ..theory.series import Mode, Real
from .binary import Ending


@lru_cache
def recipe(variant: Variant, summed: tuple[Mode, ...], ending: Ending | None) -> loops.Recipe:
    """All the programs for one kind of signal."""
    modes = computed_modes(summed, ending)
    return loops.recipe(
        bytes(m for _, m in modes),
        max((m for _, m in summed), default=2),
        variant.paired_count,
        variant.model.end_bracket,
        end_program(variant),
        node_program(variant, modes, ending if variant.matter else None),
        weight_program(modes, summed),
        *(ending.programs(variant, modes) if ending else ()),
    )


def computed_modes(summed: tuple[Mode, ...], ending: Ending | None) -> tuple[Mode, ...]:
    """The modes of a recipe. A merger's phase is read from (2, 2), so it always has that one."""
    return tuple(dict.fromkeys([(2, 2), *summed])) if ending else summed


@lru_cache
def end_program(variant: Variant) -> loops.Program:
    """Omega, and the margins that are positive until the end (see end.h)."""
    model = variant.model

    def formula(u: Real, *numbers: Real) -> list[Real]:
        bodies, _ = variant.unpack(numbers)
        orbit = model.orbit(bodies, u)
        return [orbit.v**3, *model.margins(bodies, orbit, u)]

    return assemble(formula, variant.field_count)


@lru_cache
def node_program(
    variant: Variant, modes: tuple[Mode, ...], ending: Ending | None = None
) -> loops.Program:
    """The balance law, the phase of (2, 2), the chosen modes, and any margins (see track.h)."""
    model = variant.model

    def formula(u: Real, *numbers: Real) -> list[Real]:
        bodies, deviations = variant.unpack(numbers)
        orbit, radiation = model.orbit(bodies, u), model.radiation(bodies)
        slope = orbit.frequency_slope * u
        speedup = ending.speedup(bodies, orbit.v**3) if ending else 1
        pace, limits = model.dt_domega(bodies, orbit) * slope / speedup, []
        if changes_inspiral(deviations):
            added = DeviatedInspiral(model, bodies, deviations).added(orbit) * slope
            pace, limits = pace + added, margins(pace, pace + added)
        return [
            orbit.v**3,
            slope,
            pace,
            radiation.phase((2, 2), orbit),
            *(part for mode in modes for part in radiation.mode(mode, orbit)),
            *limits,
        ]

    return assemble(formula, variant.field_count)


@lru_cache
def weight_program(modes: tuple[Mode, ...], summed: tuple[Mode, ...]) -> loops.Program:
    """The weights of each mode in h+ and hx, which are zero unless it is ``summed``."""

    def formula(_: Real, *angles: Real) -> list[Real]:
        weights = (polarization_weights(*x, *angles) if x in summed else [0] * 4 for x in modes)
        return [part for weight in weights for part in weight]

    return assemble(formula, 3, fixed_count=4 * len(modes))
