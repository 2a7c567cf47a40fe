"""The times and frequencies by which the compiled loops sample a merger (see merger_layout.h)."""

from typing import NamedTuple

import numpy as np

from ..models.corners import SHARPNESS, greater
from ..theory.bodies import Bodies
from ..theory.series import Real
from .cutoff import NEGLIGIBLE, bns_weight
from .matter import MatterMerger
from .model import MODES, Merger

_MODES = {m: sorted(mode for mode in MODES if mode[1] == m) for m in range(1, 6)}
HARMONICS = tuple(_MODES)

RINGDOWN = 13
"""The powers of e by which the ringdown of (2, 2), or a window, falls until the signal ends."""
_LEAD = 1.5
"""Stationary phase stops this long before the join, in units of 1 / sqrt(dOmega/dt)."""
_SLOW_NU, _SLOW_LEAD = 1 / 102, 6
"""Below this nu the lead of a retrograde orbit grows by up to so much. It joins close to its ISCO,
where the chirp changes so quickly that stationary phase fails well before the join."""
_FLANK = {1: 0.4, 2: 0.35, 3: 0.4, 4: 0.55, 5: 0.6}
"""How far a harmonic's spectrum is followed beyond its highest quasinormal frequency."""
_GUARD = 0.25
"""What the transform's sampling rate has beyond the top of a harmonic. The spectrum at minus this
frequency is aliased onto that top."""

_LONG_LEAD = 6
"""The lead where a cutoff is so near that it has moved the join, and is felt well before it."""
_CUTOFF_GUARD = 0.5
"""What a cutoff adds to the guard. It is so sudden that its spectrum reaches well below zero."""
_FADE = 4
"""A cutoff takes about this many times its T, which the spectrum's polynomials must resolve."""
_FADED = 13
"""Beyond this angular frequency times T, every harmonic of equal stars has faded. Their window is
gentle, and closes only far later."""
_LARGE_STAR = 1.27
"""The `mass_scale` of equal stars with Lambda = 3300. Beyond it, stationary phase has no share
after the join, since the spectrum's mismatch with the time series would then exceed 1e-4."""


class Resolution(NamedTuple):
    """What the sampling must resolve, in general relativity."""

    tops: dict[int, Real]
    """The angular frequency at which each harmonic's spectrum ends."""
    last_omega: Real
    """The orbital frequency at which the signal ends."""
    lead: Real
    guard: Real = _GUARD
    peak_before: Real = 0
    """The latest time at which the peak may lie."""
    time_scale: Real = 1
    """How many times slower than a BBH's the last cycles are."""
    fade_time: Real = 0
    """About how long the cutoff takes."""
    stationary_share: Real = 0
    """See late_chirp.h."""

    def constants(self, merger: Merger, start: Real, chirp: Real) -> dict[str, Real]:
        """Those of the whole signal, given the time and dOmega/dt of its join."""
        top = merger.deviation.top(max(HARMONICS), self.tops[2])
        return {
            "JOIN_TIME": start,
            "LAST_TIME": RINGDOWN / merger.clock.damping * merger.deviation.stretch,
            "HANDOVER_TIME": start - self.lead / np.sqrt(chirp),
            "TRANSFORM_STEP": np.pi / (top + self.guard),  # m <= 2 take every second sample
            "PEAK_BEFORE": self.peak_before,
            "LAST_OMEGA": self.last_omega,
            "TIME_SCALE": self.time_scale,
            "FADE_TIME": self.fade_time,
            "STATIONARY_SHARE": self.stationary_share,
        }

    def harmonic(self, merger: Merger, m: int) -> dict[str, Real]:
        """The top of one harmonic, and the quasinormal frequencies of its lowest and highest l."""
        low, high = (merger.deviation.ringdown(_MODES[m][k]) for k in (0, -1))
        return {
            "TOP": merger.deviation.top(m, self.tops[m]),
            "LOW_L_OMEGA": low[0],
            "LOW_L_DAMPING": low[1],
            "HIGH_L_OMEGA": high[0],
            "HIGH_L_DAMPING": high[1],
        }


def bbh_resolution(merger: Merger) -> Resolution:
    """A BBH ends with its ringdown."""
    tops = {m: _highest_ringdown(merger, m) + _FLANK[m] for m in HARMONICS}
    return Resolution(tops, merger.final_omega, _lead(merger.bodies))


def matter_resolution(merger: MatterMerger, bodies: Bodies, mass_scale: Real) -> Resolution:
    """A cutoff may end the signal sooner. The spectrum always reaches the ringdown of (2, 2)."""
    window, bns = merger.factor.window, bns_weight(bodies)
    closed = window.closed_at(RINGDOWN)
    faded = greater(_FADED / (bns * window.time + NEGLIGIBLE), 2 * merger.final_omega * mass_scale)
    highest = {m: _capped(_highest_ringdown(merger, m), m * closed) for m in HARMONICS}
    tops = {m: _capped(highest[m] + _FLANK[m] / mass_scale, faded) for m in HARMONICS}
    is_cut_off = 1 - window(merger.final_omega)
    is_bns = 1 - (1 - bns) ** SHARPNESS  # up to a mass ratio of nearly 2
    is_large = ((mass_scale - 1) / (_LARGE_STAR - 1)) ** SHARPNESS
    return Resolution(
        tops,
        last_omega=closed,
        lead=_LONG_LEAD + (_lead(bodies) - _LONG_LEAD) / mass_scale**SHARPNESS,
        guard=(_GUARD + _CUTOFF_GUARD * is_cut_off) / mass_scale,
        peak_before=1 / merger.clock.damping,
        time_scale=mass_scale,
        fade_time=_FADE * window.time,
        stationary_share=is_bns * is_cut_off / (1 + is_large),
    )


def _lead(bodies: Bodies) -> Real:
    is_small, is_retrograde = greater(1 - bodies.nu / _SLOW_NU, 0), greater(-bodies.total_spin, 0)
    return _LEAD + _SLOW_LEAD * is_small * is_retrograde


def _capped(omega: Real, cap: Real) -> Real:
    """The lesser of the two, with all its digits even where faint matter makes the cap huge."""
    return 1 / greater(1 / omega, 1 / cap)


def _highest_ringdown(merger: Merger, m: int) -> Real:
    return merger.ringdown[_MODES[m][-1]][0]
