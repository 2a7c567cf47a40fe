"""A user's own waveform: a pycbc series, a file of fspn waveform, or a simulation."""

import csv

import astropy.units as u
import h5py
import lal
import numpy as np
import pycbc.psd
import pytest
from pycbc.filter import sigma
from pycbc.types import TimeSeries
from pycbc.waveform import get_fd_waveform, get_td_waveform, get_td_waveform_modes
from pycbc.waveform.waveform import cpu_td
from scipy.interpolate import CubicSpline
from support.data import DATA

from factorized_spin_pn import compare
from factorized_spin_pn.cli import main
from factorized_spin_pn.files.signal_files import read_signal

IMR = "FactorizedSpinIMR"
BINARY = {"mass1": 45.0, "mass2": 15.0, "spin1z": 0.4, "spin2z": -0.2, "inclination": 1.1}
FLAGS = " ".join(f"--{name} {value}" for name, value in BINARY.items())
SECONDS = 60 * lal.MTSUN_SI


def one(against, f_lower=25, **changes):
    keywords = BINARY | {"merger": True} | changes
    keywords |= {name: keywords[name] * u.Msun for name in ("mass1", "mass2")}
    (result,) = compare(against=against, f_lower=f_lower * u.Hz, **keywords).values()
    return result


def series(approximant=IMR, **changes):
    keywords = BINARY | {"f_lower": 8, "delta_t": 1 / 4096, "coa_phase": 0.7} | changes
    return get_td_waveform(approximant=approximant, **keywords)[0]


@pytest.mark.parametrize("delta_t", [1 / 4096, 1.7e-4])
def test_a_series_gives_the_figures_of_its_approximant(delta_t):
    given = {"distance": 400 * u.Mpc, "coa_phase": 0.7}
    mine = series("IMRPhenomTHM", delta_t=delta_t, distance=400, f_ref=25)
    ours, named = one({"mine": mine}, **given), one("IMRPhenomTHM", **given)
    assert (ours.against, ours.against_modes, ours.different_modes) == ("mine", "unknown", "")
    assert ours.mismatch == pytest.approx(named.mismatch, rel=5e-3)
    assert ours.snr == pytest.approx(named.snr, rel=1e-3)


def test_the_ringdown_of_a_higher_mode_does_not_set_the_dephasing_of_a_series():
    mine, given = series("IMRPhenomTHM", f_ref=25), {"mode_array": "22 21 33 44 55"}
    named = one("IMRPhenomTHM", coa_phase=0.7, **given)
    assert one(mine, **given).dephasing < 2.5 * named.dephasing


def test_what_needs_the_modes_of_a_series_says_so(tmp_path, capsys):
    mine = series("IMRPhenomTHM")
    with pytest.warns(UserWarning, match="the modes of mine are unknown, so 'common' keeps all"):
        result = one({"mine": mine}, mode_array="common")
    with pytest.raises(KeyError, match="the modes of one signal cannot be separated"):
        result.by_mode[3, 3]
    assert one(series(mode_array=[(3, 3)]), mode_array="33").by_mode[3, 3] < 1e-5

    mine.save(str(path := tmp_path / "mine.hdf"))
    (table := tmp_path / "table.txt").write_text(
        " ".join(BINARY) + "\n" + " ".join(map(str, BINARY.values()))
    )
    for binary in (FLAGS, f"--table {table} --output {tmp_path / 'out.csv'} --no-plot"):
        command = f"compare {binary} --merger --f-lower 25 --by-mode --against {path} IMRPhenomD"
        assert main(command.split()) == 0
        assert f"Against {path} there is no mismatch by mode" in capsys.readouterr().out


def test_a_spectrum_is_used_at_its_own_frequencies():
    keywords = {"approximant": "IMRPhenomXHM", "f_lower": 20, "f_ref": 25, "distance": 400}
    mine, _ = get_fd_waveform(**BINARY, **keywords, delta_f=0.1)
    result = one(mine, distance=400 * u.Mpc)
    assert result.mismatch == pytest.approx(one("IMRPhenomXHM").mismatch, rel=1e-2)
    psd = pycbc.psd.aLIGOZeroDetHighPower(len(mine), 0.1, 20)
    assert result.snr == pytest.approx(sigma(mine, psd, 25), rel=1e-3)
    with pytest.raises(ValueError, match="the lowest f_lower that works is 20 Hz"):
        one(mine, f_lower=15)


