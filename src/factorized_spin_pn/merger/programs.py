"""The merger's formulas as the compiled loops take them (see merger.h), and how to sample them."""

from __future__ import annotations

from functools import lru_cache, partial
from typing import NamedTuple

import numpy as np

from .._kernels import loops
from .._kernels.recording.assembler import assemble
from .._kernels.recording.derivative import with_derivative
from ..models.corners import SHARPNESS, greater, lesser
from ..models.deviated import DeviatedInspiral
from ..models.variants import Variant
from ..theory.bodies import Bodies
from ..theory.deviations import changes_inspiral
from ..theory.series import Mode, Real
from .deviated_ringdown import DeviatedRingdown
from .matter import MatterMerger
from .matter_fit import FITTED_ENDING, EndingFit
from .matter_join import dynamical_tides, matter_join_omega
from .model import MODES, Join, Merger, bbh_merger, join_omega
from .retiming import Retiming, undeviated
from .tables import tables_of

RINGDOWN = 13
"""The powers of e by which the ringdown of (2, 2), or a window, falls until the signal ends."""
_LEAD = 1.5
"""Stationary phase stops this long before the join, in units of 1 / sqrt(dOmega/dt)."""
_LONG_LEAD = 6
"""The same where a cutoff is so near that it has moved the join, and is felt well before it."""
_LARGE_STAR = 1.27
"""The `mass_scale` of equal stars with Lambda = 3300. Beyond it, stationary phase has no share
after the join, since the spectrum's mismatch with the time series would then exceed 1e-4."""
_FLANK = {1: 0.4, 2: 0.35, 3: 0.4, 4: 0.55, 5: 0.6}
"""How far a harmonic's spectrum is followed beyond its highest quasinormal frequency."""
_FADE = 4
"""A cutoff takes about this many times its T, which the spectrum's polynomials must resolve."""
_BEYOND = 1
"""An orbital frequency that no merger reaches."""
_GUARD = 0.25
"""What the transform's sampling rate has beyond the top of a harmonic, against aliasing."""


class MergerEnding(NamedTuple):
    """The merger as `sampling.binary.Ending` describes it, with these numbers for matter."""

    fit: EndingFit = FITTED_ENDING

    def programs(
        self, variant: Variant, modes: tuple[Mode, ...]
    ) -> tuple[loops.Program, loops.Program]:
        return _programs(variant, modes, self.fit)

    def speedup(self, bodies: Bodies, omega: Real) -> Real:
        return dynamical_tides(bodies, omega, self.fit)


ending = MergerEnding()


@lru_cache
def _programs(
    variant: Variant, modes: tuple[Mode, ...], fit: EndingFit
) -> tuple[loops.Program, loops.Program]:
    """The programs for the frequency of the join, and for all that follows it."""
    fields, tables = variant.field_count, tables_of(variant.name)

    def formula(t: Real, *inputs: Real) -> list[Real]:
        bodies, deviations = variant.unpack(inputs)
        omega, chirp, jerk, *rest = inputs[fields:]
        states = {mode: tuple(rest[4 * k : 4 * k + 4]) for k, mode in enumerate(modes)}
        join = plain = Join(omega, chirp, jerk, states)
        if changes_inspiral(deviations):
            plain = undeviated(join, DeviatedInspiral(variant.model, bodies, deviations).added_at)
        if variant.matter:
            merger: Merger = MatterMerger(bodies, plain, _bbh_join(variant, bodies), tables, fit)
        else:
            merger = bbh_merger(bodies, plain, tables)
        merger.deviation = deviation = DeviatedRingdown(merger.ringdown, deviations)
        if plain is join:
            start, (phase, rate) = merger.clock.start, merger.phase(t)
        else:
            retiming = Retiming(merger, plain, join)
            start, (phase, rate), t = retiming.start, retiming.phase(t), retiming.own_time(t)
        functions = {
            "MERGER_PHASE": phase,
            "MERGER_OMEGA": rate,
            "MERGER_RINGING": merger.ringing_share(t),
            "REPORTED_OMEGA": rate + deviation.change((2, 2))[0] / 2 * deviation.share(t),
        }
        return [
            *_constants(merger, start, chirp),
            *(merger.detuning(mode) + deviation.change(mode)[0] for mode in modes),
            *_in_order(loops.MERGER_FUNCTIONS, functions),
            *(part for mode in modes for part in merger.envelope(mode, t)),
        ]

    names = loops.MERGER_CONSTANTS + len(_FLANK) * loops.HARMONIC_CONSTANTS
    input_count, fixed_count = fields + 3 + 4 * len(modes), len(names.split()) + len(modes)
    return _join_program(variant, fit), assemble(formula, input_count, fixed_count)


