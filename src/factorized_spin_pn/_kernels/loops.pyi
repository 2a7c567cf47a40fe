"""The compiled loops. Units are G = c = M = 1, and arrays are contiguous doubles."""

from typing import NewType, TypeAlias

import numpy as np

Program = NewType("Program", object)
Track = NewType("Track", object)
Projection: TypeAlias = tuple[bytes, bytes, float]
"""Each mode's m, its two complex weights as four doubles, and an offset to the orbital phase."""

def load(
    input_count: int,
    register_count: int,
    constants: bytes,
    scalar_code: bytes,
    vector_code: bytes,
    outputs: bytes,
    /,
) -> Program:
    """Take in what the assembler made. Its register numbers are trusted."""

def evaluate(program: Program, inputs: tuple[float, ...], u: float = 0, /) -> bytes:
    """The program's outputs, as doubles."""

def find_end(
    program: Program, inputs: tuple[float, ...], low: float, high: float, /
) -> tuple[float, float]:
    """u and Omega where the inspiral ends (end.h)."""

def integrate(
    program: Program, inputs: tuple[float, ...], u_end: float, omega_start: float, /
) -> Track:
    """The inspiral from below ``omega_start`` to its end (track.h)."""

def state_at(track: Track, omega: float, /) -> tuple[float, float, float]:
    """Time, orbital phase and the reference function at an orbital frequency."""

def fill_strain(
    track: Track,
    projection: Projection,
    plus: np.ndarray,
    cross: np.ndarray,
    step: float,
    fade: float,
    /,
) -> None:
    """Two real time series that end with the inspiral (time_domain.h)."""

def fill_omega(track: Track, omega: np.ndarray, step: float, /) -> None:
    """The orbital frequency at the same samples."""

def fill_grid(
    track: Track,
    projection: Projection,
    plus: np.ndarray,
    cross: np.ndarray,
    to_angular: float,
    step: float,
    first: float,
    /,
) -> None:
    """Two spectra at the multiples of ``step`` from the ``first`` (frequency_domain.h)."""

def fill_sequence(
    track: Track,
    projection: Projection,
    plus: np.ndarray,
    cross: np.ndarray,
    to_angular: float,
    frequencies: np.ndarray,
    low: float,
    high: float,
    /,
) -> None:
    """Two spectra at any frequencies, and zero outside [low, high]."""

def instruction_sets() -> tuple[str, ...]:
    """Those that this processor has. The first is the one in use at import."""

def use_instruction_set(name: str, /) -> None:
    """Switch the whole process to one of them, for tests and benchmarks."""
