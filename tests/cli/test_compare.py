import os
import re
import signal
import sys
import time
from pathlib import Path

import astropy.units as u
import lal
import pycbc
import pytest
from matplotlib.image import imread
from pycbc.waveform import get_fd_waveform
from pycbc.waveform.waveform import cpu_fd
from support.command import MANY, fspn, rows
from support.data import DATA

from factorized_spin_pn.cli import main
from factorized_spin_pn.comparison.pairs import compare

TABLE = """name,mass1,mass2,spin1z,spin1x
plain,12,7,0.3,0
heavy,400,300,0,0
tilted,12,7,0,0.5
typo,12,seven,0,0
last,20,9,-0.4,0
"""
ONE = "--mass1 12 --mass2 7 --f-lower 20 --against"


@pytest.fixture(autouse=True)
def _table(in_a_folder, monkeypatch):
    Path("in.csv").write_text(TABLE)
    monkeypatch.setattr("factorized_spin_pn.cli.compare._PATIENCE", 1e6)  # for a busy machine


def test_one_binary_prints_and_draws_what_the_call_returns(capfd):
    peers = ["TaylorF2", "SEOBNRv4_opt", "IMRPhenomXAS"]
    assert fspn(f"{ONE} {' '.join(peers)} --plot") == 0
    out, err = capfd.readouterr()
    printed = {line.split()[0]: line.split()[1:] for line in out.splitlines() if line}
    results = compare(mass1=12 * u.Msun, mass2=7 * u.Msun, f_lower=20 * u.Hz, against=peers)
    assert list(results) == peers
    for peer, result in results.items():
        assert printed[peer][:2] == [f"{result.mismatch:.3e}", f"{result.dephasing.value:.3f}"]
    assert err == ""
    assert imread("comparison.png").std() > 0.05


def test_different_modes_are_named_exactly_when_there_are_some(capfd):
    command = (
        "--mass1 120 --mass2 20 --f-lower 20 --merger --inclination 1.3 --against IMRPhenomXHM"
    )
    assert fspn(command) == 0
    out = capfd.readouterr().out
    assert "different modes" in out
    assert "--modes common" in out
    assert "IMRPhenomXHM: only FactorizedSpinIMR has h43 h55\n" in out
    for like in ("--modes common", "--modes 22 21 33 32 44", "--inclination 0"):
        assert fspn(f"{command} {like}") == 0
        assert "different modes" not in capfd.readouterr().out


def test_a_table_says_in_how_many_rows_the_modes_differ(capfd):
    Path("in.csv").write_text("m1,m2,iota\n40,10,1\n40,10,0\n")
    assert fspn(f"{MANY} IMRPhenomXHM --merger --no-plot") == 0
    assert "in 1 of 2 rows: only FactorizedSpinIMR has h43 h55" in capfd.readouterr().out
    assert [row["different_modes"] for row in rows()] == ["only FactorizedSpinIMR has h43 h55", ""]


