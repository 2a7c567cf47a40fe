"""Translate between pycbc's keywords and arrays and ours."""

import warnings
from math import inf
from typing import Any

import numpy as np
from pycbc.types import Array, FrequencySeries, TimeSeries

from ..inputs.parameters import (
    checked_binary,
    duration_or_inf,
    frequency_or_zero,
    positive,
    start_or_zero,
)
from ..inputs.units import strip
from ..inputs.unsupported import DURATION, PREFIX, refuse_unsupported
from ..sampling import estimates, frequency_domain
from ..sampling.binary import Binary
from ..sampling.time_domain import TimeSampler

_EARLIEST_GPS = -(2**31)  # seconds; pycbc's own epoch is a double, which has no such limit


def time_series(given: dict[str, Any], merger: bool) -> tuple[TimeSeries, TimeSeries]:
    """Return h+ and hx, with t = 0 at the end of an inspiral or the peak of a merger."""
    duration = take_duration(given)
    binary, delta_t = pycbc_binary(given, merger), positive(given, "delta_t")
    sampler = TimeSampler(binary, start_or_zero(given, duration), delta_t, duration)
    if sampler.start <= _EARLIEST_GPS:
        warnings.warn(
            f"the series starts at {sampler.start:.4g} s, before LAL's earliest GPS time of "
            "-2^31 s: set its start_time before LAL projects, tapers or injects it",
            stacklevel=4,
        )
    epoch = np.float64(sampler.start)
    plus, cross = sampler.polarizations()
    return TimeSeries(plus, delta_t, epoch, copy=False), TimeSeries(
        cross, delta_t, epoch, copy=False
    )


def frequency_series(
    given: dict[str, Any], merger: bool
) -> tuple[FrequencySeries, FrequencySeries]:
    """Return the spectra from 0 Hz. Their epoch is a whole period back, which keeps their phase."""
    binary, delta_f = pycbc_binary(given, merger), positive(given, "delta_f")
    band = positive(given, "f_lower"), frequency_or_zero(given, "f_final")
    plus, cross = frequency_domain.on_grid(binary, *band, delta_f)
    epoch = np.float64(-1 / delta_f)
    return (
        FrequencySeries(plus, delta_f, epoch, copy=False),
        FrequencySeries(cross, delta_f, epoch, copy=False),
    )


def frequency_sequence(given: dict[str, Any], merger: bool) -> tuple[Array, Array]:
    """Return the spectra at ``sample_points``."""
    points = given["sample_points"]
    points = points.numpy() if isinstance(points, Array) else strip("frequencies", points)
    f_final = frequency_or_zero(given, "f_final")
    plus, cross = frequency_domain.at_frequencies(
        pycbc_binary(given, merger), np.asarray(points), 0, f_final
    )
    return Array(plus, copy=False), Array(cross, copy=False)


def length(given: dict[str, Any], merger: bool) -> float:
    """Return the duration of a template in seconds, whatever ``fspn_duration`` is.

    pycbc's transform of a time series asks for this with its ``delta_f``, and then moves
    ``f_lower``, and so the window. That is refused like any other spectrum.
    """
    if not given.get("delta_f"):
        take_duration(given)
    return estimates.template_duration(
        pycbc_binary(given, merger, estimate=True), positive(given, "f_lower")
    )


def end_frequency(given: dict[str, Any], merger: bool) -> float:
    """Return the highest frequency of the whole signal, in hertz."""
    take_duration(given)
    return estimates.end_frequency(pycbc_binary(given, merger, estimate=True))


def take_duration(given: dict[str, Any]) -> float:
    """Remove ``fspn_duration`` from the keywords, where it would be refused, and return it."""
    duration = duration_or_inf({DURATION: given.pop(DURATION, None)}, DURATION)
    if duration < inf:
        given.pop("duration", None)  # whoever knows our keyword needs no warning about that one
    return duration


def pycbc_binary(given: dict[str, Any], merger: bool, estimate: bool = False) -> Binary:
    """Return the binary that pycbc's keywords describe. An ``estimate`` never warns."""
    refuse_unsupported(given, estimate)
    return checked_binary(given, PREFIX, merger, estimate)
