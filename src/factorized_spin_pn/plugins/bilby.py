"""Provide frequency-domain source models for bilby."""

import re
from collections.abc import Collection
from math import cos, sin
from typing import Any

import numpy as np
from pycbc.waveform import NoWaveformError

from ..errors import DomainError, invalid, warn_once
from ..inputs.keywords import PN_ORDER, lack, pycbc_name
from ..inputs.matter import tides_in_range
from ..inputs.parameters import checked_binary, frequency_or_zero, positive
from ..inputs.rounding import ROUNDING, in_range
from ..inputs.units import number, strip
from ..inputs.unsupported import refuse_if_lacked
from ..parameter_table import DEVIATIONS
from ..sampling.binary import Binary
from ..sampling.frequency_domain import at_frequencies
from .pycbc_entry import APPROXIMANT, IMR

__all__ = [
    "binary_black_hole",
    "binary_neutron_star",
    "binary_with_deviations",
    "convert_with_deviations",
]

_DEFAULTS = {
    "catch_waveform_errors": True,
    **dict.fromkeys(["reference_frequency", "minimum_frequency", "maximum_frequency"]),
    **dict.fromkeys(["mode_array", "ell_max", "model", "resummation", "kerr_spin"]),
}
_TIDES = ("lambda_1", "lambda_2")
_QUADRUPOLES = ("dquad_mon1", "dquad_mon2")
_DEVIATIONS = {re.sub(r"^dchi(?=\d)", "dchi_", name): name for name in DEVIATIONS}
"""bilby_tgr's name for each, and ours."""
_FROM_LIKELIHOODS = ("frequencies", "frequency_bin_edges", "fiducial")
_FROM_ROQ = ("frequency_nodes", "linear_indices", "quadratic_indices")
_FIXED: dict[str, tuple[tuple[Any, ...], str]] = {
    "waveform_approximant": ((APPROXIMANT, IMR), "this source model makes no other"),
    "pn_amplitude_order": ((0, -1), PN_ORDER.reason),
    **dict.fromkeys(_TIDES, ((0,), "tides are parameters of binary_neutron_star")),
}
_GRID_MINIMUM = 20.0
_RECORDED_REFERENCE = 50.0  # what bilby writes into a posterior if none was given


def binary_black_hole(
    frequency_array: np.ndarray,
    mass_1: float,
    mass_2: float,
    luminosity_distance: float,
    a_1: float,
    tilt_1: float,
    a_2: float,
    tilt_2: float,
    theta_jn: float,
    phase: float,
    **waveform_arguments: Any,
) -> dict[str, np.ndarray] | None:
    """This is the ``frequency_domain_source_model`` of a BBH, for bilby's ``WaveformGenerator``.

    It works with the standard, the relative-binning and the multibanded likelihood.

    Parameters
    ----------
    frequency_array : numpy.ndarray
        The generator's grid in hertz. A likelihood may ask for its own frequencies instead.
    mass_1, mass_2 : float
        The masses in the detector frame, in solar masses.
    luminosity_distance : float
        The distance in megaparsecs.
    a_1, tilt_1, a_2, tilt_2 : float
        The magnitude of each dimensionless spin, and its tilt, which must be 0 or pi. bilby's
        default conversion makes them from ``chi_1`` and ``chi_2``.
    theta_jn, phase : float
        pycbc's ``inclination`` and ``coa_phase``, in radians.
    **waveform_arguments
        ``waveform_approximant``
            ``"FactorizedSpinPN"``, the default, is the inspiral. ``"FactorizedSpinIMR"`` adds the
            merger and ringdown.
        ``reference_frequency``
            The frequency at which ``phase`` is defined. By default, or if it is 0, it is
            ``minimum_frequency``, or without that 20 Hz. bilby's usual 50 Hz lies beyond the end
            of a heavy BBH's inspiral.
        ``minimum_frequency``, ``maximum_frequency``
            The band, outside which the result is zero. By default it starts at 20 Hz on the
            generator's grid, and includes all of a likelihood's own frequencies.
        ``mode_array``, ``ell_max``, ``model``, ``resummation``, ``kerr_spin``
            The options of `factorized_spin_pn.waveform`.
        ``dchi_3``, ``domega220`` and the like
            Fixed deviations from general relativity. To sample one, use `binary_with_deviations`:
            bilby does not pass it to this model.
        ``catch_waveform_errors``
            Whether to return None, and not raise an error, for a binary that cannot be made. It is
            true by default.

    Returns
    -------
    dict or None
        The spectra ``"plus"`` and ``"cross"`` in seconds, with t = 0 at the end of the inspiral
        or the peak of the merger. The result is None, which bilby reads as zero likelihood, if
        the signal ends below the band, if an inspiral ends below the reference frequency, or if
        the binary lies outside the model's domain.

    Raises
    ------
    ValueError
        For an unphysical value, a tilted spin, or an option that the model does not have.

    Warns
    -----
    UserWarning
        If ``waveform_approximant`` or ``reference_frequency`` is left out, since bilby would
        record its own default in the posterior. There is also one warning for the first binary
        outside the domain, and one for a mass ratio beyond 20 with no ``model`` chosen.
    """
    _refuse_unsupported(waveform_arguments, _DEFAULTS)
    return _polarizations(frequency_array, locals(), waveform_arguments)