@pytest.mark.parametrize("inclination", [0, 1.1])
@pytest.mark.parametrize("as_plugin", [False, True])
def test_a_series_that_starts_late_is_not_faded_in_the_band(monkeypatch, inclination, as_plugin):
    def simulation(**keywords):
        return get_td_waveform(**keywords | {"approximant": IMR, "f_lower": 18, "f_ref": 0})

    monkeypatch.setitem(cpu_td, "Late", simulation)
    against = "Late" if as_plugin else series(f_lower=18, inclination=inclination)
    assert one(against, inclination=inclination).mismatch < 5e-6
    with pytest.raises(ValueError, match=r"starts at 18(\.\d)? Hz, too late") as refusal:
        one(against, f_lower=19, inclination=inclination)
    lowest = float(str(refusal.value).split()[-2])
    assert one(against, f_lower=lowest, inclination=inclination).mismatch < 3e-5


def test_a_series_own_taper_is_kept_out_of_the_band():
    tapered = series(f_lower=18, inclination=0, fspn_taper="start")
    early = np.minimum(np.arange(len(tapered)) / (0.9 * 4096), 1)
    tapered = TimeSeries(tapered.numpy() * early, tapered.delta_t)
    with pytest.raises(ValueError, match="too late") as refusal:
        one(tapered, f_lower=22, inclination=0)
    assert one(tapered, float(str(refusal.value).split()[-2]), inclination=0).mismatch < 1e-4


def test_an_inspiral_that_is_cut_off_ends_the_band():
    light = {"mass1": 12, "mass2": 7, "inclination": 0}
    result = one(series("FactorizedSpinPN", **light, f_lower=18), **light, merger=False)
    assert 0.8 < result.f_upper / one("FactorizedSpinPN", **light).f_upper < 0.9
    assert result.mismatch < 1e-4


def test_a_real_simulation_is_used_from_just_above_its_start(external):
    run = np.load(external / "nr" / "SXS_BBH_2325_Lev3.npz")
    times = np.arange(run["t_relax"], run["t"][-1], 1 / (8192 * 50 * lal.MTSUN_SI))
    mine = TimeSeries(CubicSpline(run["t"], run["h_2_2"].real)(times), 1 / 8192)
    binary = dict.fromkeys(BINARY, 0) | {"mass1": 25, "mass2": 25}
    assert one(mine, f_lower=20, **binary, mode_array="22").mismatch < 1e-5


@pytest.mark.parametrize("name", ["a.hdf", "a.txt", "a.npy"])
@pytest.mark.parametrize("domain", ["time", "frequency"])
def test_a_saved_series_is_the_series(tmp_path, name, domain):
    mine = series("IMRPhenomT", f_lower=15)
    if domain == "frequency":
        mine, _ = get_fd_waveform(approximant="IMRPhenomD", **BINARY, f_lower=20, delta_f=0.25)
    mine.save(str(tmp_path / name))
    assert one(tmp_path / name).mismatch == pytest.approx(one(mine).mismatch, rel=1e-5)


def test_a_series_is_at_the_distance_that_a_table_gives(tmp_path):
    mine = series("IMRPhenomT", distance=400)
    mine.save(str(path := tmp_path / "mine.hdf"))
    table, output = tmp_path / "table.csv", tmp_path / "out.csv"
    table.write_text("mass1,mass2,distance\n45,15,400\n")
    command = f"compare --table {table} --against {path} --merger --f-lower 25 --output {output}"
    assert main([*command.split(), "--no-plot"]) == 0
    (row,) = csv.DictReader(output.read_text().splitlines())
    assert float(row["snr"]) == pytest.approx(one(mine, distance=400 * u.Mpc).snr, rel=1e-3)


@pytest.mark.parametrize("name", ["a.hdf", "a.txt"])
def test_a_file_of_fspn_waveform_is_read_with_its_binary(tmp_path, name):
    path = tmp_path / name
    more = "--merger --f-lower 15 --distance 50 --long-asc-nodes 0.4 --modes 22 33"
    assert main(f"waveform {FLAGS} {more} --output {path}".split()) == 0
    result = one(path, mode_array="common", distance=400 * u.Mpc)
    assert (result.modes, result.against_modes) == ("h22 h33", "h22 h33")
    assert result.mismatch < 1e-5
    assert result.snr == pytest.approx(one(IMR, mode_array="22 33", distance=400 * u.Mpc).snr, 0.02)
    assert one(str(path)).different_modes == f"only {IMR} has h21 h32 h44 h43 h55"
    for change, message in [
        ({"spin1z": 0.5}, "has spin1z = 0.4, but the given binary has 0.5"),
        ({"inclination": 0}, "has inclination = 1.1, but the given binary has 0"),
        ({"lambda2": 30}, "has lambda2 = 0, but the given binary has 30"),
        ({"mode_array": "44"}, "it lacks h44"),
    ]:
        with pytest.raises(ValueError, match=message):
            one(path, **change)


@pytest.mark.parametrize("name", ["format1.hdf", "format1.txt", "format1_merger.hdf"])
def test_the_files_of_earlier_versions_are_read(name):
    assert float(read_signal(DATA / name).header["mass1"]) > 0


