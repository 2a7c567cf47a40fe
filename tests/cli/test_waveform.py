"""`fspn waveform`, and the files that it writes."""

import h5py
import numpy as np
import pytest
from matplotlib.image import imread
from pycbc.types import load_timeseries
from pycbc.waveform import get_td_waveform
from support.data import DATA, arrays, difference, td

import factorized_spin_pn as fspn
from factorized_spin_pn.cli import main, waveform
from factorized_spin_pn.inputs.options import OPTIONS

BINARY = "--mass1 12 --mass2 7 --spin1z 0.3 --spin2z -0.2 --inclination 0.7 --coa-phase 0.4"
COMMAND = f"waveform {BINARY} --distance 400 --f-lower 30"
IMR = "FactorizedSpinIMR"


def run(more):
    return main(f"{COMMAND} {more}".split())


def read_text(path):
    with open(path) as file:  # noqa: PTH123
        header = dict(line[2:].strip().split(" = ") for line in file if " = " in line)
    times, *pair = np.loadtxt(path, unpack=True)
    assert times[-1] == 0 or header["approximant"] == IMR
    return header, np.array(pair)


def read_hdf(path):
    with h5py.File(path) as file:
        header = dict(file.attrs)
    return header, arrays(load_timeseries(str(path), group) for group in ("plus", "cross"))


@pytest.mark.parametrize(("name", "read"), [("w.txt", read_text), ("w.hdf", read_hdf)])
def test_a_file_holds_the_waveform_and_what_makes_it_again(name, read):
    assert run(f"--model pan2011 --taper start --modes 22 33 --output {name}") == 0
    header, pair = read(name)
    expected = td(fspn_model="pan2011", fspn_taper="start", mode_array="22 33")
    assert difference(pair, expected) == 0
    assert header["version"] == fspn.__version__
    assert difference(get_td_waveform(**header), expected) == 0
    loaded = load_timeseries(name)
    times = expected[0].sample_times.numpy()  # from text, pycbc rounds the start to a nanosecond
    assert loaded.sample_times.numpy() == pytest.approx(times, abs=1e-9)
    assert np.array_equal(loaded.numpy(), pair[0])


@pytest.mark.parametrize(("name", "read"), [("w.txt", read_text), ("w.hdf", read_hdf)])
@pytest.mark.parametrize(("merger", "approximant"), [("", "FactorizedSpinPN"), ("--merger", IMR)])
def test_a_file_records_tides_and_the_quadrupoles_that_were_used(name, read, merger, approximant):
    stars = "--mass1 1.5 --mass2 1.3 --f-lower 400 --lambda1 300 --lambda2 700 --dquad-mon2 4"
    assert run(f"{stars} {merger} --output {name}") == 0
    header, pair = read(name)
    matter = {"lambda1": 300, "lambda2": 700, "dquad_mon2": 4}
    expected = td(approximant=approximant, mass1=1.5, mass2=1.3, f_lower=400, **matter)
    assert difference(pair, expected) == difference(get_td_waveform(**header), expected) == 0
    assert float(header["dquad_mon1"]) > 1


@pytest.mark.parametrize(("name", "read"), [("w.txt", read_text), ("w.hdf", read_hdf)])
def test_a_merger_keeps_its_name_and_its_times(name, read):
    assert run(f"--merger --sample-rate 5000 --output {name}") == 0
    header, pair = read(name)
    expected = td(approximant=IMR, delta_t=1 / 5000)
    assert difference(pair, expected) == difference(get_td_waveform(**header), expected) == 0
    times = load_timeseries(name).sample_times.numpy()
    assert times == pytest.approx(expected[0].sample_times.numpy(), abs=1e-8)
    assert times[-1] > 0.005 > abs(times[np.argmax(np.hypot(*pair))])


@pytest.mark.parametrize("tides", ["", "--lambda1 300 --lambda2 2000"])
def test_the_plot_of_a_merger_shows_the_ringdown(tides, monkeypatch):
    figures = []
    monkeypatch.setattr(waveform, "save_figure", lambda figure, *_: figures.append(figure))
    assert run(f"--merger --plot {tides}") == 0
    times, strain = figures[0].axes[1].lines[0].get_data()
    assert times[0] < 0 < times[-1]
    assert abs(strain[-1]) < 0.01 * abs(strain).max()


@pytest.mark.parametrize("model", OPTIONS["model"])
def test_every_model_is_offered_and_recorded(model, capsys):
    assert run(f"--model {model} --output w.txt") == 0
    header, pair = read_text("w.txt")
    assert difference(pair, td(fspn_model=model)) == 0
    assert header["fspn_model"] == model
    for command in ("waveform", "compare"):
        with pytest.raises(SystemExit):
            main([command, "--help"])
        assert model in capsys.readouterr().out


@pytest.mark.parametrize(("name", "read"), [("format1.txt", read_text), ("format1.hdf", read_hdf)])
def test_files_of_format_1_still_open_and_mean_the_same(name, read):
    header, pair = read(DATA / name)
    assert int(header["format_version"]) == 1
    assert difference(get_td_waveform(**header), pair) < 1e-9
    assert run(f"--output {name}") == 0
    assert list(read(name)[0]) == list(header)


def test_a_merger_that_version_0_2_wrote_still_opens_and_means_the_same():
    header, pair = read_hdf(DATA / "format1_merger.hdf")
    assert (header["approximant"], header["version"]) == ("FactorizedSpinIMR", "0.2.0")
    # From the join on, a few samples in, the higher modes have since been corrected.
    again = [x.numpy() for x in get_td_waveform(**header)]
    assert difference(np.array(again)[:, :4], np.array(pair)[:, :4]) < 1e-5
    assert difference(np.array(again), np.array(pair)) < 0.04


