"""Provide the public call `compare`, which computes mismatches for one binary."""

import os
import warnings
from collections.abc import Iterable
from typing import Literal

import astropy.units as u
from pycbc.types import FrequencySeries

from ..files.noise import load_noise
from ..inputs.spellings import flag, is_unset
from ..inputs.units import number, require_units
from ..parameter_table import MATTER
from .result import Comparison
from .source import Source
from .study import Against, Study

__all__ = ["Comparison", "compare"]


def compare(
    *,
    mass1: u.Quantity,
    mass2: u.Quantity,
    against: Against,
    f_lower: u.Quantity,
    f_upper: u.Quantity | Literal["isco"] | None = None,
    spin1z: float = 0.0,
    spin2z: float = 0.0,
    lambda1: float | None = None,
    lambda2: float | None = None,
    dquad_mon1: float | None = None,
    dquad_mon2: float | None = None,
    inclination: u.Quantity = 0 * u.rad,
    coa_phase: u.Quantity = 0 * u.rad,
    mode_array: str | Iterable[tuple[int, int]] | None = None,
    psd: str | os.PathLike[str] | FrequencySeries | None = None,
    asd: str | os.PathLike[str] | None = None,
    approximant: str | None = None,
    model: str | None = None,
    resummation: str | None = None,
    kerr_spin: str | None = None,
    merger: bool = False,
    distance: u.Quantity | None = None,
    fit: str | Iterable[str] | None = None,
) -> dict[str, Comparison]:
    """Compute the mismatch of one approximant with others or with your own waveform.

    Parameters
    ----------
    mass1, mass2
        The masses in the detector frame.
    against
        One or more references. Each is the name of a time- or frequency-domain approximant, a
        pycbc series of h+, or the path of a saved series, of a file of ``fspn waveform`` or of a
        simulation in the LVK's format. A dict gives them names, as in ``{"mine": series}``.
    f_lower, f_upper
        The band. By default it stops where the first of the two signals ends, and at the
        Schwarzschild ISCO if neither model tells pycbc its end. With ``f_upper="isco"`` it stops
        there at the latest.
    spin1z, spin2z
        The dimensionless spins along the orbital angular momentum.
    lambda1, lambda2, dquad_mon1, dquad_mon2
        The tidal deformabilities and spin-induced quadrupoles, as in `waveform`. It is an error to
        compare with a model that would ignore one of them.
    inclination
        The default is face-on, where only the modes with m = 2 radiate.
    coa_phase
        The orbital phase of the models in ``against``. The match is maximised over the orbital
        phase of ``approximant``.
    mode_array
        The modes of both signals, as ``[(2, 2), (3, 3)]`` or ``"22 33"``, or ``"common"`` for
        those that each pair shares. It is an error to name one that a model lacks. By default each
        model uses its own.
    psd, asd
        The noise. ``psd`` is the name of a pycbc curve, a FrequencySeries or a file, and ``asd``
        is a file. The default is ``"aLIGOZeroDetHighPower"``.
    approximant
        The approximant to test. The default is FactorizedSpinPN, or with ``merger``
        FactorizedSpinIMR.
    model, resummation, kerr_spin
        The options of `waveform`. If both approximants are ours, the one in ``against`` keeps its
        defaults.
    merger
        Whether to compare the whole signals, through the ringdown if both models have one.
    distance
        The luminosity distance, for the SNR. A bare series is taken to be h+ at this distance.
    fit
        The parameters over which to maximise the match of our model, for the fitting factor and
        the bias: ``chirp_mass`` and ``mass_ratio`` (mass2 / mass1) or ``mass1`` and ``mass2``;
        ``spin1z`` and ``spin2z`` or ``chi_eff``; ``lambda1`` and ``lambda2``.

    Returns
    -------
    dict of str to Comparison
        A result for each reference in ``against``, in that order.

    Raises
    ------
    pycbc.waveform.NoWaveformError
        If a signal has nothing in the band.
    ValueError
        If a parameter is not allowed, an approximant fails, or a file holds another binary.

    Examples
    --------
    >>> results = compare(mass1=12 * u.Msun, mass2=7 * u.Msun, f_lower=20 * u.Hz,
    ...                   against=["TaylorF2", "IMRPhenomXAS"])
    >>> results["IMRPhenomXAS"].mismatch < 0.03
    True
    """
    binary = {"mass1": mass1, "mass2": mass2, "spin1z": spin1z, "spin2z": spin2z}
    binary |= {"inclination": inclination, "coa_phase": coa_phase}
    matter = dict(zip(MATTER, (lambda1, lambda2, dquad_mon1, dquad_mon2), strict=True))
    binary |= {name: value for name, value in matter.items() if not is_unset(value)}
    is_frequency = not isinstance(f_upper, str | None)
    require_units(binary | {"f_lower": f_lower, "f_upper": f_upper if is_frequency else None})
    require_units({"distance": distance})
    source = Source(**{name: number(name, value) for name, value in binary.items()})
    study = Study.checked(
        approximant,
        against,
        number("f_lower", f_lower),
        number("f_upper", f_upper) if is_frequency else f_upper,
        load_noise(psd, asd),
        mode_array,
        flag("merger", merger),
        None if distance is None else number("distance", distance),
        fit,
        model=model,
        resummation=resummation,
        kerr_spin=kerr_spin,
    )
    study.warn_if_inaccurate(source)
    results = {name: study.compare(source, peer) for name, peer in study.references.items()}
    for name, result in results.items():
        if result.converged is False:
            warnings.warn(f"the fit to {name} did not converge", stacklevel=2)
    return results
