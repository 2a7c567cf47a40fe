"""Make time-domain waveforms with units."""

from collections.abc import Mapping
from functools import cached_property
from math import inf
from typing import Any

import astropy.units as u
import numpy as np

from ..inputs.parameters import checked_binary, duration_or_inf, positive, start_or_zero
from ..inputs.spellings import flag
from ..inputs.units import require_units
from ..sampling.binary import Binary
from ..sampling.time_domain import TimeSampler
from ..theory.series import Mode
from .lazy_modes import LazyModes


class Waveform:
    """This is a signal in the time domain, as `waveform` returns it.

    Attributes
    ----------
    plus, cross : Quantity
        The two polarizations of the strain.
    modes : Mapping[tuple[int, int], Quantity]
        The complex modes h_lm at the given distance, for both signs of m. Each is computed when
        you read it. Their sum over the spin-weighted spherical harmonics at (inclination,
        pi/2 - coa_phase) is ``plus - 1j * cross``, if ``long_asc_nodes`` is zero.
    """

    def __init__(
        self, binary: Binary, f_lower: float, delta_t: float, duration: float = inf
    ) -> None:
        self._request = binary, f_lower, delta_t, duration
        sampler = TimeSampler(*self._request)
        self._delta_t, self._f_lower = delta_t, sampler.f_lower
        self._steps = -sampler.before, sampler.count - sampler.before
        plus, cross = sampler.polarizations()
        self.plus, self.cross = plus << u.one, cross << u.one
        self.modes: Mapping[Mode, u.Quantity] = _Modes(*self._request)

    @cached_property
    def times(self) -> u.Quantity:
        """These are the sample times, in seconds from the inspiral's end or the merger's peak."""
        return np.arange(*self._steps) * self._delta_t << u.s

    @cached_property
    def frequency(self) -> u.Quantity:
        """This is twice the orbital frequency at each sample, in hertz.

        With a merger, it continues smoothly into the frequency of the (2, 2) ringdown.
        """
        return TimeSampler(*self._request).frequency() << u.Hz

    def __repr__(self) -> str:
        binary, f_lower = self._request[0], self._f_lower
        masses = f"{binary.mass1:g} + {binary.mass2:g} solar masses"
        return f"<Waveform of {masses} from {f_lower:g} Hz, {len(self.plus)} samples>"


class _Modes(LazyModes):
    def __init__(self, binary: Binary, f_lower: float, delta_t: float, duration: float) -> None:
        self._request = binary, f_lower, delta_t, duration
        self._keys = [(ell, sign * m) for ell, m in binary.modes for sign in (1, -1)]

    def __getitem__(self, key: Mode) -> u.Quantity:
        if key not in self:
            raise KeyError(self._why_missing(key, self._request[0].merger))
        ell, m = key
        mode = TimeSampler(*self._request).mode((ell, abs(m)))
        return (mode if m > 0 else (-1) ** ell * mode.conj()) << u.one


