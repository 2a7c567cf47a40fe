"""Define `Comparison`, the public result of comparing two signals."""

from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from math import inf, sqrt

import astropy.units as u

from ..theory.series import Mode

INSEPARABLE = (
    "the modes of one signal cannot be separated. That needs a model that can leave modes out, a "
    "simulation's file, or a series of just the one mode that is asked for"
)


class ByMode(Mapping[Mode, float]):
    """These mismatches are computed when the first of them is read."""

    def __init__(self, compute: Callable[[], dict[Mode, float]]) -> None:
        self._compute = compute

    @cached_property
    def _mismatches(self) -> dict[Mode, float]:
        return self._compute()

    def __getitem__(self, mode: Mode) -> float:
        if not self._mismatches:
            raise KeyError(f"{mode} has no mismatch, because {INSEPARABLE}")
        if mode not in self._mismatches:
            raise KeyError(f"{mode} is not among the modes that both give alone, {list(self)}")
        return self._mismatches[mode]

    def __iter__(self) -> Iterator[Mode]:
        return iter(self._mismatches)

    def __len__(self) -> int:
        return len(self._mismatches)

    def __repr__(self) -> str:
        return repr(self._mismatches)


@dataclass(frozen=True, eq=False)
class Comparison:
    """`compare` returns one of these for each pair of signals.

    Attributes
    ----------
    approximant, against : str
        The name of the approximant that was tested, and of the reference.
    mismatch : float
        One minus the noise-weighted match of h+, maximised over time, orbital phase and a
        constant phase.
    dephasing : Quantity
        The largest phase difference between the aligned signals, in their leading harmonic. That
        is m = 2, unless ``mode_array`` leaves it out. Frequencies do not count where one signal has
        fallen below half of the other, has a notch, or has rung down. A series cannot be split
        into harmonics, so its whole h+ is used where one of them dominates.
    f_lower, f_upper : Quantity
        The band.
    modes, against_modes : str
        The modes in each signal, such as ``"h22"`` or ``"h22 h33"``. ``"all"`` stands for the
        default modes of a model with higher modes, and ``"unknown"`` for those of a bare series.
    frequencies : Quantity
        A uniform grid over the band.
    plus, against_plus : Quantity
        The aligned spectra of h+ at 1 Mpc, in seconds. The origin of time is that of ``plus``.
    phase_difference : Quantity
        The unwrapped phase of ``plus`` minus that of ``against_plus``. It is zero where either has
        ended. Where several harmonics nearly cancel, it swings.
    different_modes : str
        The modes that the observer sees in only one of the signals. It is empty if there are none.
    by_mode : mapping of (l, m) to float
        The mismatch of each mode that both signals have and can give alone, with its own time and
        phase. It is computed when it is first read. It is empty for a series that sums several
        modes.
    snr : float or None
        With ``distance``, the SNR of the reference's h+ in the band.
    fitting_factor : float or None
        With ``fit``, the best match over those parameters.
    bias : dict
        For each name in ``fit``, its best value less the given one. A mass is a Quantity.
    converged : bool or None
        With ``fit``, whether the search reached a maximum.
    """

    approximant: str
    against: str
    mismatch: float
    dephasing: u.Quantity
    f_lower: u.Quantity
    f_upper: u.Quantity
    modes: str
    against_modes: str
    frequencies: u.Quantity = field(repr=False)
    plus: u.Quantity = field(repr=False)
    against_plus: u.Quantity = field(repr=False)
    phase_difference: u.Quantity = field(repr=False)
    different_modes: str = ""
    by_mode: Mapping[Mode, float] = field(default_factory=dict, repr=False)
    snr: float | None = None
    fitting_factor: float | None = None
    bias: dict[str, float | u.Quantity] = field(default_factory=dict)
    converged: bool | None = None

    @property
    def distinguishable_snr(self) -> float:
        """Above this SNR, 1 / sqrt(2 mismatch), the two signals can be told apart."""
        return 1 / sqrt(2 * self.mismatch) if self.mismatch else inf