def test_the_further_figures_of_a_binary_and_of_a_table_are_those_of_the_call(capfd):
    binary = {"mass1": 60 * u.Msun, "mass2": 30 * u.Msun, "inclination": 1 * u.rad}
    asked = {"merger": True, "mode_array": "22 33", "fit": ["chirp_mass", "chi_eff"]}
    (result,) = compare(
        **binary, **asked, distance=400 * u.Mpc, f_lower=30 * u.Hz, against="IMRPhenomXHM"
    ).values()
    expected = {
        "distinguishable_snr": result.distinguishable_snr,
        "snr": result.snr,
        "snr_distance": 400,
        "mismatch_22": result.by_mode[2, 2],
        "mismatch_33": result.by_mode[3, 3],
        "fitting_factor": result.fitting_factor,
        "bias_chirp_mass": result.bias["chirp_mass"].to_value(u.Msun),
        "bias_chi_eff": result.bias["chi_eff"],
    }
    flags = "IMRPhenomXHM --merger --modes 22 33 --by-mode --fit chirp_mass chi_eff"
    one = "--mass1 60 --mass2 30 --inclination 1 --distance 400 --f-lower 30 --output one.csv"
    assert fspn(f"{one} --against {flags}") == 0
    printed = capfd.readouterr().out.split()
    assert f"{result.snr:.4g}" in printed
    assert f"{result.by_mode[3, 3]:.2e}" in printed
    assert f"{result.bias['chi_eff']:+.4g}" in printed

    Path("in.csv").write_text("m1,m2,iota,distance (Gpc)\n60,30,1,0.4\n50,50,1,\n")
    assert fspn(f"{MANY} {flags}") == 0
    assert "2 of 2" in capfd.readouterr().out.splitlines()[-3]
    for row in rows("one.csv")[0], rows()[0]:
        assert {name: float(row[name]) for name in expected} == pytest.approx(expected, abs=0)
        assert row["converged"] == "True"
    assert rows()[1]["snr"] == rows()[1]["mismatch_33"] == ""
    assert imread("out.png").std() > 0.05

    whole = Path("out.csv").read_bytes()
    Path("out.csv").write_bytes(whole[:-20])
    assert fspn(f"{MANY} {flags} --resume") == 0
    assert Path("out.csv").read_bytes() == whole
    assert fspn(f"{MANY} {flags} --resume --distance 100") == 1
    assert "has its own distances" in capfd.readouterr().err


def test_a_file_is_a_reference_for_the_rows_of_its_own_binary():
    binary = "--mass1 40 --mass2 30 --merger"
    assert main(f"waveform {binary} --f-lower 15 --output mine.hdf".split()) == 0
    Path("in.csv").write_text("m1,m2\n40,30\n41,30\n")
    assert fspn(f"{MANY} mine.hdf --merger --no-plot") == 0
    same, other = rows()
    assert float(same["mismatch"]) < 1e-5
    assert other["reason"] == "mine.hdf has mass1 = 40, but the given binary has 41"
    assert fspn(f"{binary} --f-lower 30 --against mine.hdf --plot") == 0


def test_a_slow_model_shows_its_progress(monkeypatch, capfd):
    def slow(**keywords):
        time.sleep(0.4)
        return get_fd_waveform(**keywords | {"approximant": "IMRPhenomD"})

    monkeypatch.setitem(cpu_fd, "Slow", slow)
    monkeypatch.setattr("factorized_spin_pn.cli.compare._PATIENCE", 0.5)
    assert fspn(f"{ONE} Slow") == 0
    assert "Comparing with Slow (1 of 1): 00:0" in capfd.readouterr().err


def test_one_peers_failure_leaves_the_others_and_gives_lals_cause(capfd):
    assert fspn(f"{ONE} TaylorT4 TaylorF2 --spin1z 0.5") == 1
    out, err = capfd.readouterr()
    assert "Non-zero spins were given" in out
    assert "20 to 231" in out
    assert err.count("\n") == 1


def test_a_table_keeps_every_row_in_order(capfd):
    assert fspn(f"{MANY} TaylorF2 IMRPhenomD") == 0
    found = rows()
    assert ",".join(found[0]) == (
        "row,mass1,mass2,spin1z,spin2z,inclination,coa_phase,approximant,against,mismatch,"
        "dephasing,f_lower,f_upper,modes,against_modes,reason,options,noise,name,fspn_settings,"
        "different_modes,distinguishable_snr"
    )
    names = ["plain", "heavy", "tilted", "typo", "last"]
    assert [(row["row"], row["name"], row["against"]) for row in found] == [
        (str(number), name, peer)
        for number, name in enumerate(names, 1)
        for peer in ("TaylorF2", "IMRPhenomD")
    ]
    reasons = ["nothing in band", "spin1x = 0.5", "mass2 = 'seven'"]
    for row, reason in zip(found[2:8:2], reasons, strict=True):
        assert reason in row["reason"]
        assert row["mismatch"] == ""
    binary = {"mass1": 20 * u.Msun, "mass2": 9 * u.Msun, "spin1z": -0.4}
    last = compare(**binary, f_lower=30 * u.Hz, against="IMRPhenomD")["IMRPhenomD"]
    assert float(found[-1]["mismatch"]) == pytest.approx(last.mismatch, rel=1e-9)
    assert found[-1]["reason"] == ""
    out, err = capfd.readouterr()
    assert "Did not use name\n" in out
    assert "5/5" in err
    assert imread("out.png").std() > 0.05