def waveform(
    *,
    mass1: u.Quantity,
    mass2: u.Quantity,
    delta_t: u.Quantity,
    f_lower: u.Quantity | None = None,
    spin1z: float = 0.0,
    spin2z: float = 0.0,
    lambda1: float | None = None,
    lambda2: float | None = None,
    dquad_mon1: float | None = None,
    dquad_mon2: float | None = None,
    distance: u.Quantity = 1 * u.Mpc,
    inclination: u.Quantity = 0 * u.rad,
    coa_phase: u.Quantity = 0 * u.rad,
    long_asc_nodes: u.Quantity = 0 * u.rad,
    f_ref: u.Quantity | None = None,
    merger: bool = False,
    mode_array: Any = None,
    ell_max: int | None = None,
    model: str | None = None,
    resummation: str | None = None,
    kerr_spin: str | None = None,
    taper: str | None = None,
    duration: u.Quantity | None = None,
    dchi_minus2: float | None = None,
    dchi0: float | None = None,
    dchi1: float | None = None,
    dchi2: float | None = None,
    dchi3: float | None = None,
    dchi4: float | None = None,
    dchi5: float | None = None,
    dchi5l: float | None = None,
    dchi6: float | None = None,
    dchi6l: float | None = None,
    dchi7: float | None = None,
    domega220: float | None = None,
    dtau220: float | None = None,
    domega210: float | None = None,
    dtau210: float | None = None,
    domega330: float | None = None,
    dtau330: float | None = None,
    domega320: float | None = None,
    dtau320: float | None = None,
    domega440: float | None = None,
    dtau440: float | None = None,
    domega430: float | None = None,
    dtau430: float | None = None,
    domega550: float | None = None,
    dtau550: float | None = None,
) -> Waveform:
    """Make the waveform of a BBH, BNS, NSBH or EMRI with aligned spins, in the time domain.

    The signal starts at ``f_lower``, or a ``duration`` before t = 0. It stops at the end of the
    inspiral, unless you ask for the ``merger``.

    Parameters
    ----------
    mass1, mass2 : Quantity
        The masses in the detector frame, in either order. Their sum may be from 0.01 to 1e10 solar
        masses. Their ratio may be up to 1e6, or 1000 with the merger.
    delta_t : Quantity
        The time between samples. Each mode fades out as it reaches the Nyquist frequency, so
        sample an NSBH at 16384 Hz. At 4096 Hz its ringdown often fades out there, which looks like
        tidal disruption.
    f_lower : Quantity, optional
        The frequency at the start, which is twice the orbital frequency. You may leave it out if
        you give a ``duration``.
    spin1z, spin2z : float
        The dimensionless spins along the orbital angular momentum, from -1 to 1. With the model
        "teukolsky", the spin of the heavier body must be from -0.99 to 0.99.
    lambda1, lambda2 : float, optional
        The dimensionless tidal deformabilities, up to 1e6. The default, 0, is a black hole.
    dquad_mon1, dquad_mon2 : float, optional
        The spin-induced quadrupole of each body, minus the black hole's value of 1. It may be from
        -1 to 100. If it is left out or 0, a universal relation gives it from the body's tidal
        deformability. LAL's models use a slightly different relation.
    distance : Quantity
        The luminosity distance.
    inclination, coa_phase, long_asc_nodes : Quantity
        The observer's angles, as in pycbc. A bare number is in radians.
    f_ref : Quantity, optional
        The frequency at which the orbital phase is ``coa_phase``. By default it is the frequency
        at the start.
    merger : bool
        Whether to include the merger and ringdown, as FactorizedSpinIMR does. With them, t = 0 is
        the peak of the (2, 2) mode. Without them, it is the last sample. A BNS has no post-merger
        signal: it fades out after its peak.
    mode_array : optional
        The modes to sum, such as ``[(2, 2), (3, 3)]``. Each stands for both signs of m.
    ell_max : int, optional
        Without ``mode_array``, every mode up to this l is summed. The default is 5, and the most
        is 8. A merger has seven modes, and none beyond l = 5.
    model : {"calibrated", "pan2011", "teukolsky"}, optional
        The inspiral model. The default is "calibrated". "teukolsky" serves any mass ratio, and is
        needed beyond 20. "pan2011" is the model of Pan et al. (2011) as they published it, and has
        no tides.
    resummation : {"rho_f", "rho", "f"}, optional
        How the amplitudes of the modes are resummed. The default is "rho_f".
    kerr_spin : {"qS", "q0"}, optional
        Which spin of the binary enters the test-particle terms. The default is "qS".
    taper : {"start", "end", "startend"}, optional
        The ends of the signal at which to apply a smooth window. By default there is none.
    duration : Quantity, optional
        With ``f_lower``, only the samples within this time of the first are computed. They keep
        the t = 0 and the tapers of the whole signal. Without ``f_lower``, the signal starts this
        long before t = 0 and runs to its end.
    dchi_minus2, dchi0, dchi1, dchi2, dchi3, dchi4, dchi5, dchi5l, dchi6, dchi6l, dchi7 : float
        Deviations from general relativity in the post-Newtonian terms of the phase, as in
        TaylorF2. By default there are none.
    domega220, dtau220 : float, optional
        Fractional changes of the frequency and the damping time of the (2, 2) ringdown, from -0.8
        to 2 and from -0.8 to 4. Each mode of a merger has such a pair.

    Raises
    ------
    ValueError
        If a parameter is not allowed, or the result would have more than 2^29 samples.
    NoWaveformError
        If ``f_lower`` or ``f_ref`` lies beyond the end of the inspiral. With the merger, it is
        raised only if ``f_lower`` lies above the ringdown.

    Warns
    -----
    UserWarning
        Once, if the mass ratio is beyond 20 and you have chosen no ``model``.
    """
    given = dict(locals())
    require_units(given)
    binary = checked_binary(given, merger=flag("merger", merger))
    seconds = duration_or_inf(given, "duration")
    return Waveform(binary, start_or_zero(given, seconds), positive(given, "delta_t"), seconds)
