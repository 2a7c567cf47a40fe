"""Define what a comparison needs of either side, be it an approximant or a user's waveform."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import NamedTuple, Self

import numpy as np
from pycbc.waveform import NoWaveformError

from ..errors import invalid
from .alignment import Spectrum
from .conditioning import Fade, Grid
from .mode_content import QUADRUPOLE, Content, Modes, is_seen, named
from .source import Source

NOTHING_IN_BAND = "nothing in band"

_HIGHEST_DEFAULT_HARMONIC = 5

Harmonics = dict[int, Spectrum]
"""At orbital phase phi, a signal is the sum over m of these times exp(i m phi)."""


class Signal(NamedTuple):
    """This is the Fourier transform of h+ at 1 Mpc, on a grid."""

    whole: Spectrum
    harmonics: Harmonics | None = None
    """They are given if they cost nothing more."""
    fade: Fade | None = None
    """It is given if the signal had to start later than the band's harmonics need."""

    @classmethod
    def of(cls, harmonics: Harmonics, fade: Fade | None = None) -> "Signal":
        return cls(np.sum([*harmonics.values()], axis=0), harmonics, fade)


@dataclass(frozen=True)
class Model(ABC):
    """A model makes signals, with the modes that are asked of it or else with its own."""

    name: str
    asked: Modes | None = None
    path: Path | None = field(default=None, kw_only=True)
    """This is the file that it reads, if any."""

    @property
    @abstractmethod
    def content(self) -> Content:
        """These are the modes that it has."""

    @abstractmethod
    def require_binary(self, source: Source, f_lower: float) -> None:
        """Refuse a binary that its signal would not describe."""

    @abstractmethod
    def end(self, source: Source) -> float:
        """Return the (2,2) frequency up to which the spectrum can be trusted."""

    @abstractmethod
    def signal(self, source: Source, grid: Grid, end: float) -> Signal:
        """Return the signal, given the result of `end`."""

    def harmonics(self, signal: Signal, source: Source, grid: Grid, end: float) -> Harmonics:
        """Split a `signal`, in any convention for the orbital phase. Return {} if that fails."""
        if signal.harmonics:
            return signal.harmonics
        orders = {2} if source.face_on else {m for _, m in self.modes or ()}
        return {orders.pop(): signal.whole} if len(orders) == 1 else {}

    def harmonic(
        self, m: int, signal: Signal, source: Source, grid: Grid, end: float
    ) -> Spectrum | None:
        """Return one of the `harmonics`, which may be cheaper than all of them."""
        return self.harmonics(signal, source, grid, end).get(m)

    def declared_end(self, source: Source) -> float | None:
        """Return the last (2,2) frequency, if the model tells pycbc, as inspiral models do."""
        return None

    def band_end(self, source: Source, end: float) -> float:
        """Return the frequency at which it ends a default band, given the result of `end`."""
        return end * self.band_ratio

    @property
    def frequency_step(self) -> float | None:
        """A stored spectrum is known only at the multiples of this."""
        return None

    def with_modes(self, asked: Modes | None) -> Self:
        """Ask for some modes, and refuse one that the model lacks."""
        default, _, optional = self.content
        if default and (lacking := tuple(x for x in asked or () if x not in default + optional)):
            allowed = f"among the modes of {self.name}, {named(default)}; it lacks {named(lacking)}"
            raise invalid("mode_array", named(asked or ()).replace("h", ""), allowed)
        return replace(self, asked=asked)

    def alone(self, mode: tuple[int, int]) -> Self | None:
        """Return the model of one of its `modes`, or None if it cannot leave the others out."""
        is_possible = self.content.separable or self.modes == (mode,)
        return replace(self, asked=(mode,)) if is_possible else None

    @property
    def modes(self) -> Modes | None:
        """These are the modes that it really gives, or None if they are not known."""
        default, separable, _ = self.content
        return self.asked if self.asked and separable else default

    @property
    def has_all_its_modes(self) -> bool:
        """This is true if it has more than (2,2), and nothing has chosen among them."""
        return self.modes != QUADRUPOLE and not (self.asked and self.content.separable)

    @property
    def mode_names(self) -> str:
        return "all" if self.has_all_its_modes else named(self.modes or ())

    @property
    def band_ratio(self) -> float:
        """This is m / 2 for the harmonic that sets the band.

        That is the lowest harmonic, except that m = 1 counts only if it is alone.
        """
        return min((m for _, m in self.modes or QUADRUPOLE if m > 1), default=1) / 2

    def highest_harmonic(self, source: Source) -> int:
        """Return the largest m that matters to the observer, and no less than 2."""
        if source.face_on:
            return 2
        if self.has_all_its_modes:
            return _HIGHEST_DEFAULT_HARMONIC
        return max(2, *(m for _, m in self.modes or ()))

    def seen_modes(self, source: Source) -> Modes:
        """Return the `modes` that add to h+, and raise if there are none."""
        seen = tuple(mode for mode in self.modes or () if is_seen(mode, source))
        if self.modes and not seen:
            hint = "face-on, only m = 2 radiates" if source.face_on else "symmetry forbids it"
            raise nothing_in_band(f"{self.name} has no h+ in {named(self.modes)}; {hint}")
        return seen


def nothing_in_band(cause: str) -> Exception:
    """Return the error for an empty band, which is no fault of a model."""
    return NoWaveformError(f"{NOTHING_IN_BAND}: {cause}")