def binary_neutron_star(
    frequency_array: np.ndarray,
    mass_1: float,
    mass_2: float,
    luminosity_distance: float,
    a_1: float,
    tilt_1: float,
    a_2: float,
    tilt_2: float,
    theta_jn: float,
    phase: float,
    lambda_1: float,
    lambda_2: float,
    **waveform_arguments: Any,
) -> dict[str, np.ndarray] | None:
    """This is the source model of a BNS or an NSBH. It adds tides to `binary_black_hole`.

    Parameters
    ----------
    lambda_1, lambda_2 : float
        The dimensionless tidal deformabilities, from 0 for a black hole to 1e6. bilby's
        ``convert_to_lal_binary_neutron_star_parameters`` makes them from ``lambda_tilde``.
    **waveform_arguments
        The options of `binary_black_hole`, and also the spin-induced quadrupoles ``dquad_mon1``
        and ``dquad_mon2`` of `factorized_spin_pn.waveform`.
    """
    _refuse_unsupported(waveform_arguments, [*_DEFAULTS, *_QUADRUPOLES])
    return _polarizations(frequency_array, locals(), waveform_arguments)


def binary_with_deviations(
    frequency_array: np.ndarray,
    mass_1: float,
    mass_2: float,
    luminosity_distance: float,
    a_1: float,
    tilt_1: float,
    a_2: float,
    tilt_2: float,
    theta_jn: float,
    phase: float,
    lambda_1: float = 0.0,
    lambda_2: float = 0.0,
    dchi_minus2: float = 0.0,
    dchi_0: float = 0.0,
    dchi_1: float = 0.0,
    dchi_2: float = 0.0,
    dchi_3: float = 0.0,
    dchi_4: float = 0.0,
    dchi_5: float = 0.0,
    dchi_5l: float = 0.0,
    dchi_6: float = 0.0,
    dchi_6l: float = 0.0,
    dchi_7: float = 0.0,
    domega220: float = 0.0,
    dtau220: float = 0.0,
    domega210: float = 0.0,
    dtau210: float = 0.0,
    domega330: float = 0.0,
    dtau330: float = 0.0,
    domega320: float = 0.0,
    dtau320: float = 0.0,
    domega440: float = 0.0,
    dtau440: float = 0.0,
    domega430: float = 0.0,
    dtau430: float = 0.0,
    domega550: float = 0.0,
    dtau550: float = 0.0,
    **waveform_arguments: Any,
) -> dict[str, np.ndarray] | None:
    """This is the source model of a test of general relativity, for a BBH, a BNS or an NSBH.

    It adds the deviations of `factorized_spin_pn.waveform` to `binary_neutron_star`, under the
    names of bilby_tgr. bilby demands a value for every one, so give the generator
    `convert_with_deviations` as its ``parameter_conversion``.
    """
    _refuse_unsupported(waveform_arguments, [*_DEFAULTS, *_QUADRUPOLES])
    given = locals()
    deviations = {name: given[name] for name in _DEVIATIONS}
    return _polarizations(frequency_array, given, waveform_arguments | deviations)


def convert_with_deviations(parameters: dict[str, Any]) -> tuple[dict[str, Any], list[str]]:
    """Convert as bilby does for a BNS, and set the tides and deviations that are left out to zero.

    Raises
    ------
    ValueError
        For what bilby would silently drop: physics that we lack, such as ``dalpha_2``, a deviation
        under another name than bilby_tgr's, or one that the source model does not name.
    """
    from bilby.gw.conversion import convert_to_lal_binary_neutron_star_parameters

    for name, value in parameters.items():
        refuse_if_lacked(name, value)
        _refuse_respelt_deviation(name, value)
    zeros = dict.fromkeys(_DEVIATIONS, 0.0)
    converted, _ = convert_to_lal_binary_neutron_star_parameters(zeros | parameters)
    return _Converted(converted), [name for name in converted if name not in parameters]


class _Converted(dict[str, Any]):
    """bilby's generator pops from these each parameter that its source model does not name."""

    def pop(self, name: str, *default: Any) -> Any:
        if (name in _DEVIATIONS or name in _TIDES) and np.any(self.get(name)):
            raise invalid(name, self[name], "0, unless the source model is binary_with_deviations")
        return super().pop(name, *default)


def _refuse_respelt_deviation(name: str, value: Any) -> None:
    if name not in _DEVIATIONS and (ours := pycbc_name(name)) in DEVIATIONS:
        theirs = next(x for x in _DEVIATIONS if _DEVIATIONS[x] == ours)
        raise invalid(name, value, f"given as {theirs} in bilby")


