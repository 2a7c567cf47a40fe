"""Answer pycbc's `get_td_waveform_modes` and `get_fd_waveform_modes`.

Both give a pair for each (l, m), with both signs of m: the real and the imaginary part of the mode,
or the Fourier transforms of those two. That is what pycbc's docstrings say, and what its
`marginalized_hmpolphase` likelihood reads. For IMRPhenomXHM, pycbc 2.11 itself returns the second
transform with the opposite sign.
"""

from typing import Any

import numpy as np
from pycbc.types import FrequencySeries, TimeSeries

from ..errors import DomainError
from ..inputs.parameters import frequency_or_zero, positive, start_or_zero
from ..sampling.evolution import require_size
from ..sampling.frequency_domain import checked_grid
from ..sampling.many import Product, fill_one
from ..sampling.programs import computed_modes
from ..sampling.time_domain import TimeSampler
from ..theory.series import Mode
from .pycbc_adapter import pycbc_binary, take_duration


def time_modes(given: dict[str, Any], merger: bool) -> dict[Mode, tuple[TimeSeries, TimeSeries]]:
    """The real and imaginary parts of `Waveform.modes`, at the samples of `get_td_waveform`."""
    duration = take_duration(given)
    binary, delta_t = pycbc_binary(given, merger), positive(given, "delta_t")
    sampler = TimeSampler(binary, start_or_zero(given, duration), delta_t, duration)
    _require_room(binary.modes, sampler.count, DomainError)

    def series(samples: np.ndarray, sign: int) -> TimeSeries:
        return TimeSeries(sign * samples, delta_t, np.float64(sampler.start), copy=False)

    pairs = {}
    for ell, m in binary.modes:
        mode, parity = sampler.mode((ell, m)), (-1) ** ell  # h_l,-m is (-1)^l conj(h_lm)
        pairs[ell, m] = series(mode.real, 1), series(mode.imag, 1)
        pairs[ell, -m] = series(mode.real, parity), series(mode.imag, -parity)
    return pairs


def frequency_modes(
    given: dict[str, Any], merger: bool
) -> dict[Mode, tuple[FrequencySeries, FrequencySeries]]:
    """The Fourier transforms of the pairs of `time_modes`, on the grid of `get_fd_waveform`."""
    binary, delta_f = pycbc_binary(given, merger), positive(given, "delta_f")
    f_lower, f_final = positive(given, "f_lower"), frequency_or_zero(given, "f_final")
    _, first, size = checked_grid(binary, f_lower, f_final, delta_f)
    _require_room(binary.modes, size, ValueError if f_final else DomainError)

    # Each is the transform of conj(h_lm) for m > 0. That of h_lm is zero at positive frequencies.
    spectra = {mode: np.zeros(size, complex) for mode in binary.modes}
    if first < size:
        modes = computed_modes(binary.modes, binary.ending)
        outputs = tuple(spectra[mode][first:] if mode in spectra else None for mode in modes)
        points = np.arange(first, size) * delta_f
        fill_one(binary.with_f_ref(f_lower), 0, 0, points, Product.MODES, outputs)

    def series(spectrum: np.ndarray, factor: complex) -> FrequencySeries:
        return FrequencySeries(factor * spectrum, delta_f, np.float64(-1 / delta_f), copy=False)

    pairs = {}
    for ell, m in binary.modes:
        spectrum, parity = spectra.pop((ell, m)), (-1) ** ell
        pairs[ell, m] = series(spectrum, 0.5), series(spectrum, 0.5j)
        pairs[ell, -m] = series(spectrum, 0.5 * parity), series(spectrum, -0.5j * parity)
    return pairs


def _require_room(modes: tuple[Mode, ...], length: int, kind: type[ValueError]) -> None:
    """pycbc wants every mode at once, so the limit on samples holds for all of them together."""
    count = 2 * len(modes)
    require_size(
        count * length, f"{count} modes (choose fewer with mode_array) of this length", kind
    )