@lru_cache
def _join_program(variant: Variant, fit: EndingFit) -> loops.Program:
    """It takes the bodies, and the orbital frequency at the end of their inspiral."""
    tables = tables_of(variant.name)

    def formula(_: Real, *inputs: Real) -> list[Real]:
        (bodies, _), end = variant.unpack(inputs), inputs[-1]
        if variant.matter:
            return [matter_join_omega(bodies, end, tables, fit)]
        return [join_omega(bodies, tables)]

    return assemble(formula, variant.field_count + 1, fixed_count=1)


def _bbh_join(variant: Variant, bodies: Bodies) -> Join:
    """The orbit at the join of the BBH that has the same masses and spins."""
    model = variant._replace(matter=False).model
    omega = join_omega(bodies, tables_of(variant.name))
    chirp, slope = with_derivative(partial(model.chirp, bodies.without_matter), omega)
    return Join(omega, chirp, slope * chirp, {})


def _constants(merger: Merger, start: Real, chirp: Real) -> list[Real]:
    """The times and frequencies by which the signal is sampled."""
    damping, deviation = merger.clock.damping, merger.deviation
    matter = _matter_constants(merger)
    scale = matter["TIME_SCALE"]
    lead = _LONG_LEAD + (_LEAD - _LONG_LEAD) / scale**SHARPNESS
    harmonics = {m: _harmonic(merger, m, flank / scale) for m, flank in _FLANK.items()}
    constants = matter | {
        "JOIN_TIME": start,
        "LAST_TIME": RINGDOWN / damping * deviation.stretch,
        "HANDOVER_TIME": start - lead / np.sqrt(chirp),
        # The harmonics m <= 2 take every second sample.
        "TRANSFORM_STEP": np.pi
        / (deviation.top(max(_FLANK), harmonics[2]["TOP"]) + _GUARD / scale),
    }
    for m, harmonic in harmonics.items():
        harmonic["TOP"] = deviation.top(m, harmonic["TOP"])
    return [
        *_in_order(loops.MERGER_CONSTANTS, constants),
        *(x for each in harmonics.values() for x in _in_order(loops.HARMONIC_CONSTANTS, each)),
    ]


def _matter_constants(merger: Merger) -> dict[str, Real]:
    """The constants that only matter changes. merger_layout.h says what they mean."""
    if not isinstance(merger, MatterMerger):
        absent = dict.fromkeys(["FADE_TIME", "PEAK_BEFORE", "STATIONARY_SHARE"], 0)
        return absent | {"TIME_SCALE": 1, "LAST_OMEGA": _BEYOND}
    largeness = (merger.mass_scale - 1) / (_LARGE_STAR - 1)
    return {
        "TIME_SCALE": merger.mass_scale,
        "FADE_TIME": _FADE * merger.window.time,
        "PEAK_BEFORE": 1 / merger.clock.damping,
        "LAST_OMEGA": _last_omega(merger),
        "STATIONARY_SHARE": merger.bns_share / (1 + largeness**SHARPNESS),
    }


def _last_omega(merger: MatterMerger) -> Real:
    """Where the window has closed, if it does."""
    return 1 / greater(1 / _BEYOND, 1 / merger.window.closed_at(RINGDOWN))


def _harmonic(merger: Merger, m: int, flank: Real) -> dict[str, Real]:
    """The top of one harmonic, and the quasinormal frequencies of its lowest and highest l."""
    modes = sorted(mode for mode in MODES if mode[1] == m)
    low, high = (merger.deviation.ringdown(modes[k]) for k in (0, -1))
    highest = merger.ringdown[modes[-1]][0]
    if isinstance(merger, MatterMerger):
        highest = lesser(highest, m * _last_omega(merger))
    return {
        "TOP": highest + flank,
        "LOW_L_OMEGA": low[0],
        "LOW_L_DAMPING": low[1],
        "HIGH_L_OMEGA": high[0],
        "HIGH_L_DAMPING": high[1],
    }


def _in_order(names: str, outputs: dict[str, Real]) -> list[Real]:
    """Outputs in the order in which merger_layout.h lists their names."""
    return [outputs[name] for name in names.split()]