def test_a_table_without_one_result_gives_the_commonest_reason_and_no_picture(capfd):
    Path("in.csv").write_text("mass1,mass2,spin1x\n12,7,0.1\n400,300,0\n500,300,0\n")
    assert fspn(f"{MANY} TaylorF2") == 0
    out = capfd.readouterr().out
    assert "TaylorF2, 2 of the 3 not compared: nothing in band" in out
    assert "Wrote out.csv" in out
    assert [row["mismatch"] for row in rows()] == ["", "", ""]
    assert not Path("out.png").exists()


@pytest.mark.parametrize("others", ["", "TaylorF2"])
def test_a_peer_that_fails_on_every_row_fails_the_command(others, capfd):
    assert fspn(f"{MANY} TaylorF2NL {others} --plot map.svg") == 1
    assert "TaylorF2NL failed: it needs the option" in capfd.readouterr().err.splitlines()[-1]
    assert rows()[-1]["name"] == "last"
    assert Path("map.svg").exists() == bool(others)


def test_options_are_recorded_when_they_go_to_a_peer(capfd):
    assert fspn(f"{ONE} FactorizedSpinPN --approximant TaylorF2 --model pan2011 --output o") == 0
    assert "Wrote o" in capfd.readouterr().out
    assert rows("o")[0]["options"] == "fspn_model=pan2011"


def test_text_from_the_input_stays_text():
    labels = ["=1+1", "+A1", "-2+3", "@SUM(A1)", "-7.5", "Zo\xeb"]
    lines = "".join(f"400,300,{label},x\n" for label in labels)
    Path("in.csv").write_text(f"mass1,mass2,=name,Mismatch\n{lines}", encoding="utf-8")
    assert fspn(f"{MANY} TaylorF2 --no-plot") == 0
    assert [row["'=name"] for row in rows()] == [f"'{x}" for x in labels[:4]] + labels[4:]
    assert rows()[0]["input_Mismatch"] == "x"
    assert Path("out.csv").read_bytes().startswith(b"\xef\xbb\xbf")
    assert not Path("out.png").exists()


@pytest.mark.parametrize("name", ["out.csv", "out.png"])
def test_no_file_is_overwritten_unasked(name, capfd):
    Path(name).write_text("precious")
    assert fspn(f"{MANY} TaylorF2") == 1
    assert f"{name} exists" in capfd.readouterr().err
    assert {path.name for path in Path().iterdir()} == {"in.csv", name}
    assert Path(name).read_text() == "precious"
    assert fspn(f"{MANY} TaylorF2 --overwrite") == 0
    assert Path(name).read_bytes() != b"precious"


@pytest.mark.parametrize("processes", [1, 2])
def test_a_model_that_crashes_costs_only_its_own_row(monkeypatch, processes):
    def fragile(**keywords):
        if keywords["mass1"] == 12:
            os.kill(os.getpid(), signal.SIGKILL)
        return get_fd_waveform(**keywords | {"approximant": "IMRPhenomD"})

    monkeypatch.setitem(cpu_fd, "Fragile", fragile)
    assert fspn(f"{MANY} Fragile IMRPhenomD --no-plot --processes {processes}") == 0
    found = rows()
    assert "Fragile crashed" in found[0]["reason"]
    assert float(found[1]["mismatch"]) > 0
    assert found[-2]["mismatch"] == found[-1]["mismatch"] != ""


