"""The compiled loops. Arrays are contiguous doubles, and units are G = c = M = 1, but that a
frequency called f is in hertz. A long fill lets Ctrl-C through."""

from collections.abc import Callable
from typing import NewType, TypeAlias

import numpy as np

Program = NewType("Program", object)
Recipe = NewType("Recipe", object)
Signal = NewType("Signal", object)
"""It grows as earlier parts of it are asked for, so one thread at a time may use it."""
Times: TypeAlias = tuple[int, float, float]
"""The number of samples before t = 0, the step, and the fade below the Nyquist frequency."""

NODES: int
"""How many values a program computes at once."""
STOP: int
"""The number of the last instruction. Every other of the OPERATIONS of kernels.h is here too."""
JOIN_INPUTS: str
MODE_INPUTS: str
MERGER_CONSTANTS: str
HARMONIC_CONSTANTS: str
MERGER_FUNCTIONS: str
"""The names of a merger's inputs and outputs, in order and parted by spaces (merger_layout.h)."""
MERGER_M: int
"""The highest harmonic of a merger."""
POLARIZATIONS: int
"""This asks `fill_strain` for h+ and hx, in place of the index of a mode."""
OBSERVER_SIZE: int
"""How many of the first numbers of a source describe its observer."""
SURVEYED_ENDS: int
"""How many ends `survey` gives for each source."""
WHOLE: int
HARMONICS: int
MODES: int
TIMES: int
"""The products of `fill_rows`."""

def load(
    input_count: int,
    scalar_registers: int,
    vector_registers: int,
    constants: bytes,
    tables: bytes,
    scalar_code: bytes,
    vector_code: bytes,
    lists: bytes,
    fixed: bytes,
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

def recipe(
    harmonics: bytes,
    highest: int,
    paired: int,
    bracket: tuple[float, float],
    end: Program,
    nodes: Program,
    weights: Program,
    join: Program = ...,
    merger: Program = ...,
    /,
) -> Recipe:
    """The programs for one model, with the m of each mode and the highest m that has weight.

    The first ``paired`` inputs alternate between the two bodies, and are exchanged with them.
    """

def begin(recipe: Recipe, source: tuple[float, ...], /) -> tuple[Signal, float, float, float]:
    """A signal, the f at which its inspiral ends, its highest `top`, and its last time."""

def top(signal: Signal, m: int, /) -> float:
    """The f at which a harmonic ends."""

def time_at(signal: Signal, f: float, /) -> float:
    """When the inspiral passes f, or else when it stops."""

def fill_strain(
    signal: Signal, times: Times, mode: int, plus: np.ndarray, cross: np.ndarray, /
) -> None:
    """The two parts of the recipe's mode of this index, or the `POLARIZATIONS`."""

def fill_frequency(signal: Signal, times: Times, f: np.ndarray, /) -> None:
    """Twice the orbital frequency at the same samples."""

def extent(f: np.ndarray, low: float, high: float, /) -> tuple[float, float]:
    """The least and the greatest positive f in a band; NaN if any is negative or not finite."""

def fill_grid(
    signal: Signal, first: float, delta_f: float, plus: np.ndarray, cross: np.ndarray, /
) -> None:
    """Two spectra at the multiples of ``delta_f`` from the ``first``."""

def fill_template(signal: Signal, first: float, delta_f: float, plus: np.ndarray, /) -> None:
    """h+ alone on such a grid, as complex128 or complex64. The second is good to about 1e-6."""

def fill_sequence(
    signal: Signal, f: np.ndarray, low: float, high: float, plus: np.ndarray, cross: np.ndarray, /
) -> None:
    """The same at any frequencies, within their `extent`."""

def fill_rows(
    recipe: Recipe,
    table: np.ndarray,
    rows: np.ndarray,
    f: np.ndarray,
    product: int,
    outputs: tuple[np.ndarray | None, ...],
    empty: np.ndarray,
    check: Callable[[], None] | None,
    /,
) -> None:
    """A Product of kernels.h for many binaries, each into its row of the outputs that are given.

    A row of the ``table`` is a source, then the two edges of a band. Neighbours that differ only in
    their observers are evolved once. A row that is ``empty`` may stay as it was. ``check`` is
    called now and then, and may raise to stop the work.
    """

def survey(
    recipe: Recipe, table: np.ndarray, f: np.ndarray, ends: np.ndarray, times: np.ndarray, /
) -> None:
    """For each source in a ``table``: its inspiral's end and each `top`, and `time_at` its f."""

def instruction_sets() -> tuple[str, ...]:
    """Those that this processor has. The first is the one in use at import."""

def use_instruction_set(name: str, /) -> None:
    """Switch the whole process to one of them, for tests and benchmarks."""
