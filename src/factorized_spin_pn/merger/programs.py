"""The merger's formulas as the compiled loops take them (see merger.h), and how to sample them."""

from __future__ import annotations

from functools import lru_cache

import numpy as np

from .._kernels import loops
from .._kernels.recording.assembler import assemble
from ..models.corners import greater
from ..models.variants import Variant
from ..theory.bodies import Bodies
from ..theory.series import Mode, Real
from .model import MODES, Course, Join, Merger, join_omega
from .stars import StarMerger, star_join_omega
from .stars_fit import FITTED_ENDING, EndingFit

RINGDOWN = 13
"""Damping times of (2, 2), from the peak to the end of the signal."""
_LEAD = 1.5
"""Stationary phase stops this long before the join, in units of 1 / sqrt(dOmega/dt)."""
_RIPPLED = 0.42
"""The part of its last frequency down to which an abrupt ending shows. Holes join below it."""
_FLANK = {1: 0.4, 2: 0.35, 3: 0.4, 4: 0.55, 5: 0.6}
"""How far a harmonic's spectrum is followed beyond its highest quasinormal frequency."""
_GUARD = 0.25
"""What the transform's sampling rate has beyond the top of a harmonic, against aliasing."""


@lru_cache
def ending(
    variant: Variant, modes: tuple[Mode, ...], fit: EndingFit = FITTED_ENDING
) -> tuple[loops.Program, loops.Program]:
    """The programs for the frequency of the join, and for all that follows it."""
    fields = variant.field_count

    def formula(t: Real, *inputs: Real) -> list[Real]:
        bodies, (omega, chirp, jerk, *rest) = Bodies(*inputs[:fields]), inputs[fields:]
        states = {mode: tuple(rest[4 * k : 4 * k + 4]) for k, mode in enumerate(modes)}
        join = Join(omega, chirp, jerk, states)
        lead = _LEAD / np.sqrt(chirp)
        if variant.matter:
            bare_chirp = variant._replace(matter=False).model.chirp(bodies.without_matter, omega)
            merger: Merger = StarMerger(bodies, join, bare_chirp, fit)
            lead = lead + _rippled_time(merger.course, omega, bare_chirp)
        else:
            merger = Merger(bodies, join)
        harmonics = {m: _harmonic(merger, m) for m in _FLANK}
        return [
            merger.course.start,
            RINGDOWN / merger.course.damping,
            merger.course.start - lead,
            np.pi / (harmonics[2][0] + _GUARD),  # m <= 2 takes every second sample
            *(number for harmonic in harmonics.values() for number in harmonic),
            *map(merger.detuning, modes),
            *merger.phase(t),
            merger.ringing_share(t),
            *(part for mode in modes for part in merger.envelope(mode, t)),
        ]

    input_count, fixed_count = fields + 3 + 4 * len(modes), 4 + 5 * len(_FLANK) + len(modes)
    return _join_program(variant, fit), assemble(formula, input_count, fixed_count)


@lru_cache
def _join_program(variant: Variant, fit: EndingFit) -> loops.Program:
    """It takes the bodies, and the orbital frequency at the end of their inspiral."""

    def formula(_: Real, *inputs: Real) -> list[Real]:
        bodies, end = Bodies(*inputs[:-1]), inputs[-1]
        return [star_join_omega(bodies, end, fit) if variant.matter else join_omega(bodies)]

    return assemble(formula, variant.field_count + 1, fixed_count=1)


def _rippled_time(course: Course, omega: Real, chirp: Real) -> Real:
    """How much sooner stationary phase must stop for an abrupt ending, which ripples the spectrum.

    It is a Newtonian time, from `_RIPPLED`. An ending that takes many radians makes no ripples.
    """
    ratio = greater(omega / (_RIPPLED * course.final_omega), 1)
    return 3 / 8 * omega / chirp * (ratio ** (8 / 3) - 1) / (1 + (omega / course.damping) ** 4)


def _harmonic(merger: Merger, m: int) -> list[Real]:
    """The top of one harmonic, and the quasinormal frequencies of its lowest and highest l."""
    modes = sorted(mode for mode in MODES if mode[1] == m)
    lowest, highest = merger.frequency(modes[0]), merger.frequency(modes[-1])
    return [highest[0] + _FLANK[m], *lowest, *highest]
