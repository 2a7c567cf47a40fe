"""Provide generators for gwsignal, the Python interface of LALSimulation."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from math import ceil, floor, log2, pi
from typing import Any

import numpy as np
from gwpy.frequencyseries import FrequencySeries
from gwpy.timeseries import TimeSeries
from lalsimulation.gwsignal import CompactBinaryCoalescenceGenerator, models
from pycbc.waveform import NoWaveformError

from ..errors import DomainError
from ..inputs.parameters import checked_binary, frequency_or_zero, positive
from ..quantities import Waveform
from ..quantities.parts import modes_on_grid
from ..sampling import estimates
from ..sampling.binary import Binary
from ..sampling.frequency_domain import on_grid
from ..sampling.time_domain import TimeSampler
from ..theory.series import Mode
from .gwsignal_names import translated
from .gwsignal_pesummary import Polarizations
from .pycbc_entry import APPROXIMANT, IMR

__all__ = ["FactorizedSpinIMR", "FactorizedSpinPN", "register"]

# Conditioning starts a time series earlier by this fraction of its length and this many cycles,
# and a spectrum at this fraction of f22_start. LAL adds about as much.
_EXTRA_FRACTION, _EXTRA_CYCLES, _ROLL_ON = 0.1, 3, 0.9


class _Generator(CompactBinaryCoalescenceGenerator):
    approximant: str

    def __init__(self) -> None:
        super().__init__()
        self._generation_domain = None
        self._update_domains()

    @property
    def metadata(self) -> dict[str, Any]:
        """Describe the model to gwsignal. bilby would shift a spectrum of the domain "time"."""
        return {
            "type": "aligned_spin",
            "f_ref_spin": True,
            "modes": True,
            "polarizations": True,
            "implemented_domain": "freq",
            "generation_domain": None,
            "approximant": self.approximant,
            "implementation": "factorized_spin_pn",
            "conditioning_routines": "factorized_spin_pn",
        }

    def generate_td_waveform(self, **parameters: Any) -> tuple[TimeSeries, TimeSeries]:
        """Return h+ and hx. Conditioning fades them in before ``f22_start``, and out at the end."""
        with self._request(parameters) as (binary, given):
            f_lower, delta_t = positive(given, "f22_start"), positive(given, "deltaT")
            sampler = plain = TimeSampler(binary, f_lower, delta_t)
            if given["condition"]:
                sampler = _with_earlier_start(
                    binary._replace(taper="end"), f_lower, delta_t, -plain.start
                )
            pair = sampler.polarizations()
        window = _half_hann(np.linspace(0, 1, sampler.count - plain.count, endpoint=False))
        for x in pair:
            x[: len(window)] *= window
        return _as_series(TimeSeries, pair, t0=sampler.start, dt=delta_t)

    def generate_fd_waveform(self, **parameters: Any) -> tuple[FrequencySeries, FrequencySeries]:
        """Return the spectra from 0 Hz. Conditioning fades them in below ``f22_start``."""
        with self._request(parameters) as (binary, given):
            f_lower = positive(given, "f22_start")
            f_first = _ROLL_ON * f_lower if given["condition"] else f_lower
            delta_f = frequency_or_zero(given, "deltaF") or _default_delta_f(binary, f_first)
            pair = on_grid(binary, f_first, _last_frequency(given), delta_f)
        if given["condition"]:
            below = slice(floor(f_first / delta_f), min(ceil(f_lower / delta_f), len(pair[0])))
            frequencies = np.arange(below.start, below.stop) * delta_f
            for x in pair:
                x[below] *= _half_hann(np.interp(frequencies, [f_first, f_lower], [0, 1]))
        return _as_series(FrequencySeries, pair, f0=0, df=delta_f, epoch=0)

    def generate_td_modes(self, **parameters: Any) -> dict[Mode | str, Any]:
        """Return the modes for both signs of m, unconditioned, with their ``time_array``."""
        with self._request(parameters) as (binary, given):
            delta_t = positive(given, "deltaT")
            signal = Waveform(binary, positive(given, "f22_start"), delta_t)
        times = {"t0": signal.times[0], "dt": delta_t}
        modes = {key: TimeSeries(mode, copy=False, **times) for key, mode in signal.modes.items()}
        return dict([("time_array", signal.times.value), *modes.items()])

    def generate_fd_modes(self, **parameters: Any) -> dict[Mode | str, Any]:
        """Return the modes' Fourier transforms, on a ``frequency_array`` of both signs."""
        with self._request(parameters) as (binary, given):
            f_lower = positive(given, "f22_start")
            edge_on = binary._replace(inclination=pi / 2)  # so that the step holds every mode
            delta_f = frequency_or_zero(given, "deltaF") or _default_delta_f(edge_on, f_lower)
            one_sided = modes_on_grid(binary, f_lower, _last_frequency(given), delta_f)
        size = max(map(len, one_sided.values()))
        frequencies = np.arange(1 - size, size) * delta_f
        axis = {"f0": frequencies[0], "df": delta_f}
        modes: dict[Mode | str, Any] = {"frequency_array": frequencies}
        for ell, m in list(one_sided):
            whole = np.concatenate([np.zeros(size - 1), one_sided.pop((ell, m))])
            modes[ell, m] = FrequencySeries(whole, copy=False, **axis)
            modes[ell, -m] = FrequencySeries((-1) ** ell * whole[::-1].conj(), copy=False, **axis)
        return modes

    def _update_domains(self) -> None:
        """Tell gwsignal, before each call, that we implement the domain that it wants."""
        self._implemented_domain = self._generation_domain or "freq"

    def _generate_waveform_class(self, **parameters: Any) -> Polarizations:
        return Polarizations(self, parameters)

    @contextmanager
    def _request(self, parameters: dict[str, Any]) -> Iterator[tuple[Binary, dict[str, Any]]]:
        given = translated(parameters, self.approximant)
        try:
            yield checked_binary(given, merger=self.approximant == IMR), given
        except (NoWaveformError, DomainError) as error:  # bilby looks for these words of LAL's
            raise type(error)(f"Input domain error: {error}") from None