def _polarizations(
    grid: np.ndarray, parameters: dict[str, Any], arguments: dict[str, Any]
) -> dict[str, np.ndarray] | None:
    given = _DEFAULTS | {_DEVIATIONS.get(name, name): value for name, value in arguments.items()}
    try:
        given |= _source(parameters)
        plus, cross = at_frequencies(_binary(given, arguments), *_sampling(grid, given))
    except (NoWaveformError, DomainError) as error:
        if not given["catch_waveform_errors"]:
            raise
        if isinstance(error, DomainError):  # unlike an empty band, this cuts the prior
            name = str(error).partition(" = ")[0]
            warn_once(f"{error}. Such binaries get zero likelihood.", topic=f"domain of {name}")
        return None
    return {"plus": plus, "cross": cross}


def _binary(given: dict[str, Any], arguments: dict[str, Any]) -> Binary:
    given["f_ref"] = (
        frequency_or_zero(given, "reference_frequency")
        or frequency_or_zero(given, "minimum_frequency")
        or _GRID_MINIMUM
    )
    binary = checked_binary(given, merger=given.get("waveform_approximant") == IMR)
    if "reference_frequency" not in arguments and binary.f_ref != _RECORDED_REFERENCE:
        _warn_of_unset("reference_frequency", binary.f_ref, f"{_RECORDED_REFERENCE:g} Hz")
    if "waveform_approximant" not in arguments:
        _warn_of_unset("waveform_approximant", APPROXIMANT, "one of LAL's models")
    return binary


def _warn_of_unset(name: str, used: object, recorded: str) -> None:
    warn_once(
        f"{name} is not set, so it is {used!r}, but bilby will record {recorded} in a posterior, "
        "from which the waveform then cannot be rebuilt. Set it in waveform_arguments."
    )


def _refuse_unsupported(arguments: dict[str, Any], options: Collection[str]) -> None:
    for name, value in arguments.items():
        if name in _FIXED:
            allowed, reason = _FIXED[name]
            if value is not None and value not in allowed:
                raise invalid(name, value, f"{' or '.join(map(repr, allowed))}: {reason}")
        elif name in options or name in _FROM_LIKELIHOODS or name in _DEVIATIONS:
            continue
        elif lack(name):
            refuse_if_lacked(name, value)
        elif name.startswith(_FROM_ROQ):
            raise ValueError(
                "bilby's ROQ likelihood is not supported, since no basis has been built for "
                "this model: use the relative-binning or the multibanded likelihood"
            )
        else:
            _refuse_respelt_deviation(name, value)
            raise invalid(name, value, "left out: the options are " + ", ".join(options))


def _source(given: dict[str, Any]) -> dict[str, float]:
    """Check the parameters under bilby's names, and return them under pycbc's."""
    source = {
        "mass1": positive(given, "mass_1"),
        "mass2": positive(given, "mass_2"),
        "distance": positive(given, "luminosity_distance"),
        "spin1z": _aligned_spin(1, given["a_1"], given["tilt_1"]),
        "spin2z": _aligned_spin(2, given["a_2"], given["tilt_2"]),
        "inclination": number("theta_jn", given["theta_jn"]),
        "coa_phase": number("phase", given["phase"]),
    }
    if "lambda_1" in given:
        tides = number("lambda_1", given["lambda_1"]), number("lambda_2", given["lambda_2"])
        source["lambda1"], source["lambda2"] = tides_in_range(_TIDES, *tides)
    return source


def _aligned_spin(body: int, size: float, tilt: float) -> float:
    size = in_range(f"a_{body}", number(f"a_{body}", size), -1, 1)
    if not size:
        return 0.0  # for which bilby's tilt may be NaN
    tilt = number(f"tilt_{body}", tilt)
    if abs(size * sin(tilt)) > ROUNDING:
        allowed = f"0 or pi: the spins are aligned with the orbit, so sample chi_{body}"
        raise invalid(f"tilt_{body}", tilt, allowed)
    return size * round(cos(tilt))


def _sampling(grid: np.ndarray, given: dict[str, Any]) -> tuple[np.ndarray, float, float]:
    """Return the frequencies that are wanted and the band's edges, where zero means no edge.

    Multibanding sets ``frequencies``. Relative binning sets ``frequency_bin_edges``, and sets
    ``fiducial`` while it wants the whole grid.
    """
    points = given.get("frequency_bin_edges", given.get("frequencies"))
    lowest = frequency_or_zero(given, "minimum_frequency")
    highest = frequency_or_zero(given, "maximum_frequency")
    if points is None or given.get("fiducial"):
        points = grid
        if given["minimum_frequency"] is None:
            lowest = _GRID_MINIMUM
    if 0 < highest <= lowest:
        raise invalid("maximum_frequency", highest, f"above minimum_frequency = {lowest}")
    return np.asarray(strip("frequencies", points)), lowest, highest
