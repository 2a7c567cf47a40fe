"""One waveform at a time, beside LAL's fastest models."""

from collections.abc import Callable
from functools import partial
from importlib.util import find_spec
from typing import NamedTuple

import numpy as np
from scipy import fft
from scipy.constants import Julian_year
from scipy.optimize import brentq

from factorized_spin_pn.inputs.parameters import checked_binary
from factorized_spin_pn.sampling.evolution import Evolution

from ..tables import print_table
from .timing import (
    SOURCE,
    in_time,
    median_seconds,
    milliseconds,
    on_grid,
    on_sequence,
    ratio,
    through_bilby,
)

PN, IMR = "FactorizedSpinPN", "FactorizedSpinIMR"


class Peers(NamedTuple):
    """Those for the (2, 2) mode, and for the default modes. The fastest of each counts."""

    dominant: list[str]
    default: list[str]


IN_TIME = Peers(["SpinTaylorT4", "IMRPhenomT"], ["IMRPhenomTHM"])
IN_FREQUENCY = Peers(["TaylorF2", "IMRPhenomD", "IMRPhenomXAS"], ["IMRPhenomXHM"])
MERGER_IN_TIME = Peers(["IMRPhenomT"], ["IMRPhenomTHM"])
MERGER_IN_FREQUENCY = Peers(["IMRPhenomD", "IMRPhenomXAS"], ["IMRPhenomXHM"])
PHENOM_X = Peers(["IMRPhenomXAS"], ["IMRPhenomXHM"])
TIDAL_IN_TIME = Peers(["SpinTaylorT4"], [])
TIDAL_IN_FREQUENCY = Peers(["TaylorF2", "IMRPhenomXAS_NRTidalv3"], [])
TIDES = {"lambda1": 300.0, "lambda2": 700.0}
NSBH = {"spin2z": 0.0, "lambda2": 500.0}  # IMRPhenomNSBH's neutron star has no spin

Cases = dict[str, tuple[str, partial, Peers]]

INSPIRALS: Cases = {
    "TD, 36+29 M☉, 15 Hz, 4096 Hz": (PN, in_time(36.0, 29.0, 15.0, 4096), IN_TIME),
    "TD, 12+7 M☉, 20 Hz, 4096 Hz": (PN, in_time(12.0, 7.0, 20.0, 4096), IN_TIME),
    "TD, 1.5+1.3 M☉, 20 Hz, 8192 Hz": (PN, in_time(1.5, 1.3, 20.0, 8192), IN_TIME),
    "FD, 5+4 M☉, 1/64 Hz, to 400 Hz": (PN, on_grid(5.0, 4.0, 64, 400.0), IN_FREQUENCY),
    "FD, 1.5+1.3 M☉, 1/256 Hz, to 1024 Hz": (PN, on_grid(1.5, 1.3, 256, 1024.0), IN_FREQUENCY),
}
NEUTRON_STARS: Cases = {
    "TD, BNS inspiral, 8192 Hz": (
        PN,
        partial(in_time(1.5, 1.3, 20.0, 8192), **TIDES),
        TIDAL_IN_TIME,
    ),
    "FD, BNS inspiral, 1/256 Hz, to 1024 Hz": (
        PN,
        partial(on_grid(1.5, 1.3, 256, 1024.0), **TIDES),
        TIDAL_IN_FREQUENCY,
    ),
    "FD, NSBH, 1/64 Hz, to 2048 Hz": (
        IMR,
        partial(on_grid(6.3, 1.5, 64, 2048.0), **NSBH),
        Peers(["IMRPhenomNSBH"], []),
    ),
    "FD, BNS, 1/256 Hz, to 1024 Hz": (
        IMR,
        partial(on_grid(1.5, 1.3, 256, 1024.0), **TIDES),
        Peers(["IMRPhenomXAS_NRTidalv3"], []),
    ),
}
MERGERS: Cases = {
    "TD, 36+29 M☉, 15 Hz, 4096 Hz": (IMR, in_time(36.0, 29.0, 15.0, 4096), MERGER_IN_TIME),
    "TD, 12+7 M☉, 20 Hz, 4096 Hz": (IMR, in_time(12.0, 7.0, 20.0, 4096), MERGER_IN_TIME),
    "FD, 36+29 M☉, 1/4 Hz, to 1024 Hz": (
        IMR,
        on_grid(36.0, 29.0, 4, 1024.0),
        MERGER_IN_FREQUENCY,
    ),
    "FD, 12+7 M☉, 1/16 Hz, to 2048 Hz": (
        IMR,
        on_grid(12.0, 7.0, 16, 2048.0),
        MERGER_IN_FREQUENCY,
    ),
}
SHORT: Cases = {
    "inspiral, 5+4 M☉, to 400 Hz": (PN, on_sequence(5.0, 4.0, 400), PHENOM_X),
    "inspiral, 1.5+1.3 M☉, to 1024 Hz": (PN, on_sequence(1.5, 1.3, 1024), PHENOM_X),
    "merger, 36+29 M☉, to 1024 Hz": (IMR, on_sequence(36.0, 29.0, 1024), PHENOM_X),
    "merger, 12+7 M☉, to 2048 Hz": (IMR, on_sequence(12.0, 7.0, 2048), PHENOM_X),
}
if find_spec("bilby"):
    SHORT["the same through bilby"] = IMR, through_bilby(12.0, 7.0, 2048), PHENOM_X


def print_cases(cases: Cases, seconds: float, between: Callable[[], object] = lambda: None) -> None:
    def cells(ours: str, call: partial, modes: list | None, names: list[str]) -> list[str]:
        calls = [partial(call, approximant=ours, mode_array=modes)]
        calls += [partial(call, approximant=name) for name in names]
        own, *others = median_seconds(calls, seconds, between)
        if not names:
            return [milliseconds(own), ""]
        best, name = min(zip(others, names, strict=True))
        return [milliseconds(own), f"{ratio(best, own)} {name}"]

    print_table(
        ["case", "(2,2)", "ratio", "default", "ratio"],
        (
            [label, *cells(ours, call, [(2, 2)], dominant), *cells(ours, call, None, default)]
            for label, (ours, call, (dominant, default)) in cases.items()
        ),
    )


def print_after_fft(seconds: float) -> None:
    """A search runs an FFT between two templates, which empties the caches."""
    series = np.random.default_rng(0).normal(size=2**18).astype(complex)
    print_cases(dict(list(SHORT.items())[:3:2]), 2 * seconds, lambda: fft.fft(series))


def print_teukolsky(seconds: float) -> None:
    binary = Evolution(checked_binary(SOURCE | {"mass1": 1e6, "mass2": 10.0, "spin1z": 0.9}))
    f_lower = brentq(lambda f: binary.time_before(f) - Julian_year, 1e-3, binary.f_end)
    year = partial(in_time(1e6, 10.0, f_lower, 0.1), spin1z=0.9)
    calls = {
        "a year of 10⁶+10 M☉, spin 0.9, every 10 s": year,
        "300 frequencies, 5+4 M☉": on_sequence(5.0, 4.0, 400),
    }

    def cells(call: partial) -> list[str]:
        models = [partial(call, approximant=PN, fspn_model=x) for x in ("calibrated", "teukolsky")]
        default, exact = median_seconds(models, seconds)
        return [milliseconds(default), milliseconds(exact)]

    header = ["case", "`calibrated`", "`teukolsky`"]
    print_table(header, ([label, *cells(call)] for label, call in calls.items()))
