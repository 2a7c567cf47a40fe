"""One binary's evolution under the balance law, which both domains sample.

Frequencies are in hertz, and are twice the orbital frequency. Time is zero at the end of an
inspiral, or at the peak of a merger.
"""

from __future__ import annotations

from math import pi, sin
from typing import Any

from .._kernels import loops
from ..errors import DomainError, no_waveform, out_of_domain
from ..models.deviated import FASTEST, SLOWEST
from ..theory.deviations import TERMS
from ..theory.series import Real
from .binary import Binary
from .programs import recipe

MAX_SAMPLES = 2**29
LEAST_V = 2e-4
"""Slower orbits are refused. Their phase, above 1e17 rad, has no digit left that means anything,
and rounding in the logarithms of the radial potential would keep the quadrature from converging."""
LEAST_CYCLES = LEAST_V**3 / pi
"""The frequency of that orbit, times the total mass in seconds."""


class Evolution:
    """The signal of a binary, as the compiled loops hold it.

    Attributes
    ----------
    f_end : float
        Where the inspiral ends, if no merger takes over before.
    f_top : float
        Where the highest harmonic ends.
    last : float
        When the signal stops, in units of the total mass.
    """

    __slots__ = ("binary", "f_end", "f_top", "last", "signal")

    def __init__(self, binary: Binary, f_ref: float = 0) -> None:
        self.binary = binary
        programs = recipe(binary.variant, binary.modes, binary.ending)
        source = binary.source(f_ref)
        try:
            self.signal, self.f_end, self.f_top, self.last = loops.begin(programs, source)
        except DomainError:
            raise _stalled(binary) from None
        if f_ref and binary.deviations:
            self.time_before(f_ref)  # for the error, which the compiled loops could not word

    def require_inside(self, name: str, frequency: float) -> None:
        """Raise unless the inspiral passes through a frequency."""
        if frequency > self.f_end:
            raise _beyond(name, frequency, "beyond the end of the inspiral, which is", self.f_end)

    def require_below(self, name: str, frequency: float, top: float) -> None:
        """Raise unless some of the ringdown is above a frequency."""
        if frequency > top:
            raise _beyond(name, frequency, "above the ringdown, which ends", top)

    def time_before(self, frequency: float) -> float:
        """The seconds from a frequency to t = 0, and at least those that a merger takes."""
        try:
            return -loops.time_at(self.signal, frequency) * self.binary.seconds
        except DomainError:
            raise _stalled(self.binary) from None

    def require_rising(self, f_start: float) -> None:
        """Raise unless every harmonic keeps rising from the start of a spectrum."""
        if self.binary.deviations:
            self.time_before(f_start * 2 / highest_harmonic(self.binary))


def is_too_slow(frequency: Real, seconds: Real) -> Any:
    """Whether a frequency is below that of `LEAST_V`, for a total mass in seconds."""
    return frequency * seconds < LEAST_CYCLES


def require_fast_enough(name: str, frequency: float, seconds: float) -> None:
    """Refuse a frequency that `is_too_slow`."""
    if is_too_slow(frequency, seconds):
        allowed = f"at least {LEAST_CYCLES / seconds:.3g} Hz for this total mass"
        raise out_of_domain(name, frequency, allowed)


def require_size(count: float, request: str, kind: type[ValueError] = ValueError) -> None:
    """Refuse an output that is too long, before it is allocated."""
    if count > MAX_SAMPLES:
        raise kind(f"{request} would take {count:.4g} samples, but the limit is 2^29")


def highest_harmonic(binary: Binary) -> int:
    """The greatest m that the observer sees, and at least 2. Face-on, only m = 2 radiates."""
    return 2 if is_face_on(binary.inclination) else max(2, *(m for _, m in binary.modes))


def is_face_on(inclination: float) -> bool:
    """Whether the observer is on the axis. Pi in single precision counts."""
    return abs(sin(inclination)) < 1e-6


def _stalled(binary: Binary) -> DomainError:
    given = {name: x for name, x in binary.deviations.items() if name in TERMS and x}
    allowed = (
        "small enough for the frequency to keep rising from the start of the band, at "
        f"{SLOWEST:g} to {FASTEST:g} times the rate of general relativity"
    )
    values = tuple(given.values())
    return out_of_domain(", ".join(given), values[0] if len(values) == 1 else values, allowed)


def _beyond(name: str, frequency: float, where: str, limit: float) -> Exception:
    return no_waveform(
        f"{name} = {frequency:.6g} Hz lies {where} at {limit:.6g} Hz for these masses and spins"
    )
