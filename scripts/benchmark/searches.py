"""A search's templates beside SPAtmplt: one at a time, and in a whole run of `pycbc_inspiral`."""

import json
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import h5py
import numpy as np
from pycbc import DYN_RANGE_FAC
from pycbc.types import zeros
from pycbc.waveform import get_waveform_filter

from ..tables import print_table
from .peers import IMR, PN
from .timing import SOURCE, median_seconds, milliseconds, ratio

SEGMENT, F_FINAL = 512, 1024
CASES = {
    "BNS, 1.5+1.3 M☉ from 27 Hz": (1.5, 1.3, 27.0),
    "NSBH, 6+1.4 M☉ from 25 Hz": (6.0, 1.4, 25.0),
    "BBH, 12+8 M☉ from 20 Hz": (12.0, 8.0, 20.0),
}


def print_templates(seconds: float) -> None:
    """Face-on, into one buffer. Without an `f_final`, SPAtmplt stops at the Schwarzschild ISCO."""
    buffer = zeros(SEGMENT * F_FINAL + 1, dtype=np.complex64)
    common = SOURCE | {"inclination": 0.0, "distance": 1 / DYN_RANGE_FAC, "delta_f": 1 / SEGMENT}

    def cells(mass1: float, mass2: float, f_lower: float) -> list[str]:
        binary = {"mass1": mass1, "mass2": mass2, "f_lower": f_lower}
        call = partial(get_waveform_filter, buffer, **common, **binary, f_final=F_FINAL)
        calls = [partial(call, approximant=name) for name in (IMR, PN, "SPAtmplt")]
        calls.append(partial(call, approximant="SPAtmplt", f_final=0))
        merger, inspiral, peer, to_isco = median_seconds(calls, seconds)
        ratios = ratio(peer, merger), ratio(to_isco, merger), ratio(peer, inspiral)
        return [milliseconds(merger), *ratios]

    header = ["binary", "ms", "ratio", "ratio, ISCO", f"ratio for `{PN}`"]
    print_table(header, ([label, *cells(*case)] for label, case in CASES.items()))


TEMPLATES = 200
START, DURATION = 1_200_000_000, 2048
OPTIONS = f"""--bank-file bank.hdf --output H1-TRIGGERS.hdf --channel-name H1:FAKE
    --fake-strain aLIGOZeroDetHighPower --fake-strain-seed 1 --fake-strain-flow 10
    --fake-strain-sample-rate {2 * F_FINAL} --sample-rate {2 * F_FINAL}
    --gps-start-time {START} --gps-end-time {START + DURATION} --strain-high-pass 15 --pad-data 8
    --psd-estimation median --psd-segment-length 16 --psd-segment-stride 8 --psd-inverse-length 16
    --segment-length {SEGMENT} --segment-start-pad 144 --segment-end-pad 16
    --low-frequency-cutoff 27 --snr-threshold 5 --cluster-window 1 --cluster-function symmetric
    --chisq-bins 16""".split()
RUNS = {
    f"`{IMR}`": ["--approximant", IMR],
    "the same, copied from `get_fd_waveform`": ["--copy", "--approximant", IMR],
    "SPAtmplt": ["--approximant", "SPAtmplt"],
}


def write_bank(path: Path) -> None:
    """BNS templates, which SPAtmplt too fills to the top of the band."""
    uniform = partial(np.random.default_rng(0).uniform, size=TEMPLATES)
    columns = {"mass1": uniform(1.4, 1.8), "mass2": uniform(1.1, 1.4)}
    columns |= {"spin1z": uniform(-0.05, 0.05), "spin2z": uniform(-0.05, 0.05)}
    with h5py.File(path, "w") as file:
        file.attrs["parameters"] = list(columns)
        file.update(columns)


def print_search(_: float) -> None:
    """The median time of a template includes the bank's own work, such as clearing its buffer."""
    program = [sys.executable, str(Path(__file__).with_name("timed_inspiral.py"))]

    def cells(options: list[str]) -> list[str]:
        printed = subprocess.check_output([*program, *options, *OPTIONS], cwd=folder)
        whole, templates = json.loads(printed.splitlines()[-1])
        each = float(np.median(templates))
        return [f"{whole:.0f}", milliseconds(each), f"{each * len(templates) / whole:.1%}"]

    with tempfile.TemporaryDirectory() as folder:
        write_bank(Path(folder) / "bank.hdf")
        header = ["approximant", "whole run, s", "a template, ms", "share of templates"]
        print_table(header, ([label, *cells(options)] for label, options in RUNS.items()))
