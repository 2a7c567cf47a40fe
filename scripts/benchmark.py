"""Time FactorizedSpinPN beside LAL's fastest models through pycbc, and measure its memory.

The models take turns in one process, with new masses on every call, and medians are compared.
Run it on an idle machine. The output is the Markdown of docs/speed.md.
"""

import argparse
import multiprocessing
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np
from pycbc.types import Array
from pycbc.waveform import get_fd_waveform, get_fd_waveform_sequence, get_td_waveform

from factorized_spin_pn._kernels import loops

OURS = "FactorizedSpinPN"
SOURCE = {"spin1z": 0.3, "spin2z": -0.2, "inclination": 0.7}
TIME_PEERS = (["SpinTaylorT4", "IMRPhenomT"], ["IMRPhenomTHM"])
FREQUENCY_PEERS = (["TaylorF2", "IMRPhenomD", "IMRPhenomXAS"], ["IMRPhenomXHM"])

Case = Callable[..., tuple]


def in_time(mass1: float, mass2: float, f_lower: float, rate: float) -> Case:
    return partial(get_td_waveform, mass1=mass1, mass2=mass2, f_lower=f_lower, delta_t=1 / rate)


def on_grid(mass1: float, mass2: float, seconds: float, f_final: float) -> Case:
    band = {"f_lower": 20.0, "delta_f": 1 / seconds, "f_final": f_final}
    return partial(get_fd_waveform, mass1=mass1, mass2=mass2, **band)


def on_sequence(mass1: float, mass2: float, f_final: float) -> Case:
    points = Array(np.geomspace(20, f_final, 300))
    return partial(get_fd_waveform_sequence, mass1=mass1, mass2=mass2, sample_points=points)


CASES = {
    "time, 36+29 M☉, 15 Hz, 4096 Hz": (in_time(36.0, 29.0, 15.0, 4096), TIME_PEERS),
    "time, 12+7 M☉, 20 Hz, 4096 Hz": (in_time(12.0, 7.0, 20.0, 4096), TIME_PEERS),
    "time, 1.5+1.3 M☉, 20 Hz, 8192 Hz": (in_time(1.5, 1.3, 20.0, 8192), TIME_PEERS),
    "spectrum, 5+4 M☉, 1/64 Hz, to 400 Hz": (on_grid(5.0, 4.0, 64, 400.0), FREQUENCY_PEERS),
    "spectrum, 1.5+1.3 M☉, 1/256 Hz, to 1024 Hz": (on_grid(1.5, 1.3, 256, 1024.0), FREQUENCY_PEERS),
    "300 frequencies, 5+4 M☉, to 400 Hz": (on_sequence(5.0, 4.0, 400), FREQUENCY_PEERS),
    "300 frequencies, 1.5+1.3 M☉, to 1024 Hz": (on_sequence(1.5, 1.3, 1024), FREQUENCY_PEERS),
}
# Each pair differs tenfold in length, and both are too long for any cache.
LONG_CASES = {
    "time, 1.5+1.3 M☉, 8192 Hz": (in_time(1.5, 1.3, 12.0, 8192), in_time(1.5, 1.3, 5.06, 8192)),
    "spectrum, 1.5+1.3 M☉": (on_grid(1.5, 1.3, 2560, 1024.0), on_grid(1.5, 1.3, 25600, 1024.0)),
}


def median_seconds(case: Case, variants: list[dict], seconds: float) -> list[float]:
    """The median time of each variant, over five rounds in which each runs for a while."""
    random = np.random.default_rng(0)
    times: list[list[float]] = [[] for _ in variants]
    for _ in range(5):
        for variant, record in zip(variants, times, strict=True):
            stop = time.perf_counter() + seconds
            while True:
                mass1 = case.keywords["mass1"] * random.uniform(0.999, 1.001)
                start = time.perf_counter()
                case(**SOURCE, **variant, mass1=mass1)
                record.append(time.perf_counter() - start)
                if time.perf_counter() > stop:
                    break
    return [float(np.median(record)) for record in times]


def memory_use(case: Case) -> tuple[int, float, float]:
    """In a fresh Linux process: the length, the outputs in MB, and the rise of the peak in MB."""

    def resident(field: str) -> float:
        return int(Path("/proc/self/status").read_text().split(field)[1].split()[0]) * 1024 / 1e6

    on_sequence(5.0, 4.0, 400)(approximant=OURS)
    Path("/proc/self/clear_refs").write_text("5")  # forget the peak of the imports
    before = resident("VmRSS:")
    pair = case(approximant=OURS, **SOURCE)
    return len(pair[0]), sum(x.nbytes for x in pair) / 1e6, resident("VmHWM:") - before


def print_speed(ours: dict, seconds: float) -> None:
    print("| case | (2,2) | fastest peer | ratio | default modes | peer | ratio |")
    print("|---|--:|---|--:|--:|---|--:|")
    for label, (case, peers) in CASES.items():
        cells = [label]
        for modes, names in zip(([(2, 2)], None), peers, strict=True):
            variants = [ours | {"mode_array": modes}, *({"approximant": name} for name in names)]
            own, *others = median_seconds(case, variants, seconds)
            best, name = min(zip(others, names, strict=True))
            cells += [
                f"{own * 1e3:.3g} ms",
                f"{name}, {best * 1e3:.3g} ms",
                f"**{best / own:.1f}**",
            ]
        print("|", " | ".join(cells), "|", flush=True)


def print_scaling(ours: dict, seconds: float) -> None:
    print("| case | samples | ns a sample | outputs, MB | rise of peak memory, MB |")
    print("|---|--:|--:|--:|--:|")
    for label, cases in LONG_CASES.items():
        for case in cases:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                count, outputs, rise = pool.submit(memory_use, case).result()
            each = median_seconds(case, [ours], seconds)[0] / count * 1e9
            print(f"| {label} | {count:,} | {each:.1f} | {outputs:.0f} | {rise:.0f} |", flush=True)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    sets = loops.instruction_sets()
    parser.add_argument("--instruction-set", choices=sets, default=sets[0])
    parser.add_argument("--model", choices=["calibrated", "pan2011"], default="calibrated")
    parser.add_argument("--seconds", type=float, default=0.1, help="for one model in one round")
    options = parser.parse_args()
    loops.use_instruction_set(options.instruction_set)
    print(f"Model {options.model}, instruction set {options.instruction_set}.\n")
    request = {"approximant": OURS, "fspn_model": options.model}
    print_speed(request, options.seconds)
    print()
    print_scaling(request, options.seconds)
