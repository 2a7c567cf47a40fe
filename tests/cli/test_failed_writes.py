"""A write that fails gives one line that names the file, and spoils nothing."""

import os
import resource
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import pytest
from support.command import MANY, rows

from factorized_spin_pn.cli import main

BINARY = "--mass1 22 --mass2 17 --f-lower 30"


@contextmanager
def files_up_to(size):
    """As on a disk that fills up."""
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (size, limits[1]))
    try:
        yield
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)


def failure(arguments, size, capsys):
    with files_up_to(size):
        status = main(arguments.split())
    assert status == 1
    return capsys.readouterr().err.splitlines()


@pytest.mark.filterwarnings("error::pytest.PytestUnraisableExceptionWarning")
@pytest.mark.parametrize("name", ["w.hdf", "w.txt", "w.png", "w.pdf"])
def test_a_file_is_replaced_whole_or_not_at_all(name, capsys):
    is_picture = name.endswith((".png", ".pdf"))
    command = f"waveform {BINARY} --overwrite {'--plot' if is_picture else '--output'} {name}"
    assert main(command.split()) == 0
    whole = Path(name).read_bytes()
    for size in [len(whole) // 2] if is_picture else [0, 1000, len(whole) // 2, len(whole) - 1]:
        lines = failure(command, size, capsys)
        assert lines == [f"fspn waveform: error: cannot write {name}: File too large"]
        assert [*Path().iterdir()] == [Path(name)]
        assert Path(name).read_bytes() == whole


def test_a_table_goes_on_when_there_is_room_again(capsys):
    Path("in.csv").write_text("mass1,mass2\n22,17\n20,19\n21,18\n")
    command = f"compare {MANY} TaylorF2 --no-plot --resume"
    lines = failure(command, 700, capsys)
    assert lines[-1] == "fspn compare: error: cannot write out.csv: File too large"
    assert main(command.split()) == 0
    assert "Kept 1 of them" in capsys.readouterr().out
    assert [row["mass1"] for row in rows() if row["mismatch"]] == ["22.0", "20.0", "21.0"]


def test_a_pipe_is_written_to_and_not_replaced():
    os.mkfifo("w.txt")
    with os.fdopen(os.open("w.txt", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        command = f"waveform {BINARY} --sample-rate 256 --output w.txt --overwrite"
        assert main(command.split()) == 0
        assert pipe.read().startswith(b"# format_version")


def test_a_report_that_nobody_can_receive_gives_one_line():
    reader, writer = os.pipe()
    os.close(reader)
    program = "import sys; from factorized_spin_pn.cli import main; sys.exit(main())"
    command = [sys.executable, "-c", program, "waveform", *BINARY.split(), "--output", "w.txt"]
    with os.fdopen(writer, "wb") as pipe:
        done = subprocess.run(command, stdout=pipe, stderr=subprocess.PIPE, text=True, check=False)
    assert (done.returncode, done.stderr) == (1, "fspn waveform: error: [Errno 32] Broken pipe\n")
