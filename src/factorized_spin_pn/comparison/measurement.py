"""Make, align and measure the two signals of one binary."""

import math
from contextlib import suppress
from dataclasses import replace
from functools import partial

import astropy.units as u
import numpy as np
from pycbc.waveform import NoWaveformError

from ..theory.series import Mode
from . import alignment
from .alignment import Spectrum
from .band import FEWEST_BINS, Band
from .conditioning import StartsLate
from .mode_content import is_radiated, is_seen, named
from .models import Harmonics, Model, nothing_in_band
from .result import ByMode, Comparison
from .source import Source

_HARMONIC_FLOOR = 1e-3  # of a signal's norm: a harmonic below this may be the error of a transform
_ALL_MODES_SEEN = 1.0  # an inclination. A single mode's mismatch is the same for every observer.


class Measurement:
    """This holds the aligned signals of a tested model, ``first``, and a reference, ``peer``."""

    def __init__(self, band: Band, source: Source, first: Model, peer: Model) -> None:
        self.band, self.source, self.first, self.peer = band, source, first, peer
        self._seen = [model.seen_modes(source) for model in (first, peer)]
        for model in (first, peer):
            model.require_binary(source, band.f_lower)
        first_end, self._peer_end = first.end(source), peer.end(source)
        f_upper = band.upper_edge(source, (first, peer), (first_end, self._peer_end))
        self._grid = grid = band.grid(source, (first, peer), f_upper)
        self._other = peer.signal(source, grid, self._peer_end)
        harmonics = self._tested(source, first_end)
        weight, self._least_asd = band.noise.weight(grid.step, grid.bins)

        is_shared = np.any([*harmonics.values()], axis=0) & (self._other.whole * weight != 0)
        if np.count_nonzero(is_shared) < FEWEST_BINS:
            raise nothing_in_band(
                f"{first.name} and {peer.name} share too little of "
                f"{band.f_lower:g} to {f_upper:.6g} Hz"
            )
        # Models round their last bin differently, and one bin would outweigh a small mismatch.
        self._used = used = slice(None if band.is_fixed else np.flatnonzero(is_shared)[-1] + 1)
        self.frequencies, self.weight = grid.frequencies[used], weight[used]
        self.f_upper = f_upper if band.is_fixed else self.frequencies[-1]
        self.reference = self._other.whole[used]
        self._harmonics = {m: part[used] for m, part in harmonics.items()}
        self.mismatch, self.plus, self.against_plus = alignment.align(
            self.frequencies, self.weight, self._harmonics, self.reference
        )

    def tested(self, source: Source) -> Harmonics:
        """Return the harmonics of the tested model for another binary, in the same band."""
        harmonics = self._tested(source, self.first.end(source))
        return {m: part[self._used] for m, part in harmonics.items()}

    def comparison(self, distance: float | None) -> Comparison:
        """Report the figures, with the SNR at a ``distance`` in Mpc."""
        frequencies, pair = self.frequencies, (self.plus, self.against_plus)
        alive = self.weight * alignment.is_significant(frequencies, self.plus)
        power = 4 * self._grid.step * self.weight @ abs(self.reference / self._least_asd) ** 2
        return Comparison(
            approximant=self.first.name,
            against=self.peer.name,
            mismatch=self.mismatch,
            dephasing=self._dephasing() * u.rad,
            f_lower=self.band.f_lower * u.Hz,
            f_upper=self.f_upper * u.Hz,
            modes=self.first.mode_names,
            against_modes=self.peer.mode_names,
            frequencies=frequencies * u.Hz,
            plus=self.plus * u.s,
            against_plus=self.against_plus * u.s,
            phase_difference=alignment.phase_difference(alive, *pair) * u.rad,
            different_modes=self._different_modes(),
            by_mode=ByMode(partial(_by_mode, self.band, self.source, self.first, self.peer)),
            snr=None if distance is None else math.sqrt(power) / distance,
        )

    def harmonics(self) -> dict[int, tuple[Spectrum, Spectrum]]:
        """Return the parts of ``plus`` and ``against_plus`` for each m that both signals have."""
        parts = self.peer.harmonics(self._other, self.source, self._grid, self._peer_end)
        first = self._aligned_harmonics()
        second = _significant({m: self._moved(part) for m, part in parts.items()})
        return {m: (first[m], second[m]) for m in sorted(first.keys() & second.keys())}

    def _tested(self, source: Source, end: float) -> Harmonics:
        """Return the tested harmonics. Where the reference's are still fading in, so do they."""
        grid, highest = self._grid, self.first.highest_harmonic(source)
        signal = self.first.signal(source, grid, end)
        if (late := signal.fade) and late.end * highest / 2 > grid.f_lower:
            raise StartsLate(self.first.name, late.begin, grid.f_lower, late.end * highest / 2)
        harmonics = self.first.harmonics(signal, source, grid, end)
        if fade := self._other.fade:
            return {m: part * fade.weights(m, grid.frequencies) for m, part in harmonics.items()}
        return harmonics

    def _dephasing(self) -> float:
        """Compare the leading harmonics. Where several cancel, the phase of h+ means nothing."""
        ours, m = self._aligned_harmonics(), round(2 * self.first.band_ratio)
        weight, pair = self.weight, (self.plus, self.against_plus)
        if m in ours and self.peer.band_ratio == self.first.band_ratio:
            theirs = self.peer.harmonic(m, self._other, self.source, self._grid, self._peer_end)
            if theirs is not None:
                pair = ours[m], self._moved(theirs)
            else:  # a series cannot be split, so use it where one harmonic outweighs the rest
                loudest = max(ours.values(), key=lambda part: abs(part).sum())
                weight = weight * (abs(loudest) > abs(self.plus - loudest))
        return alignment.dephasing(self.frequencies, weight, *pair)

    def _aligned_harmonics(self) -> Harmonics:
        return _significant(alignment.aligned_harmonics(self.plus, self._harmonics))

    def _moved(self, part: Spectrum) -> Spectrum:
        """Give a part of the reference the time and phase with which the whole was aligned."""
        shift = np.angle(self.against_plus) - np.angle(self.reference)
        return part[self._used] * np.exp(1j * shift)

    def _different_modes(self) -> str:
        if not all(self._seen):  # not known
            return ""
        sides = zip((self.first, self.peer), self._seen, self._seen[::-1], strict=True)
        alone = [(x.name, tuple(k for k in own if k not in other)) for x, own, other in sides]
        return "; ".join(f"only {name} has {named(modes)}" for name, modes in alone if modes)


def _by_mode(band: Band, source: Source, first: Model, peer: Model) -> dict[Mode, float]:
    """Return the mismatch of each mode that both models give alone, and that reaches the band."""
    mismatches = {}
    for mode in first.modes or ():
        one, other = first.alone(mode), peer.alone(mode)
        if not (one and other and mode in (peer.modes or ()) and is_radiated(mode, source)):
            continue
        seen = source if is_seen(mode, source) else replace(source, inclination=_ALL_MODES_SEEN)
        with suppress(NoWaveformError):
            try:
                mismatches[mode] = Measurement(band, seen, one, other).mismatch
            except StartsLate as late:  # a simulation's higher modes start at higher frequencies
                later = replace(band, f_lower=late.lowest)
                mismatches[mode] = Measurement(later, seen, one, other).mismatch
    return mismatches


def _significant(parts: Harmonics) -> Harmonics:
    """Return the harmonics that are not faint, with |m| as the key."""
    least = _HARMONIC_FLOOR * np.linalg.norm([*parts.values()])
    return {abs(m): part for m, part in parts.items() if np.linalg.norm(part) > least}