class FactorizedSpinPN(_Generator):
    """This gwsignal generator gives the inspiral's polarizations and modes, in both domains."""

    approximant = APPROXIMANT


class FactorizedSpinIMR(_Generator):
    """This gwsignal generator gives the same for the inspiral, merger and ringdown."""

    approximant = IMR


def register() -> None:
    """Let ``gwsignal_get_waveform_generator`` find both generators by name.

    This holds only for the process that calls it. So call it at the top level of your script,
    where the workers of a pool run it too. It needs lalsuite 8.0 or later.
    """
    if not hasattr(models, "GWSIGNAL_APPROXIMANTS"):
        raise ImportError("finding a gwsignal model by name needs lalsuite 8.0 or later")
    # The table can only name modules of gwsignal's own package.
    sys.modules[f"{models.__name__}.factorized_spin_pn"] = sys.modules[__name__]
    for name in (APPROXIMANT, IMR):
        models.GWSIGNAL_APPROXIMANTS[name] = ("factorized_spin_pn", name)


def _with_earlier_start(
    binary: Binary, f_lower: float, delta_t: float, length: float
) -> TimeSampler:
    """Start a signal early enough to fade in before the last ``length`` seconds."""
    while True:
        f_lower *= 0.96
        sampler = TimeSampler(binary, f_lower, delta_t)
        if -sampler.start >= (1 + _EXTRA_FRACTION) * length + _EXTRA_CYCLES / f_lower:
            return sampler


def _half_hann(fraction: np.ndarray) -> np.ndarray:
    """Return the rising half of a Hann window, for fractions from 0 to 1."""
    return np.sin(np.pi / 2 * fraction) ** 2


def _default_delta_f(binary: Binary, f_lower: float) -> float:
    """Return the step for a ``deltaF`` of zero, a power of two that holds the whole signal."""
    return 2.0 ** -ceil(log2(estimates.whole_duration(binary, f_lower)))


def _last_frequency(given: dict[str, Any]) -> float:
    """Return ``f_max``, or else the Nyquist frequency, or else zero for the end of the signal."""
    if "f_max" not in given and "deltaT" in given:
        return 0.5 / positive(given, "deltaT")
    return frequency_or_zero(given, "f_max")


def _as_series(series: type, pair: tuple[np.ndarray, np.ndarray], **axis: float) -> tuple[Any, Any]:
    plus, cross = pair
    return (
        series(plus, name="hplus", copy=False, **axis),
        series(cross, name="hcross", copy=False, **axis),
    )
