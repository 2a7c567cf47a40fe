"""A table's run survives a model that hangs, and goes on after it was interrupted."""

import os
import shutil
import signal
import subprocess
import time
from pathlib import Path

import pytest
from pycbc.waveform.waveform import cpu_fd
from support.command import MANY, PROGRAM, fspn, mpiexec, rows, stuck
from support.data import DATA

TABLE = 'name,mass1,mass2\n"Zo\xeb,\n""Z""",22,17\nheavy,400,300\nhangs,13,17\nlast,20,19\n'
RUN = f"{MANY} TaylorF2 Stuck --no-plot"
OUT = Path("out.csv")


@pytest.fixture(autouse=True)
def _table(in_a_folder, monkeypatch):
    monkeypatch.setitem(cpu_fd, "Stuck", stuck)
    Path("in.csv").write_text(TABLE, encoding="utf-8")


def uninterrupted():
    Path("free").touch()
    assert fspn(f"{RUN} --output whole.csv") == 0
    return Path("whole.csv").read_bytes()


def wait_until(condition):
    for _ in range(3000):
        if condition():
            return
        time.sleep(0.05)
    pytest.fail("it never happened")


def has_ended(process):
    try:
        return Path(f"/proc/{process}/stat").read_text().split()[2] == "Z"
    except (FileNotFoundError, ProcessLookupError):
        return True


@pytest.mark.parametrize("sharing", ["", "--processes 2", "--mpi"])
def test_a_peer_that_hangs_costs_one_row(sharing):
    arguments = f"{RUN} --timeout 4 {sharing}"
    if sharing == "--mpi":
        command = [*mpiexec(), *PROGRAM, *arguments.split()]
        done = subprocess.run(command, capture_output=True, text=True, timeout=300, check=True)
        assert done.stdout.count("median mismatch") == 1
    else:
        assert fspn(arguments) == 0
    uninterrupted()
    found, whole = rows(), rows("whole.csv")
    assert "Stuck timed out after 4 s" in found.pop(5)["reason"]
    assert whole.pop(5)["mismatch"]
    assert found == whole
    assert has_ended(Path("stuck").read_text())


@pytest.mark.parametrize(
    ("send", "number", "processes", "status"),
    [
        (os.killpg, signal.SIGINT, 1, 130),  # as Ctrl-C does
        (os.killpg, signal.SIGINT, 2, 130),
        (os.kill, signal.SIGKILL, 2, -signal.SIGKILL),
    ],
)
def test_an_interrupted_run_goes_on_to_the_same_file(send, number, processes, status, capfd):
    command = [*PROGRAM, *f"{RUN} --processes {processes}".split()]
    with subprocess.Popen(
        command, stderr=subprocess.PIPE, text=True, start_new_session=True
    ) as run:
        try:
            wait_until(lambda: Path("stuck").exists() and len(rows()) == 4)
            assert fspn(f"{RUN} --resume") == fspn(f"{RUN} --overwrite") == 1
            assert capfd.readouterr().err.count("another run is writing out.csv") == 2
        finally:
            send(run.pid, number)
        _, err = run.communicate(timeout=300)
    assert run.returncode == status
    assert "Traceback" not in err
    assert status < 0 or "--resume" in err
    wait_until(lambda: has_ended(Path("stuck").read_text()))

    whole = uninterrupted()
    summary = capfd.readouterr().out.splitlines()[2:-1]
    assert fspn(f"{RUN} --resume") == 0
    assert OUT.read_bytes() == whole
    assert capfd.readouterr().out.splitlines()[2:-1] == ["Kept 2 of them from out.csv", *summary]


@pytest.mark.parametrize(("kills", "timeout"), [(1, "inf"), (99, "inf"), (99, "60")])
def test_a_killed_worker_costs_one_row_at_most(kills, timeout, monkeypatch):
    def killer(**keywords):
        if keywords["mass1"] == 13 and len([*Path().glob("killed*")]) < kills:
            Path(f"killed {os.getppid()}").touch()
            os.kill(os.getppid(), signal.SIGKILL)  # the worker, whose sandbox this is
            signal.pause()
        return stuck(**keywords)

    uninterrupted()
    monkeypatch.setitem(cpu_fd, "Stuck", killer)
    assert fspn(f"{RUN} --processes 2 --timeout {timeout}") == 0
    found, whole = rows(), rows("whole.csv")
    assert len([*Path().glob("killed*")]) == min(kills, 2)
    if kills > 1:
        assert all("worker died twice: Killed" in row["reason"] for row in found[4:6])
        del found[4:6], whole[4:6]
    assert found == whole


