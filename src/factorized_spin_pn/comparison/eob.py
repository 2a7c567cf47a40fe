"""Make all the modes of one of LAL's slow EOB models in a single run.

Through pycbc, each harmonic and each mode would cost the whole integration again.
"""

import math
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Any, Self

import lal
import lalsimulation
import numpy as np
from pycbc.pnutils import megaparsecs_to_meters, solar_mass_to_kg

from ..theory.harmonics import polarization_weights
from ..theory.series import Mode
from . import conditioning
from .alignment import Spectrum
from .approximants import LATEST_START, TEST_BINARY, Approximant
from .conditioning import Grid
from .failures import explained
from .mode_content import known_content
from .models import Harmonics, Signal
from .source import Source

# The angle that each model's modes need added to coa_phase, to give its own polarizations.
EOB_MODELS = {
    **dict.fromkeys(["SEOBNRv4HM", "SEOBNRv4HM_PA", "pSEOBNRv4HM_PA"], 0.0),
    **dict.fromkeys(["SEOBNRv4P", "SEOBNRv4PHM"], 0.0),
    "EOBNRv2HM": np.pi / 2,
}

_SEOBNRV4HM = 41  # LAL's number for it
_RINGDOWN_MARGIN = 1.1  # each model has its own fit of the remnant


@dataclass(frozen=True)
class EOBModel(Approximant):
    """This is one of `EOB_MODELS`."""

    run_for: int | None = None
    """The run starts early enough for this harmonic, or by default for the highest that is seen."""

    def alone(self, mode: Mode) -> Self:
        """Every mode shares the run that an inclined observer needs."""
        return replace(self, asked=(mode,), run_for=self.highest_harmonic(TEST_BINARY))

    def end(self, source: Source) -> float:
        return math.inf

    def signal(self, source: Source, grid: Grid, end: float) -> Signal:
        entry = grid.f_lower * 2 / (self.run_for or self.highest_harmonic(source))
        start = min(conditioning.start_before(source, entry), source.frequency(LATEST_START))
        bodies = source.mass1, source.mass2, source.spin1z, source.spin2z
        modes, delta_t, epoch = _run(self.name, Source(*bodies), start)

        harmonics: Harmonics = {}
        phase, rise = source.coa_phase + EOB_MODELS[self.name], conditioning.rise(source, entry)
        for ell, m in self.seen_modes(source):
            faded = conditioning.faded_in(modes[ell, m], delta_t, rise)
            weight = complex(*polarization_weights(ell, m, source.inclination, 0.0, phase)[:2])
            part = conditioning.transform(weight * faded, delta_t, epoch, grid)
            harmonics[m] = harmonics.get(m, 0) + part
        return Signal.of(harmonics)


@lru_cache(maxsize=2)  # one for each side of a comparison
def _run(name: str, source: Source, start: float) -> tuple[dict[Mode, Spectrum], float, float]:
    """Return the modes at 1 Mpc, their time step, and the time of their first sample."""
    with explained(name):
        delta_t = _longest_step(source)
    conditioning.require_room(name, source.time_left(start) / delta_t, start)
    content, modes = known_content(name), {}
    with explained(name):
        node = whole = _lal_modes(name, source, start, delta_t)  # `whole` owns the memory
    while node:
        if content and (node.l, node.m) in (content.default or ()):
            modes[node.l, node.m] = node.mode.data.data * (-1 if name == "SEOBNRv4HM" else 1)
        node = node.next
    if not all(np.isfinite(mode).all() for mode in modes.values()):
        raise ValueError(f"{name} failed: its waveform is not finite")
    return modes, delta_t, float(whole.mode.epoch)


def _lal_modes(name: str, source: Source, start: float, delta_t: float) -> Any:
    masses = solar_mass_to_kg(source.mass1), solar_mass_to_kg(source.mass2)
    distance = megaparsecs_to_meters(1.0)
    if name == "SEOBNRv4HM":  # which LAL's general call lacks; its modes have the opposite sign
        black_holes = (0.0,) * 8 + (1.0, 1.0)  # no tides, and the quadrupoles of Kerr
        unused = lal.CreateREAL8Vector(10), 0, lal.CreateDict(), lal.CreateDict()
        binary = *masses, start, distance, source.spin1z, source.spin2z
        return lalsimulation.SimIMRSpinAlignedEOBModes(
            delta_t, *binary, _SEOBNRV4HM, *black_holes, *unused
        )[0]
    bodies = *masses, 0, 0, source.spin1z, 0, 0, source.spin2z
    return lalsimulation.SimInspiralChooseTDModes(
        0.0,
        delta_t,
        *bodies,
        start,
        start,
        distance,
        lal.CreateDict(),
        5,
        getattr(lalsimulation, name),
    )


def _longest_step(source: Source) -> float:
    """Return the longest step that LAL takes. It wants two samples in a cycle of (5,5)'s ringdown.

    The cost is that of the samples, and so few are enough because the modes are complex.
    """
    frequency = lal.CreateCOMPLEX16Vector(1)
    spins = [np.array([0.0, 0.0, spin]) for spin in (source.spin1z, source.spin2z)]
    lalsimulation.SimIMREOBGenerateQNMFreqV2(
        frequency, source.mass1, source.mass2, *spins, 5, 5, 1, lalsimulation.SEOBNRv4
    )
    return np.pi / (_RINGDOWN_MARGIN * frequency.data[0].real)