@pytest.mark.parametrize(
    ("values", "message"),
    [
        (np.zeros(99), "zero everywhere"),
        (np.full(99, np.nan), "not finite"),
        (np.ones(99, complex), "h\\+ is real"),
        (np.ones(99), "fewer than three cycles"),
    ],
)
def test_a_series_that_is_no_signal_is_refused(values, message):
    with pytest.raises(ValueError, match=f"cannot use the waveform mine: .*{message}"):
        one({"mine": TimeSeries(values, 1 / 4096)})


@pytest.fixture(scope="module")
def simulation(tmp_path_factory):
    """Our own modes in the LVK's format, with body 1 off the x axis at the start."""
    path = tmp_path_factory.mktemp("simulation") / "run.h5"
    keywords = BINARY | {"approximant": IMR, "f_lower": 15, "delta_t": 1 / 8192, "inclination": 0}
    modes = get_td_waveform_modes(**keywords)
    times = modes[2, 2][0].sample_times.numpy() / SECONDS
    with h5py.File(path, "w") as file:

        def spline(name, x, y):
            file[f"{name}/X"], file[f"{name}/Y"] = x, y

        for (ell, m), (real, imaginary) in modes.items():
            mode = (real.numpy() + 1j * imaginary.numpy()) * 1e6 * lal.PC_SI / (60 * lal.MRSUN_SI)
            spline(f"amp_l{ell}_m{m}", times, abs(mode))
            spline(f"phase_l{ell}_m{m}", times, np.unwrap(np.angle(mode)))
        # LAL reads this only to find where to start.
        spline("Omega-vs-time", times[:9], np.pi * SECONDS * np.linspace(15.01, 15.02, 9))
        file.attrs.update(Format=2, Lmax=5, eta=3 / 16, mass1=0.75, mass2=0.25, eccentricity=1e-4)
        file.attrs.update(f_lower_at_1MSUN=15.0 * 60, nhatx=0.6, nhaty=0.8, nhatz=0.0)
        file.attrs.update(LNhatx=0.0, LNhaty=0.0, LNhatz=1.0, spin1z=0.4, spin2z=-0.2)
        file.attrs.update(spin1x=0.0, spin1y=0.0, spin2x=0.0, spin2y=0.0)
    return path


def test_a_simulation_is_read_as_lal_reads_it(simulation):
    theirs = series("NR_hdf5", numrel_data=str(simulation), f_lower=15, f_ref=0, delta_t=1 / 8192)
    ours, named = (one(x, coa_phase=0.7, approximant="IMRPhenomXHM") for x in (simulation, theirs))
    size = min(len(ours.frequencies), len(named.frequencies))
    ours, named = (result.against_plus.value[:size] for result in (ours, named))
    assert np.linalg.norm(ours - named) < 1e-3 * np.linalg.norm(named)


@pytest.mark.parametrize(
    "changes", [{}, {"mass1": 30, "mass2": 90, "spin1z": -0.2, "spin2z": 0.4, "f_lower": 12}]
)
def test_a_simulation_serves_any_total_mass_and_has_each_mode(simulation, changes):
    result = one(simulation, **changes)
    assert result.mismatch < 1e-5
    assert result.different_modes == ""
    assert len(result.by_mode) == 7
    assert max(result.by_mode.values()) < 1e-3


@pytest.mark.parametrize(
    ("changes", "attributes", "message"),
    [
        ({"mass2": 16}, {}, "has mass1 / mass2 = 3, but the given binary has 2.8125"),
        ({"spin2z": 0.2}, {}, "has spin2z = -0.2, but the given binary has 0.2"),
        (
            {"mass1": 15, "mass2": 45, "spin1z": -0.2, "spin2z": 0.5},
            {},
            "has spin1z = 0.4, but the given binary has 0.5",
        ),
        ({"lambda2": 9}, {}, "body 2 of .* is a black hole, but the given binary has lambda2 = 9"),
        ({"f_lower": 15}, {}, "starts at 15 Hz, too late"),
        ({}, {"spin1x": 0.3}, "has spin1x = 0.3, but the given binary has 0"),
        ({}, {"eccentricity": 0.1}, "has eccentricity = 0.1, but the given binary has 0"),
        ({}, {"LNhatz": -1.0}, "the orbit must turn about z"),
    ],
)
def test_a_simulation_of_another_binary_is_refused(
    simulation, tmp_path, changes, attributes, message
):
    path = tmp_path / "other.h5"
    path.write_bytes(simulation.read_bytes())
    with h5py.File(path, "a") as file:
        file.attrs.update(attributes)
    with pytest.raises(ValueError, match=message):
        one(path, **changes)
