"""The merger's formulas as the compiled loops take them (see merger.h)."""

from __future__ import annotations

from collections.abc import Iterator
from functools import lru_cache, partial
from typing import NamedTuple

from .._kernels import loops
from .._kernels.recording.assembler import assemble
from .._kernels.recording.derivative import with_derivative
from ..models.deviated import DeviatedInspiral
from ..models.variants import Variant
from ..theory.bodies import Bodies
from ..theory.deviations import changes_inspiral
from ..theory.series import Mode, Real
from .cutoff import cutoff_time
from .deviated_ringdown import DeviatedRingdown
from .matter import matter_merger
from .matter_fit import FITTED_ENDING, EndingFit
from .matter_join import dynamical_tides, mass_scale, matter_join_omega
from .model import MODES, Join, Merger, bbh_merger, join_omega
from .resolution import HARMONICS, Resolution, bbh_resolution, matter_resolution
from .retiming import Retiming, undeviated
from .tables import tables_of

__all__ = ["MODES", "MergerEnding", "ending"]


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

    def formula(t: Real, *inputs: Real) -> list[Real]:
        bodies, deviations = variant.unpack(inputs)
        join = plain = _join(iter(inputs[variant.field_count :]), modes)
        if changes_inspiral(deviations):
            plain = undeviated(join, DeviatedInspiral(variant.model, bodies, deviations).added_at)
        merger, resolution = _merger(variant, bodies, plain, fit)
        merger.deviation = deviation = DeviatedRingdown(merger.ringdown, deviations)
        if plain is join:
            start, (phase, rate) = merger.clock.start, merger.phase(t)
        else:
            cutoff = cutoff_time(bodies, fit) if variant.matter else 0
            retiming = Retiming(merger, plain, join, cutoff)
            start, (phase, rate), t = retiming.start, retiming.phase(t), retiming.own_time(t)
        functions = {
            "MERGER_PHASE": phase,
            "MERGER_OMEGA": rate,
            "MERGER_RINGING": merger.ringing_share(t),
            "REPORTED_OMEGA": rate + deviation.change((2, 2))[0] / 2 * deviation.share(t),
            "PEAK_WEIGHT": merger.peak_weight(t),
        }
        harmonics = [resolution.harmonic(merger, m) for m in HARMONICS]
        return [
            *_in_order(loops.MERGER_CONSTANTS, resolution.constants(merger, start, join.omega_dot)),
            *(x for each in harmonics for x in _in_order(loops.HARMONIC_CONSTANTS, each)),
            *(merger.detuning(mode) + deviation.change(mode)[0] for mode in modes),
            *_in_order(loops.MERGER_FUNCTIONS, functions),
            *(part for mode in modes for part in merger.envelope(mode, t)),
        ]

    input_names = (loops.JOIN_INPUTS + len(modes) * loops.MODE_INPUTS).split()
    fixed_names = (loops.MERGER_CONSTANTS + len(HARMONICS) * loops.HARMONIC_CONSTANTS).split()
    input_count, fixed_count = variant.field_count + len(input_names), len(fixed_names) + len(modes)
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


def _join(inputs: Iterator[Real], modes: tuple[Mode, ...]) -> Join:
    """The inspiral's state, from the inputs that follow the binary's."""
    orbit = _by_name(loops.JOIN_INPUTS, inputs)
    states = {}
    for mode in modes:
        x = _by_name(loops.MODE_INPUTS, inputs)
        states[mode] = x["MODE_RE"], x["MODE_IM"], x["MODE_RE_DOT"], x["MODE_IM_DOT"]
    return Join(orbit["JOIN_OMEGA"], orbit["JOIN_OMEGA_DOT"], orbit["JOIN_OMEGA_DDOT"], states)


def _merger(
    variant: Variant, bodies: Bodies, join: Join, fit: EndingFit
) -> tuple[Merger, Resolution]:
    """The merger of general relativity that follows a join, and how to sample it."""
    tables = tables_of(variant.name)
    if not variant.matter:
        bbh = bbh_merger(bodies, join, tables)
        return bbh, bbh_resolution(bbh)
    merger = matter_merger(bodies, join, _bbh_join(variant, bodies), tables, fit)
    return merger, matter_resolution(merger, bodies, mass_scale(bodies, tables, fit))


def _bbh_join(variant: Variant, bodies: Bodies) -> Join:
    """The orbit at the join of the BBH that has the same masses and spins."""
    model = variant._replace(matter=False).model
    omega = join_omega(bodies, tables_of(variant.name))
    chirp, slope = with_derivative(partial(model.chirp, bodies.without_matter), omega)
    return Join(omega, chirp, slope * chirp, {})


def _by_name(names: str, inputs: Iterator[Real]) -> dict[str, Real]:
    """The next inputs, with the names that merger_layout.h gives them."""
    return {name: next(inputs) for name in names.split()}


def _in_order(names: str, outputs: dict[str, Real]) -> list[Real]:
    """Outputs in the order in which merger_layout.h lists their names."""
    return [outputs[name] for name in names.split()]
