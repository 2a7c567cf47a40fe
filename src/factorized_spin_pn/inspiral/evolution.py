"""One binary's evolution under the balance law, which both domains sample.

Frequencies are in hertz and are twice the orbital frequency, unless they are called omega.
"""

from __future__ import annotations

from array import array
from functools import lru_cache
from math import pi, remainder, sin, tau

from .._kernels import loops
from ..errors import invalid, no_waveform
from ..theory.series import Mode
from .binary import Binary
from .programs import end_program, node_program, weight_program

MAX_SAMPLES = 2**29
LEAST_V = 2e-4
"""Slower orbits are refused. Their phase, above 1e17 rad, has no digit left that means anything,
and rounding in the logarithms of the radial potential would keep the quadrature from converging."""


class Inspiral:
    """The inspiral of a binary. Time and the track's phase are zero at its end."""

    def __init__(self, binary: Binary) -> None:
        self.binary = binary
        self._bodies = binary.bodies
        self.to_omega = pi * binary.seconds
        program = end_program(binary.variant)
        bracket = binary.variant.model.end_bracket
        self._u_end, omega_end = loops.find_end(program, self._bodies, *bracket)
        self.f_end = omega_end / self.to_omega

    def require_inside(self, name: str, frequency: float) -> None:
        """Raise unless the inspiral passes through a frequency."""
        if frequency > self.f_end:
            raise no_waveform(
                f"{name} = {frequency:.6g} Hz lies beyond the end of the inspiral, "
                f"which is at {self.f_end:.6g} Hz for these masses and spins"
            )
        if frequency * self.to_omega < LEAST_V**3:
            allowed = f"at least {LEAST_V**3 / self.to_omega:.3g} Hz for this total mass"
            raise invalid(name, frequency, allowed)

    def integrate(self, f_start: float, modes: tuple[Mode, ...]) -> loops.Track:
        """The evolution from ``f_start`` or earlier."""
        program = node_program(self.binary.variant, modes)
        return loops.integrate(program, self._bodies, self._u_end, f_start * self.to_omega)

    def time_left(self, track: loops.Track, frequency: float) -> float:
        """The seconds from a frequency to the end."""
        return max(0.0, -loops.state_at(track, frequency * self.to_omega)[0] * self.binary.seconds)

    def phase_offset(self, track: loops.Track, f_ref: float) -> float:
        """What to add to the track's phase for the (2, 2) mode to be Newtonian at ``f_ref``."""
        _, phase, mode_phase = loops.state_at(track, f_ref * self.to_omega)
        return remainder(mode_phase / 2 - phase, tau)

    def onto_sky(self, offset: float, scale: float = 1.0) -> loops.Projection:
        """The weights of h+ - i hx = -sum of Y_lm(inclination, pi/2 - coa_phase) h_lm."""
        binary = self.binary
        rotation = remainder(binary.long_asc_nodes, tau)
        inputs = (binary.inclination, rotation, -scale * binary.strain_scale)
        weights = loops.evaluate(weight_program(binary.modes), inputs)
        azimuth = pi / 2 - remainder(binary.coa_phase, tau)
        return harmonics(binary.modes), weights, offset - azimuth

    def onto_mode(self, offset: float, mode: Mode) -> loops.Projection:
        """The weights of the real and imaginary parts of -h_lm."""
        scale = self.binary.strain_scale
        rows = ([-scale, 0, 0, scale] if x == mode else [0] * 4 for x in self.binary.modes)
        weights = array("d", (part for row in rows for part in row))
        return harmonics(self.binary.modes), weights.tobytes(), offset


@lru_cache
def harmonics(modes: tuple[Mode, ...]) -> bytes:
    """The m of each mode."""
    return bytes(m for _, m in modes)


def highest_harmonic(binary: Binary) -> int:
    """The greatest m that the observer sees, and at least 2. Face-on, only m = 2 radiates."""
    return 2 if is_face_on(binary.inclination) else max(2, *harmonics(binary.modes))


def is_face_on(inclination: float) -> bool:
    """Whether the observer is on the axis. Pi in single precision counts."""
    return abs(sin(inclination)) < 1e-6


def require_size(count: float, request: str) -> None:
    """Refuse an output that is too long, before it is allocated."""
    if count > MAX_SAMPLES:
        raise ValueError(f"{request} would take {count:.4g} samples, but the limit is 2^29")
