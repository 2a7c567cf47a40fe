"""Time series, with units."""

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
    """A signal in the time domain, as `waveform` returns it.

    Attributes
    ----------
    plus, cross : Quantity
        The two polarizations of the strain.
    modes : Mapping[tuple[int, int], Quantity]
        The complex modes at the given distance, for both signs of m, each computed when it is
        asked for. Their plain sum over spin-weighted harmonics at (inclination, pi/2 - coa_phase)
        is ``plus - 1j * cross``, if ``long_asc_nodes`` is zero.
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
        """The time of each sample, in seconds from the inspiral's end or the merger's peak."""
        return np.arange(*self._steps) * self._delta_t << u.s

    @cached_property
    def frequency(self) -> u.Quantity:
        """Twice the orbital frequency at each sample, in hertz. It goes on into a ringdown's."""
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
) -> Waveform:
    """The strain of a binary from ``f_lower``, to the inspiral's end or through the ringdown.

    Parameters
    ----------
    mass1, mass2 : Quantity
        Redshifted masses, in either order. The ratio goes to 1e6, and the sum from 0.01 to 1e10
        solar masses.
    f_lower : Quantity
        Twice the orbital frequency at the start.
    delta_t : Quantity
        The time between samples.
    spin1z, spin2z : float
        Dimensionless spins along the orbital angular momentum, from -1 to 1.
    lambda1, lambda2 : float, optional
        Dimensionless tidal deformabilities, from 0 (a black hole, the default) to 1e6, or to 1e4
        with a merger.
    dquad_mon1, dquad_mon2 : float, optional
        Spin-induced quadrupoles over a black hole's, less 1: from -1 to 100. One that is unset or
        0 follows from the body's deformability. LAL's models use a slightly different relation.
    distance : Quantity
        The luminosity distance.
    inclination, coa_phase, long_asc_nodes : Quantity
        The observer's angles, as in pycbc. A bare number is in radians.
    f_ref : Quantity, optional
        Where the orbital phase is ``coa_phase``. By default ``f_lower``.
    merger : bool
        Go on through merger and ringdown, as FactorizedSpinIMR does. t = 0 is then the peak of the
        (2, 2) mode, and not the last sample. It takes mass ratios to 1000, stars and every model.
        Two stars fade as they merge: their post-merger signal is left out.
    mode_array : optional
        The modes to sum, such as ``[(2, 2), (3, 3)]``. Each stands for both signs of m.
    ell_max : int, optional
        Without ``mode_array``, sum every mode through this l: 5 by default, and at most 8.
    model : {"calibrated", "pan2011", "teukolsky"}, optional
        Later and fitted terms (the default), the paper's model, or one for extreme mass ratios.
    resummation : {"rho_f", "rho", "f"}, optional
        How the residual amplitudes are summed. By default the first.
    kerr_spin : {"qS", "q0"}, optional
        The spin given to the test-particle terms. By default the first.
    taper : {"start", "end", "startend"}, optional
        The ends at which to apply a smooth window. By default neither.
    duration : Quantity, optional
        Keep only the samples that lie within this time from the first. They are those of the whole
        signal, with its t = 0 and its tapers, but only they are computed.

    Raises
    ------
    ValueError
        If a parameter is not allowed, or the result would have more than 2^29 samples.
    NoWaveformError
        If ``f_lower`` or ``f_ref`` lies beyond the end of the inspiral. With a merger, only if
        ``f_lower`` lies above the ringdown.
    """
    given = dict(locals())
    require_units(given)
    binary = checked_binary(given, merger=flag("merger", merger))
    seconds = duration_or_inf(given, "duration")
    return Waveform(binary, start_or_zero(given, seconds), positive(given, "delta_t"), seconds)
