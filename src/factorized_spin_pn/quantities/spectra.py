"""Spectra, with units, for one binary or for arrays of them."""

from dataclasses import dataclass
from typing import Any

import astropy.units as u
import numpy as np
from numpy.typing import ArrayLike

from ..inputs.arrays import Binaries, has_arrays
from ..inputs.parameters import checked_binary, frequency_or_zero
from ..inputs.spellings import flag
from ..inputs.units import require_units, strip
from ..sampling import many
from ..sampling.evolution import require_size
from ..sampling.frequency_domain import at_frequencies, checked_frequencies


@dataclass(frozen=True, eq=False)
class Spectrum:
    """A signal in the frequency domain, as `spectrum` returns it.

    Attributes
    ----------
    frequencies : Quantity
        In hertz.
    plus, cross : Quantity
        The Fourier transforms of the two polarizations, in seconds. Their shape is that of the
        binaries, followed by that of the frequencies.
    empty : numpy.ndarray of bool
        For each binary, whether it has nothing in band, so that its spectra are zero.
    """

    frequencies: u.Quantity
    plus: u.Quantity
    cross: u.Quantity
    empty: Any = np.False_


def spectrum(
    *,
    mass1: u.Quantity,
    mass2: u.Quantity,
    frequencies: u.Quantity,
    spin1z: ArrayLike = 0.0,
    spin2z: ArrayLike = 0.0,
    lambda1: ArrayLike | None = None,
    lambda2: ArrayLike | None = None,
    dquad_mon1: ArrayLike | None = None,
    dquad_mon2: ArrayLike | None = None,
    distance: u.Quantity = 1 * u.Mpc,
    inclination: u.Quantity = 0 * u.rad,
    coa_phase: u.Quantity = 0 * u.rad,
    long_asc_nodes: u.Quantity = 0 * u.rad,
    f_lower: u.Quantity | None = None,
    f_final: u.Quantity | None = None,
    f_ref: u.Quantity | None = None,
    merger: bool = False,
    mode_array: Any = None,
    ell_max: int | None = None,
    model: str | None = None,
    resummation: str | None = None,
    kerr_spin: str | None = None,
    workers: int | None = None,
) -> Spectrum:
    """The Fourier transform of `waveform`, for one binary or for arrays of them.

    The errors, and the parameters not listed here, are those of `waveform`. Every number but
    ``frequencies``, ``ell_max`` and ``workers`` may be an array, and they broadcast together. A
    binary with nothing in band then raises no error: it is flagged in `Spectrum.empty`.

    Parameters
    ----------
    frequencies : Quantity
        Any array of frequencies, in any order. The spectrum is zero at 0 Hz and beyond its end.
    f_lower, f_final : Quantity, optional
        A band outside which the spectrum is set to zero.
    f_ref : Quantity, optional
        By default ``f_lower``, or else the lowest positive frequency.
    workers : int, optional
        Threads that share the binaries; one by default. As in `scipy.fft`, -1 is one for each core.
    """
    given = dict(locals())
    require_units(given)
    points = np.array(strip("frequencies", frequencies))
    merger, threads = flag("merger", merger), many.thread_count(workers)
    if has_arrays(given):
        plus, cross, empty = _many_spectra(Binaries(given, merger), points, threads)
    else:
        band = frequency_or_zero(given, "f_lower"), frequency_or_zero(given, "f_final")
        plus, cross = at_frequencies(checked_binary(given, merger=merger), points, *band)
        empty = np.logical_not(plus.any() or cross.any())
    return Spectrum(points << u.Hz, plus << u.s, cross << u.s, empty)


def _many_spectra(binaries: Binaries, frequencies: np.ndarray, threads: int) -> tuple[Any, ...]:
    request = f"{binaries.count} binaries at {frequencies.size} frequencies"
    require_size(binaries.count * max(frequencies.size, 1), request)
    points, lowest, _, _ = checked_frequencies(frequencies, 0, 0)
    binaries.check(lowest)
    plus, cross, empty = many.spectra(binaries.rows, binaries.count, points, lowest, threads)
    shape = binaries.shape + points.shape
    return plus.reshape(shape), cross.reshape(shape), empty.reshape(binaries.shape)