def test_a_child_that_is_killed_from_outside_costs_nothing(monkeypatch):
    def killed_once(**keywords):
        if not Path("killed").exists():
            Path("killed").touch()
            os.kill(os.getpid(), signal.SIGTERM)
        return get_fd_waveform(**keywords | {"approximant": "IMRPhenomD"})

    monkeypatch.setitem(cpu_fd, "Unlucky", killed_once)
    assert fspn(f"{ONE} Unlucky") == 0
    assert Path("killed").exists()


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("--mass1 12 --f-lower 20 --against TaylorF2", "give both --mass1 and --mass2"),
        (f"{ONE} TailorF2", "nearest are TaylorF2"),
        (f"{ONE} TaylorF2 --mass1 -3", "mass1 = -3"),
        (f"{ONE} TaylorF2 IMRPhenomD --f-lower 2000", "nothing in band"),
        (f"{ONE} TaylorT4 --spin1z 0.5", "TaylorT4 failed"),
        (f"{ONE} TaylorF2 --inclination 60", "must be in radians"),
        (f"{ONE} TaylorF2 --f-upper high", "f_upper = 'high'"),
        (f"{ONE} TaylorF2 --psd missing.txt", "missing.txt"),
        (f"{ONE} TaylorF2 --asd in.csv", "cannot use the noise curve in.csv"),
        (f"{ONE} TaylorF2 --plot picture.doc", "must be a .png"),
        (f"{ONE} TaylorF2 --output no/out.csv", "there is no folder no"),
        (f"{ONE} TaylorF2 --output out.hdf", "named as the CSV file"),
        (f"{MANY} TaylorF2 --output out.CSV.GZ", "named as the CSV file"),
        (f"{MANY} TaylorF2 --output .", "is a folder"),
        (f"{MANY} TaylorF2 --table missing.csv", "missing.csv"),
        (f"{MANY} TaylorF2 --spin1z 0.1", "--spin1z cannot go with --table"),
        (f"{MANY} TaylorF2 --timeout 0", "--timeout = 0"),
        (f"{MANY} TaylorF2 --timeout nan", "--timeout = nan"),
        (f"{ONE} TaylorF2 --resume", "give --table"),
        (f"{ONE} TaylorF2 --modes 32", "the modes of TaylorF2, h22; it lacks h32"),
        (f"{ONE} missing.h5", "missing.h5"),
        (f"{ONE} in.csv", "cannot use the waveform"),
        (f"{ONE} TaylorF2 --lambda1 -1", "lambda1 = -1"),
        (f"{MANY} TaylorF2 --processes 0", "--processes = 0"),
        (f"{MANY} TaylorF2 --output in.csv --overwrite", "in.csv is named twice"),
        ("--table in.csv --f-lower 30 --against TaylorF2", "--table needs --output"),
    ],
)
def test_a_mistake_is_one_line_and_writes_nothing(arguments, message, capfd):
    assert fspn(arguments) == 1
    out, err = capfd.readouterr()
    assert message in err
    assert (out, err.count("\n")) == ("", 1)
    assert [(path.name, path.read_text()) for path in Path().iterdir()] == [("in.csv", TABLE)]


def test_mpi_without_its_packages_names_the_extra(monkeypatch, capfd):
    monkeypatch.setitem(sys.modules, "mpi4py", None)
    assert fspn(f"{MANY} TaylorF2 --mpi") == 1
    assert 'pip install ".[mpi]"' in capfd.readouterr().err


