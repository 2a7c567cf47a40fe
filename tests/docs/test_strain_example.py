"""docs/examples/filter_strain.py, on four events and on files of our own making."""

import importlib.util
import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from matplotlib.image import imread
from pycbc.filter import sigma
from pycbc.noise import noise_from_psd
from pycbc.psd import aLIGOZeroDetHighPower
from pycbc.waveform import get_td_waveform

SCRIPT = Path(__file__).parents[2] / "docs" / "examples" / "filter_strain.py"
OURS = "FactorizedSpinPN"
START, DURATION, RATE = 1_200_000_000, 64, 4096
EVENT = START + 40.25


@pytest.fixture
def example(monkeypatch, tmp_path):
    """The script as a module, to be run in an empty folder."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    spec = importlib.util.spec_from_file_location("filter_strain", SCRIPT)
    module = importlib.util.module_from_spec(spec)
    spec.loader.exec_module(module)
    return module


def write_strain(path, values):
    with h5py.File(path, "w") as file:
        file["meta/Detector"] = b"H1"
        file["strain/Strain"] = values
        file["strain/Strain"].attrs.update(Xstart=START, Xspacing=1 / RATE)


def printed(capsys):
    """The SNR, time, masses and spin in the table, by detector and model."""
    rows = map(str.split, capsys.readouterr().out.splitlines()[1:])
    return {(detector, model): np.array(rest, float) for detector, model, *rest in rows}


def test_gw151226_is_found_in_both_detectors(example, external, capsys):
    example.SPINS = (0.1, 0.2, 0.3)  # the part of the grid with the loudest templates, for speed
    files, time = sorted((external / "strain").glob("*1135136334*")), 1135136350.65
    example.main([*map(str, files), f"--time={time}", "--chirp-mass=9.7"])
    table = printed(capsys)
    snr = {key: row[0] for key, row in table.items()}
    assert len(table) == 6
    assert all(abs(row[1] - time) < 0.015 for row in table.values())
    assert 8.5 < snr["H1", "TaylorF2"] < snr["H1", OURS] < snr["H1", "IMRPhenomXAS"] < 10.5
    assert all(snr[name, OURS] > 0.92 * snr[name, "IMRPhenomXAS"] for name in ("H1", "L1"))


def test_gw170817_is_found_in_hanford(example, external, capsys):
    example.STAR_CHIRP_MASS_FACTORS = example.STAR_CHIRP_MASS_FACTORS[5:9]
    example.STAR_SPINS, example.LAMBDAS = (0, 0.02), [300]
    (file,), time = (external / "strain").glob("H-*1187008867*"), 1187008882.43
    example.main(
        [str(file), *f"--kind=stars --time={time} --chirp-mass=1.1975 --f-lower=60".split()]
    )
    table = printed(capsys)
    snr, found_time, *_ = table["H1", OURS]
    assert snr > 0.99 * table["H1", "IMRPhenomXAS_NRTidalv3"][0] > 17.8
    assert found_time == pytest.approx(time, abs=0.03)


@pytest.mark.parametrize(
    ("files", "time", "chirp_mass", "ratio", "spin"),
    [("*1126259446*", 1126259462.42, 30.6, 1, 0), ("GW190412*", 4.06, 15.25, 3, 0.2)],
    ids=["GW150914", "GW190412"],
)
def test_a_merger_is_found(example, external, capsys, files, time, chirp_mass, ratio, spin):
    example.CHIRP_MASS_FACTORS = (0.995, 1, 1.005)  # around the loudest of the whole grid
    example.MASS_RATIOS, example.SPINS = [ratio], [spin]
    files = [*map(str, (external / "strain").glob(files))]
    example.main([*files, "--kind=merger", f"--time={time}", f"--chirp-mass={chirp_mass}"])
    table = printed(capsys)
    assert len(table) == 2 * len(files) > 0
    for detector, _ in table:
        snr, found_time, *_ = table[detector, "FactorizedSpinIMR"]
        assert snr > 0.99 * table[detector, "IMRPhenomXAS"][0] > 14
        assert found_time == pytest.approx(time, abs=0.01)


def test_an_injection_is_found_in_a_longer_file(example, capsys):
    psd = aLIGOZeroDetHighPower(4 * RATE + 1, 1 / 8, 10)
    noise = noise_from_psd(DURATION * RATE, 1 / RATE, psd, seed=1)
    noise.start_time = START
    binary = {"mass1": 10, "mass2": 10, "spin1z": 0.2, "spin2z": 0.2, "distance": 1500}
    signal, _ = get_td_waveform(
        approximant=OURS, f_lower=30, delta_t=1 / RATE, fspn_taper="start", **binary
    )
    signal.start_time += EVENT
    write_strain("strain.hdf5", noise.inject(signal).numpy())
    signal.resize(8 * RATE)

    example.CHIRP_MASS_FACTORS, example.MASS_RATIOS, example.SPINS = [1], [1], [-0.2, 0.2, 0.6]
    example.main(["strain.hdf5", f"--time={EVENT - 3}", f"--chirp-mass={10 / 2**0.2}"])
    snr, time, *template = printed(capsys)["H1", OURS]
    assert snr == pytest.approx(sigma(signal, psd, 35), abs=3)  # noise moves it by about 1
    assert time == pytest.approx(EVENT, abs=2e-3)
    assert template == [10, 10, 0.2]
    assert imread("snr.png").std() > 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("missing.hdf5", "missing.hdf5 is not an HDF5 file"),
        ("text.hdf5", "text.hdf5 is not an HDF5 file"),
        ("empty.hdf5", "empty.hdf5 lacks GWOSC's datasets"),
        ("gap.hdf5", "gap.hdf5 has a gap"),
        ("bare.hdf5 --time=1", "bare.hdf5 spans GPS 0 to 8"),
        (f"gap.hdf5 --time={START + 3}", f"spans GPS {START} to {START + DURATION}"),
        (f"gap.hdf5 --time={START + 500}", f"spans GPS {START} to {START + DURATION}"),
        ("gap.hdf5 --time=nan", "--time = nan"),
        ("gap.hdf5 --chirp-mass=-1", "--chirp-mass = -1"),
        ("gap.hdf5 --chirp-mass=60", "--f-lower = 35, but it must be above 15 Hz and below"),
        ("gap.hdf5 --chirp-mass=1.2", "--f-lower = 35 makes templates of"),
        ("gap.hdf5 --f-lower=0", "--f-lower = 0"),
        ("gap.hdf5 --f-lower=nan", "--f-lower = nan"),
        ("gap.hdf5 --output=missing/snr.png", "--output = missing"),
    ],
)
def test_a_mistake_gets_one_line(example, arguments, message):
    Path("text.hdf5").write_text("strain")
    h5py.File("empty.hdf5", "w").close()
    with h5py.File("bare.hdf5", "w") as file:
        file.create_dataset("strain", data=np.zeros(8 * RATE)).attrs["fs"] = RATE
    write_strain("gap.hdf5", np.full(DURATION * RATE, np.nan))
    with pytest.raises(SystemExit, match=message) as stop:
        example.main([f"--time={EVENT}", "--chirp-mass=9.7", *arguments.split()])
    assert "\n" not in stop.value.code
    assert not Path("snr.png").exists()


def test_the_script_fails_without_a_traceback(tmp_path):
    command = [sys.executable, SCRIPT, "missing.hdf5", f"--time={EVENT}", "--chirp-mass=9.7"]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.returncode == 1
    assert done.stderr.endswith("filter_strain.py: error: missing.hdf5 is not an HDF5 file\n")
    assert "Traceback" not in done.stderr
