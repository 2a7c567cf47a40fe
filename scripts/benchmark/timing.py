"""Calls through pycbc and bilby, and a fair way to time them."""

import time
from collections.abc import Callable, Sequence
from functools import partial

import numpy as np
from pycbc.types import Array
from pycbc.waveform import get_fd_waveform, get_fd_waveform_sequence, get_td_waveform

from factorized_spin_pn.plugins.bilby import binary_black_hole

SOURCE = {"spin1z": 0.3, "spin2z": -0.2, "inclination": 0.7}
_TURN = 2e-3  # seconds; short, so that a change in the machine's pace meets every call alike
_LEAST_ROUNDS = 5


def in_time(mass1: float, mass2: float, f_lower: float, rate: float) -> partial:
    band = {"f_lower": f_lower, "delta_t": 1 / rate}
    return partial(get_td_waveform, mass1=mass1, mass2=mass2, **SOURCE, **band)


def on_grid(mass1: float, mass2: float, seconds: float, f_final: float) -> partial:
    band = {"f_lower": 20.0, "delta_f": 1 / seconds, "f_final": f_final}
    return partial(get_fd_waveform, mass1=mass1, mass2=mass2, **SOURCE, **band)


def on_sequence(mass1: float, mass2: float, f_final: float) -> partial:
    band = {"sample_points": Array(np.geomspace(20, f_final, 300))}
    return partial(get_fd_waveform_sequence, mass1=mass1, mass2=mass2, **SOURCE, **band)


def through_bilby(mass1: float, mass2: float, f_final: float) -> partial:
    """A source model, as the multibanded likelihood calls it."""
    from bilby.gw.source import binary_black_hole_frequency_sequence

    theirs = partial(binary_black_hole_frequency_sequence, phi_12=0.0, phi_jl=0.0)
    points = np.geomspace(20, f_final, 300)
    fixed = {"a_1": SOURCE["spin1z"], "tilt_1": 0.0, "a_2": -SOURCE["spin2z"], "tilt_2": np.pi}
    fixed |= {"luminosity_distance": 1.0, "theta_jn": SOURCE["inclination"], "phase": 0.0}
    fixed |= {"frequencies": points, "reference_frequency": 20.0}

    def call(mass1: float, approximant: str, **modes: object) -> None:
        model = binary_black_hole if approximant.startswith("Factorized") else theirs
        model(points, mass1, mass2, waveform_approximant=approximant, **fixed, **modes)

    return partial(call, mass1=mass1)


def median_seconds(
    calls: Sequence[partial], seconds: float, between: Callable[[], object] = lambda: None
) -> list[float]:
    """The median time of each call, while they take turns for about ``seconds`` in all.

    Every call gets a new mass. ``between`` runs before each, off the clock.
    """
    random = np.random.default_rng(0)
    times: list[list[float]] = [[] for _ in calls]
    rounds, end = 0, time.perf_counter() + seconds
    while rounds < _LEAST_ROUNDS or time.perf_counter() < end:
        rounds += 1
        for call, record in zip(calls, times, strict=True):
            stop = time.perf_counter() + _TURN
            while True:
                mass1 = call.keywords["mass1"] * random.uniform(0.999, 1.001)
                between()
                start = time.perf_counter()
                call(mass1=mass1)
                record.append(time.perf_counter() - start)
                if time.perf_counter() > stop:
                    break
    return [float(np.median(record)) for record in times]


def milliseconds(seconds: float) -> str:
    return f"{seconds * 1e3:.3g}"


def ratio(theirs: float, ours: float) -> str:
    return f"**{theirs / ours:.3g}**"
