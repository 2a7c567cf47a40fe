"""Running `fspn compare`, here or as a program whose pycbc has one more approximant, Stuck."""

import csv
import os
import signal
import sys
from pathlib import Path

import pytest
from pycbc.waveform import get_fd_waveform
from pycbc.waveform.waveform import cpu_fd

from factorized_spin_pn.cli import main

MANY = "--table in.csv --output out.csv --f-lower 30 --against"
PROGRAM = [sys.executable, __file__, "compare"]


def fspn(arguments):
    return main(["compare", *arguments.split()])


def rows(path="out.csv"):
    with Path(path).open(encoding="utf-8-sig", newline="") as file:
        return list(csv.DictReader(file))


def mpiexec():
    pytest.importorskip("schwimmbad")
    launcher = Path(sys.executable).with_name("mpiexec")
    if not launcher.exists():
        pytest.skip("the mpich package provides mpiexec")
    return [launcher, "-n", "2"]


def stuck(**keywords):
    """IMRPhenomD, but for 13 solar masses it hangs until killed, unless the file `free` exists."""
    if keywords["mass1"] == 13 and not Path("free").exists():
        signal.pthread_sigmask(signal.SIG_BLOCK, signal.valid_signals())
        Path("stuck.new").write_text(str(os.getpid()))
        Path("stuck.new").rename("stuck")
        signal.pause()
    return get_fd_waveform(**keywords | {"approximant": "IMRPhenomD"})


if __name__ == "__main__":
    cpu_fd["Stuck"] = stuck
    signal.signal(signal.SIGINT, signal.default_int_handler)  # a background job ignores it
    sys.exit(main())
