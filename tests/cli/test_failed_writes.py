"""A write that fails gives one line that names the file, and spoils nothing."""

import io
import os
import resource
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path

import h5py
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


@pytest.mark.parametrize("mode", [0o600, 0o664])
@pytest.mark.parametrize(
    "command",
    [
        "waveform --output w.txt",
        "waveform --output w.hdf",
        "waveform --plot w.png",
        "compare --against TaylorF2 --output w.csv",
    ],
)
def test_a_replaced_file_keeps_its_permissions(command, mode):
    path = Path(command.split()[-1])
    path.write_text("old")
    path.chmod(mode)
    os.utime(path, (0, 0))
    assert main(f"{command} {BINARY} --overwrite".split()) == 0
    status = path.stat()
    assert (status.st_mode & 0o777, status.st_size > 3, status.st_mtime > 0) == (mode, True, True)


def test_hdf_may_go_to_a_device_or_a_pipe():
    Path("null.hdf").symlink_to(os.devnull)
    os.mkfifo("pipe.hdf")
    command = f"waveform {BINARY} --sample-rate 256 --overwrite --output"
    with os.fdopen(os.open("pipe.hdf", os.O_RDONLY | os.O_NONBLOCK), "rb") as pipe:
        for name in "null.hdf", "pipe.hdf", "file.hdf":
            assert main([*command.split(), name]) == 0
        with h5py.File(io.BytesIO(pipe.read())) as piped, h5py.File("file.hdf") as file:
            assert list(piped["cross"]) == list(file["cross"])
    assert Path("null.hdf").is_char_device()


def test_a_loop_of_links_is_replaced_like_any_other_file():
    Path("loop.hdf").symlink_to("loop.hdf")
    assert main(f"waveform {BINARY} --output loop.hdf --plot --overwrite".split()) == 0
    assert h5py.is_hdf5("loop.hdf")