@pytest.mark.parametrize(("more", "name"), [("", "waveform.png"), ("--output a.h5", "a.png")])
def test_a_plot_is_drawn(more, name):
    assert run(f"{more} --sample-rate 16384 --plot") == 0
    assert imread(name)[..., :3].std() > 0.05


def test_a_step_too_long_for_the_end_gets_a_note(capsys):
    assert run("--output a.txt") == 0
    assert not capsys.readouterr().err
    assert run("--output b.txt --sample-rate 128") == 0
    assert "fades out" in capsys.readouterr().err
    assert run("--output c.txt --sample-rate 1024 --merger") == 0  # enough for the inspiral
    assert "fades out" in capsys.readouterr().err


def test_no_file_is_replaced_unasked(tmp_path, capsys):
    (tmp_path / "w.txt").write_text("precious")
    assert run("--output w.txt") == 1
    assert "--overwrite" in capsys.readouterr().err
    assert run("--output w.txt --overwrite --f-ref 900") == 1
    assert (tmp_path / "w.txt").read_text() == "precious"
    assert run("--output w.txt --overwrite") == 0
    assert [path.name for path in tmp_path.iterdir()] == ["w.txt"]


@pytest.mark.parametrize(
    ("more", "message"),
    [
        ("", "--output FILE, --plot"),
        ("--output w.xls", "ends in .txt"),
        ("--output no/w.txt", "no folder"),
        ("--plot w.doc", "--plot = w.doc"),
        ("--plot --spin1z 2", "spin1z = 2.0"),
        ("--plot --spin1z -2e0", "spin1z = -2.0"),
        ("--plot --lambda1 -1", "lambda1 = -1.0"),
        ("--plot --lambda2 9 --model pan2011", "lambda2 = 9.0"),
        ("--plot --inclination 60", "in radians"),
        ("--plot --sample-rate 0", "sample_rate = 0.0"),
        ("--plot --f-lower 900", "beyond the end"),
        ("--plot --modes 2x", "mode_array"),
    ],
)
def test_a_mistake_gives_one_line(more, message, capsys, tmp_path):
    assert run(more) == 1
    (line,) = capsys.readouterr().err.splitlines()
    assert message in line
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("name", ["w.txt", "w.hdf"])
def test_a_duration_is_recorded_and_makes_the_window_again(name):
    assert run(f"--merger --duration 0.5 --output {name}") == 0
    header, pair = (read_text if name == "w.txt" else read_hdf)(name)
    assert (float(header["fspn_duration"]), int(header["format_version"])) == (0.5, 1)
    assert difference(pair, arrays(td(approximant=IMR))[:, :2048]) < 1e-12
    assert difference(get_td_waveform(**header), pair) == 0


@pytest.mark.parametrize("merger", ["", "--merger"])
def test_the_plot_and_the_note_are_about_the_end_of_a_window(merger, monkeypatch, capsys):
    figures = []
    monkeypatch.setattr(waveform, "save_figure", lambda figure, *_: figures.append(figure))
    assert run(f"{merger} --f-lower 0.02 --delta-t 1 --duration 86400 --plot") == 0
    assert not capsys.readouterr().err
    (whole, _), (end, _) = (axes.lines[0].get_data() for axes in figures[0].axes)
    assert end[-1] - whole[0] == 86399
    assert end[-1] - end[0] == pytest.approx(30 / 0.02, rel=0.01)
    assert run(f"{merger} --sample-rate 100 --duration 2.2 --plot") == 0
    assert "the end fades out" in capsys.readouterr().err


@pytest.mark.parametrize("seconds", [2, 0.005], ids=["inspiral", "inside the merger"])
def test_a_duration_alone_gives_the_last_part_and_what_makes_it_again(seconds):
    assert main(f"waveform {BINARY} --merger --duration {seconds} --output w.hdf".split()) == 0
    header, pair = read_hdf("w.hdf")
    assert -1 / 4096 < -seconds - float(load_timeseries("w.hdf").start_time) <= 0
    assert abs(pair[:, -1]).max() < 1e-3 * abs(pair).max()
    assert difference(get_td_waveform(**header), pair) == 0
    assert (header["f_lower"] > 0) == (seconds == 2)


def test_an_approximant_may_be_named(capsys):
    assert run("--approximant factorizedspinimr --output w.hdf") == 0
    assert difference(read_hdf("w.hdf")[1], td(approximant=IMR)) == 0
    assert run("--approximant TaylorF2 --plot") == 1
    assert run("--approximant FactorizedSpinPN --merger --plot") == 1
    assert main(f"waveform {BINARY} --plot".split()) == 1
    unknown, contrary, no_start = capsys.readouterr().err.splitlines()
    assert f"FactorizedSpinPN or {IMR}" in unknown
    assert "with --merger" in contrary
    assert "--f-lower HZ, or --duration" in no_start


@pytest.mark.parametrize(
    "step", ["--sample-rate 512", "--mass1 2e6 --mass2 1e6 --f-lower 5e-4 --delta-t 200"]
)
def test_the_note_on_the_nyquist_frequency_names_a_flag_that_removes_it(step, capsys):
    assert run(f"--merger {step} --output a.txt") == 0
    flag, value = capsys.readouterr().err.partition(", use ")[2].split()[:2]
    assert flag in step
    assert run(f"--merger {step} {flag} {value} --output b.txt") == 0
    assert not capsys.readouterr().err