def test_the_columns_of_version_0_1_keep_their_places_and_values():
    band = "--f-upper 400 --no-plot"
    assert fspn(f"{MANY} TaylorF2 IMRPhenomXHM {band} --table {DATA / 'format1_table.csv'}") == 0
    for old, new in zip(rows(DATA / "format1.csv"), rows(), strict=True):
        assert list(new)[: len(old)] == list(old)
        is_inclined = float(old["inclination"]) != 0
        if is_inclined:  # version 0.1 took the beats between harmonics for dephasing
            assert float(new["dephasing"]) < float(old.pop("dephasing"))
        for name in ["mismatch"] if is_inclined else ["mismatch", "dephasing"]:
            assert float(new[name] or 0) == pytest.approx(float(old.pop(name) or 0), rel=1e-4)
        assert old.pop("reason").split(":")[0] == new["reason"].split(":")[0]
        assert old.items() <= new.items()


def test_a_file_of_version_0_4_is_resumed_with_its_columns_and_values(capfd):
    command = (
        f"{MANY} TaylorF2 IMRPhenomXHM --no-plot --resume --table {DATA / 'format1_table.csv'}"
    )
    versions = f"pycbc={pycbc.__version__} lal={lal.__version__}"
    released = re.sub(r"pycbc=\S+ lal=\S+", versions, (DATA / "format1_0.4.csv").read_text())
    begun = "".join(released.splitlines(keepends=True)[:5])
    Path("out.csv").write_text(begun)
    assert fspn(f"{command} --fit chirp_mass") == 1
    assert Path("out.csv").read_text() == begun
    assert fspn(command) == fspn(command) == 0
    assert "an earlier version began out.csv" in capfd.readouterr().err
    assert Path("out.csv").read_text().startswith(begun)
    for old, new in zip(rows(DATA / "format1_0.4.csv"), rows(), strict=True):
        assert list(new) == list(old)
        assert float(new["mismatch"] or 0) == pytest.approx(float(old["mismatch"] or 0), rel=1e-4)


def test_an_output_of_version_0_1_is_a_table():
    assert fspn(f"{MANY} TaylorF2 --no-plot --table {DATA / 'format1.csv'}") == 0
    for old, new in zip(rows(DATA / "format1.csv"), rows(), strict=True):
        assert all(new.get(f"input_{name}", new[name]) == cell for name, cell in old.items())


def test_tides_go_from_the_flags_and_from_a_table_to_the_output(capfd):
    peers = "IMRPhenomXAS_NRTidalv3 IMRPhenomXAS --f-lower 100"
    stars = "--mass1 1.5 --mass2 1.3 --lambda1 300 --lambda2 700"
    assert fspn(f"{stars} --against {peers} --output one.csv") == 1
    assert "lambda1 300, lambda2 700" in capfd.readouterr().out
    Path("in.csv").write_text("m1,m2,lambda_1,lambda_2\n1.5,1.3,300,700\n1.5,1.3,0,0\n")
    assert fspn(f"{MANY} {peers} --no-plot") == 0
    found = rows()
    assert [(row["lambda1"], row["lambda2"]) for row in found[1:3]] == [
        ("300.0", "700.0"),
        ("0.0", "0.0"),
    ]
    assert [bool(row["mismatch"]) for row in found] == [True, False, True, True]
    assert rows("one.csv")[0]["mismatch"] == found[0]["mismatch"] != found[2]["mismatch"]


def test_a_real_bank(external):
    bank = external / "banks" / "SMALLER_BANK_FOR_GW150914.hdf"
    assert main(["compare", *f"{MANY} IMRPhenomXAS --no-plot".split(), "--table", str(bank)]) == 0
    found = rows()
    assert len(found) == 255
    assert all(row["mismatch"] or "nothing in band" in row["reason"] for row in found)


def test_merger_stands_for_the_approximant_that_has_one(capfd):
    binary, printed = "--mass1 30 --mass2 20 --f-lower 20 --against IMRPhenomD", []
    for choice in "--merger", "--approximant FactorizedSpinIMR":
        assert fspn(f"{binary} {choice}") == 0
        printed.append(capfd.readouterr().out)
    assert printed[0] == printed[1]
    assert printed[0].startswith("FactorizedSpinIMR")
