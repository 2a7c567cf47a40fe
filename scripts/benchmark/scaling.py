"""Time and memory against the length of the output."""

import multiprocessing
from concurrent.futures import ProcessPoolExecutor
from functools import partial
from pathlib import Path

import numpy as np

from ..tables import print_table
from . import arrays
from .peers import IMR, NSBH, PN, TIDES
from .timing import in_time, median_seconds, on_grid

# Each pair differs tenfold in length, and both are too long for any cache.
IN_TIME = in_time(1.5, 1.3, 12.0, 8192), in_time(1.5, 1.3, 5.06, 8192)
ON_GRID = on_grid(1.5, 1.3, 2560, 1024.0), on_grid(1.5, 1.3, 25600, 1024.0)
WHOLE_BAND = on_grid(12.0, 7.0, 640, 4096.0), on_grid(12.0, 7.0, 6400, 4096.0)
OF_NSBH = on_grid(6.3, 1.5, 1280, 2048.0), on_grid(6.3, 1.5, 12800, 2048.0)
MANY = {"mass2": 4.0, "points": np.geomspace(20, 400, 300)}
CASES = {
    "TD, BNS inspiral": [partial(call, approximant=PN, **TIDES) for call in IN_TIME],
    "FD, BNS inspiral": [partial(call, approximant=PN, **TIDES) for call in ON_GRID],
    "TD, BBH": [partial(call, approximant=IMR) for call in IN_TIME],
    "FD, BBH": [partial(call, approximant=IMR) for call in WHOLE_BAND],
    "FD, BNS": [partial(call, approximant=IMR, **TIDES) for call in ON_GRID],
    "FD, NSBH": [partial(call, approximant=IMR, **NSBH) for call in OF_NSBH],
    "arrays": [partial(arrays.ours, mass1=np.linspace(4, 6, n), **MANY) for n in (4000, 40000)],
}


def memory_use(call: partial) -> tuple[int, float, float]:
    """In a fresh Linux process: the length, the outputs in MB, and the rise of the peak in MB."""

    def resident(field: str) -> float:
        return int(Path("/proc/self/status").read_text().split(field)[1].split()[0]) * 1024 / 1e6

    call()
    Path("/proc/self/clear_refs").write_text("5")  # forget the peak so far
    before = resident("VmRSS:")
    pair = [np.asarray(x) for x in call()]
    return pair[0].size, sum(x.nbytes for x in pair) / 1e6, resident("VmHWM:") - before


def print_scaling(seconds: float) -> None:
    def cells(calls: list[partial]) -> list[str]:
        each = []
        for call in calls:
            with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
                count, outputs, rise = pool.submit(memory_use, call).result()
            each.append(f"{median_seconds([call], seconds)[0] / count * 1e9:.1f}")
        return [", ".join(each), f"{outputs:.0f}", f"{rise - outputs:.1f}"]

    header = ["case", "ns per sample", "outputs, MB", "more memory, MB"]
    print_table(header, ([label, *cells(calls)] for label, calls in CASES.items()))
