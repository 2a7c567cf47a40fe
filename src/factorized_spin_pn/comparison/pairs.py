"""Provide the public call `compare`, which computes mismatches for one binary."""

import os
from collections.abc import Iterable, Sequence
from typing import Literal

import astropy.units as u
from pycbc.types import FrequencySeries

from ..files.noise import load_noise
from ..inputs.matter import MATTER
from ..inputs.spellings import is_unset
from ..inputs.units import number, require_units
from ..plugins.pycbc_entry import APPROXIMANT
from .source import Source
from .study import Comparison, Study

__all__ = ["Comparison", "compare"]


def compare(
    *,
    mass1: u.Quantity,
    mass2: u.Quantity,
    against: str | Sequence[str],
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
    approximant: str = APPROXIMANT,
    model: str | None = None,
    resummation: str | None = None,
    kerr_spin: str | None = None,
) -> dict[str, Comparison]:
    """Compute the mismatch of one approximant with other pycbc approximants, for one binary.

    Parameters
    ----------
    mass1, mass2
        The masses in the detector frame.
    against
        The names of one or more time- or frequency-domain approximants to compare with.
    f_lower, f_upper
        The band. By default it stops where the first of the two signals ends, which is after the
        ringdown if FactorizedSpinIMR is compared with another IMR model. With ``f_upper="isco"``
        it stops at the Schwarzschild ISCO at the latest.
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
        The modes of both signals, as ``[(2, 2), (3, 3)]`` or ``"22 33"``. By default each model
        uses its own.
    psd, asd
        The noise. ``psd`` is the name of a pycbc curve, a FrequencySeries or a file, and ``asd``
        is a file. The default is ``"aLIGOZeroDetHighPower"``.
    approximant
        The approximant to test. The default is FactorizedSpinPN, which has no merger.
    model, resummation, kerr_spin
        The options of `waveform`. If both approximants are ours, the one in ``against`` keeps its
        defaults.

    Returns
    -------
    dict of str to Comparison
        A result for each name in ``against``, in that order.

    Raises
    ------
    pycbc.waveform.NoWaveformError
        If a signal has nothing in the band.
    ValueError
        If a parameter is not allowed, or an approximant fails.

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
    source = Source(**{name: number(name, value) for name, value in binary.items()})
    study = Study.checked(
        approximant,
        [against] if isinstance(against, str) else list(against),
        number("f_lower", f_lower),
        number("f_upper", f_upper) if is_frequency else f_upper,
        load_noise(psd, asd),
        mode_array,
        model=model,
        resummation=resummation,
        kerr_spin=kerr_spin,
    )
    study.warn_if_inaccurate(source)
    return {peer.name: study.compare(source, peer) for peer in study.peers}