def test_a_file_that_is_cut_anywhere_goes_on_to_the_same_file():
    whole = uninterrupted()
    breaks = [place + 1 for place, byte in enumerate(whole) if byte == ord("\n")]
    within_a_letter = whole.index("\xeb".encode()) + 1
    for size in [0, 2, 40, *breaks, breaks[0] + 3, breaks[0] + 70, within_a_letter, -1]:
        OUT.write_bytes(whole[:size] + bytes(size % 2 * 50))
        assert fspn(f"{RUN} --resume") == 0
        assert OUT.read_bytes() == whole


def test_finished_rows_are_not_compared_again_and_no_picture_is_replaced(capfd):
    whole = uninterrupted()
    OUT.write_bytes(whole[:-9])
    Path("free").unlink()
    Path("out.png").write_text("precious")
    assert fspn(f"{MANY} TaylorF2 Stuck --resume --timeout 20") == 0
    assert OUT.read_bytes() == whole
    assert Path("out.png").read_text() == "precious"
    assert "Did not draw out.png" in capfd.readouterr().out
    assert fspn(f"{MANY} TaylorF2 Stuck --resume --overwrite --timeout 20") == 0
    assert Path("out.png").read_bytes().startswith(b"\x89PNG")
    assert not Path("stuck").exists()


def test_resume_begins_a_file_that_does_not_exist():
    whole = uninterrupted()
    assert fspn(f"{RUN} --resume") == 0
    assert OUT.read_bytes() == whole


def refusal(arguments, capfd):
    before = OUT.read_bytes()
    assert fspn(f"{arguments} --resume") == 1
    assert OUT.read_bytes() == before
    return capfd.readouterr().err.splitlines()[-1]


def test_other_settings_and_another_table_are_noticed(capfd):
    Path("asd.txt").write_text("10 1e-22\n1000 1e-23\n")
    Path("free").touch()
    run = f"{RUN} --asd asd.txt"
    assert fspn(run) == 0
    OUT.write_bytes(OUT.read_bytes().partition(b"\n2,")[0] + b"\n")
    for change, message in {
        "--f-lower 31": "begun with f_lower=30.0, and this run has f_lower=31.0",
        "--f-upper isco": "f_upper=isco",
        "--modes 22": "modes=22",
        "--against IMRPhenomD": "against=TaylorF2+Stuck+IMRPhenomD",
        "--model pan2011": "its options is ''",
        "--approximant IMRPhenomD": "its approximant is 'FactorizedSpinPN'",
    }.items():
        assert message in refusal(f"{run} {change}", capfd)
    for table in (TABLE.replace("20,19", "20,18"), TABLE.replace("last", "end"), TABLE + "x,9,8"):
        Path("other.csv").write_text(table, encoding="utf-8")
        assert "begun with table=" in refusal(f"{run} --table other.csv", capfd)
    Path("other.csv").write_text("mass1,mass2\n22,17\n")
    assert "another table" in refusal(f"{run} --table other.csv", capfd)
    Path("asd.txt").write_text("10 1e-22\n1000 2e-23\n")
    assert "begun with noise=" in refusal(run, capfd)


def test_a_file_that_is_not_as_it_was_written_is_left_alone(capfd):
    whole = uninterrupted()
    *_, last = whole.splitlines(keepends=True)
    for content, message in [
        (b"precious", "did not write it"),
        (whole.replace(b"\n", b"\r\n"), "another program has saved it"),
        (whole.replace(b"400.0", b"400"), "its mass1 is '400' at row 2"),
        (whole.replace(b",hangs", b',"hangs', 1), "damaged at row 3"),
        (whole.replace(last, b"a note"), "damaged at row 4"),
        (whole + last, "after the table's last row"),
    ]:
        OUT.write_bytes(content)
        assert message in refusal(RUN, capfd)
    shutil.copy(DATA / "format1.csv", OUT)
    assert "version 0.1" in refusal(RUN, capfd)
