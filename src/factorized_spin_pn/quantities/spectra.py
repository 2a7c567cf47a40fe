"""Make frequency-domain waveforms with units, for one binary or for arrays of them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import KW_ONLY, InitVar, dataclass
from functools import partial
from typing import Any, ClassVar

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
from ..sampling.threads import thread_count
from ..theory.series import Mode
from .parts import Harmonic, Harmonics, Modes, Parts


@dataclass(frozen=True, eq=False)
class Spectrum:
    """This is a signal in the frequency domain, as `spectrum` returns it.

    Attributes
    ----------
    frequencies : Quantity
        The frequencies that were asked for, in hertz.
    plus, cross : Quantity
        The Fourier transforms of the two polarizations, in seconds. Their shape is that of the
        binaries, followed by that of the frequencies.
    empty : numpy.ndarray of bool
        True for each binary that has nothing in band, and whose spectrum is therefore zero.
    """

    frequencies: u.Quantity
    plus: u.Quantity
    cross: u.Quantity
    empty: Any = np.False_
    _: KW_ONLY
    # Neither is a field. So `astuple` gives the four arrays above, and `replace` does not carry
    # modes over to a spectrum whose polarizations they no longer sum to.
    _parts: InitVar[Parts | None] = None
    _stored_parts: ClassVar[Parts | None] = None

    def __post_init__(self, parts: Parts | None) -> None:
        object.__setattr__(self, "_stored_parts", parts)  # as a frozen dataclass requires

    @property
    def modes(self) -> Mapping[Mode, u.Quantity]:
        """These are the Fourier transforms of `Waveform.modes` with m < 0, in seconds.

        The modes with m > 0 lie at negative frequencies, so they are not listed. The sum over the
        spin-weighted spherical harmonics at (inclination, pi/2 - coa_phase) is ``plus - 1j *
        cross``, if ``long_asc_nodes`` is zero. The modes are computed when you first read one, and
        every read returns a new array.
        """
        return Modes(self._required_parts())

    @property
    def harmonics(self) -> Mapping[int, Harmonic]:
        """This maps each m > 0 to the `Harmonic` at m times the orbital frequency."""
        parts = self._required_parts()
        return Harmonics({m: Harmonic(parts, m) for m in parts.harmonics})

    def _required_parts(self) -> Parts:
        if self._stored_parts is None:
            raise AttributeError(
                "only a Spectrum that `spectrum` returned has modes and harmonics. To "
                "differentiate one harmonic, give its modes to `derivatives` as mode_array"
            )
        return self._stored_parts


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
    dchi_minus2: ArrayLike | None = None,
    dchi0: ArrayLike | None = None,
    dchi1: ArrayLike | None = None,
    dchi2: ArrayLike | None = None,
    dchi3: ArrayLike | None = None,
    dchi4: ArrayLike | None = None,
    dchi5: ArrayLike | None = None,
    dchi5l: ArrayLike | None = None,
    dchi6: ArrayLike | None = None,
    dchi6l: ArrayLike | None = None,
    dchi7: ArrayLike | None = None,
    domega220: ArrayLike | None = None,
    dtau220: ArrayLike | None = None,
    domega210: ArrayLike | None = None,
    dtau210: ArrayLike | None = None,
    domega330: ArrayLike | None = None,
    dtau330: ArrayLike | None = None,
    domega320: ArrayLike | None = None,
    dtau320: ArrayLike | None = None,
    domega440: ArrayLike | None = None,
    dtau440: ArrayLike | None = None,
    domega430: ArrayLike | None = None,
    dtau430: ArrayLike | None = None,
    domega550: ArrayLike | None = None,
    dtau550: ArrayLike | None = None,
) -> Spectrum:
    """Make the waveform in the frequency domain, for one binary or for arrays of binaries.

    This is the Fourier transform of `waveform`, which describes the other parameters and the
    errors. Every number except ``frequencies``, ``ell_max`` and ``workers`` may be an array, and
    the arrays broadcast together. In an array, a binary with nothing in band raises no error: its
    spectrum is zero, and `Spectrum.empty` marks it. A binary that comes with several distances or
    angles is evolved only once.

    Parameters
    ----------
    frequencies : Quantity
        Any array of frequencies, in any order. The spectrum is zero at 0 Hz, and above the end of
        the signal.
    f_lower, f_final : Quantity, optional
        The edges of a band, outside which the spectrum is set to zero.
    f_ref : Quantity, optional
        The frequency at which the orbital phase is ``coa_phase``. By default it is ``f_lower``, or
        without that the lowest positive frequency.
    workers : int, optional
        The number of threads that share the binaries. The default is one, and -1 uses every core.
    """
    given = dict(locals())
    require_units(given)
    points = np.array(strip("frequencies", frequencies))
    merger, threads = flag("merger", merger), thread_count(workers)
    if has_arrays(given):
        return _many_spectra(Binaries(given, merger), points, threads)
    band = frequency_or_zero(given, "f_lower"), frequency_or_zero(given, "f_final")
    binary = checked_binary(given, merger=merger)
    plus, cross = at_frequencies(binary, points, *band)
    empty = np.logical_not(plus.any() or cross.any())
    return _with_parts(points, plus, cross, empty, Parts.of_one(binary, *band, points))


def _many_spectra(binaries: Binaries, frequencies: np.ndarray, threads: int) -> Spectrum:
    request = f"{binaries.count} binaries at {frequencies.size} frequencies"
    require_size(binaries.count * max(frequencies.size, 1), request)
    points, lowest, _, _ = checked_frequencies(frequencies, 0, 0)
    binaries.check(lowest)
    fill = partial(many.fill, binaries.rows, binaries.count, lowest, threads, points)
    plus, cross = np.zeros((2, *binaries.shape, *points.shape), complex)
    with binaries.naming_the_stalled(lowest):
        empty = fill(many.Product.WHOLE, (plus, cross)).reshape(binaries.shape)
    binaries.detach()
    parts = Parts(fill, binaries.choices, binaries.shape, points)
    return _with_parts(points, plus, cross, empty, parts)


def _with_parts(
    points: np.ndarray, plus: np.ndarray, cross: np.ndarray, empty: Any, parts: Parts
) -> Spectrum:
    frequencies = points.astype(float) << u.Hz  # a copy, since the parts read the points later
    return Spectrum(frequencies, plus << u.s, cross << u.s, empty, _parts=parts)
