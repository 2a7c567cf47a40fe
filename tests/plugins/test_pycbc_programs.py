"""pycbc's own programs, run as a user runs them."""

import subprocess
import sys
from pathlib import Path

import h5py
import numpy as np
import pytest
from igwn_ligolw import ligolw, lsctables, utils
from pycbc.detector import Detector
from pycbc.filter import sigma
from pycbc.inject import InjectionSet
from pycbc.io import FieldArray
from pycbc.io.ligolw import default_null_value
from pycbc.psd import aLIGOZeroDetHighPower
from support.data import NAME

from factorized_spin_pn.plugins.pycbc_entry import IMR

NOISE, F_LOWER = "aLIGOZeroDetHighPower", 30
START = 1_200_000_000
COLUMNS = ("mass1", "mass2", "spin1z", "spin2z")
BANK = [(6.0, 4.0, 0.0, 0.0), (7.0, 3.0, 0.4, -0.2), (7.0, 3.0, -0.4, 0.2), (4.0, 2.5, 0.1, 0.3)]
ALL_MASSES = [(2.5, 2.0, 0, 0), *BANK, (39, 32, 0.1, -0.2), (99, 1, -0.99, 0), (200, 150, 0.9, 0.9)]
TIDES = ("lambda1", "lambda2")
# The masses are redshifted, which brings the endings into band.
STARS = [
    (6.0, 5.2, 0.05, 0, 300, 700),
    (6.0, 5.2, 0.05, 0, 0, 0),
    (5.2, 16, 0, 0.7, 1500, 0),
    (5.2, 16, 0, 0.7, 0, 0),
    (32, 6.0, -0.2, 0, 0, 300),
]
ALL_KINDS = [*((*row, 0, 0) for row in ALL_MASSES), *STARS, (1.5, 1.4, 0, 0, 300, 450)]


def run(folder, command):
    program, *arguments = command.split()
    done = subprocess.run(
        [sys.executable, Path(sys.executable).with_name(program), *arguments],
        cwd=folder,
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr


def named(row):
    return dict(zip(COLUMNS + TIDES, row, strict=False))


def write_bank(path, rows=BANK):
    with h5py.File(path, "w") as file:
        columns = named(np.transpose(rows))
        columns["template_hash"] = np.arange(len(rows))  # pycbc's own ignores Lambda
        file.attrs["parameters"] = [*columns, "f_lower"]
        file.update(columns)
        file["f_lower"] = np.full(len(rows), float(F_LOWER))


def write_signals(path, rows):
    """A sim_inspiral table, from each row's masses, spins and inclination."""
    table = lsctables.SimInspiralTable.new()
    kinds = dict(zip(table.columnnames, table.columntypes, strict=True))
    empty = {name: default_null_value(name, kind) for name, kind in kinds.items()}
    for row in rows:
        given = dict(zip((*COLUMNS, "inclination"), row, strict=True))
        table.append(table.RowType(**empty | given | {"distance": 100.0}))
    document = ligolw.Document()
    document.appendChild(ligolw.LIGO_LW()).appendChild(table)
    utils.write_filename(document, str(path))


@pytest.mark.parametrize(
    ("approximant", "bank", "row"),
    [(NAME, BANK, 1), (IMR, ALL_KINDS, 5), (IMR, ALL_KINDS, 10)],
    ids=["inspiral", "black holes", "torn star"],
)
def test_inspiral_recovers_an_injection(tmp_path, approximant, bank, row):
    """The injection is our time series, and the templates are our spectra.

    pycbc 2.11 fails on any HDF injection unless a rejector is on; this one rejects nothing.
    """
    rate, arrival = 2048, START + 40.25  # on a sample, since triggers are
    detector, sky = Detector("H1"), {"ra": 1.3, "dec": -0.6, "polarization": 0.4}
    delay = detector.time_delay_from_earth_center(sky["ra"], sky["dec"], arrival)
    source = dict(named(bank[row]), tc=arrival - delay, distance=300.0, **sky)
    samples = FieldArray.from_kwargs(**{name: [value] for name, value in source.items()})
    static = {"approximant": approximant, "f_lower": 15.0, "f_ref": F_LOWER, "fspn_taper": "start"}
    InjectionSet.write(str(tmp_path / "injection.hdf"), samples, static_args=static)
    write_bank(tmp_path / "bank.hdf", bank)
    run(
        tmp_path,
        f"""pycbc_inspiral --approximant {approximant} --bank-file bank.hdf --output H1-TRIGGERS.hdf
        --injection-file injection.hdf --injection-filter-rejector-chirp-time-window 100
        --fake-strain zeroNoise --fake-strain-sample-rate {rate}
        --channel-name H1:FAKE --gps-start-time {START} --gps-end-time {START + 64}
        --sample-rate {rate} --strain-high-pass 15 --pad-data 4 --psd-model {NOISE}
        --segment-length 64 --segment-start-pad 24 --segment-end-pad 8
        --low-frequency-cutoff {F_LOWER} --snr-threshold 5 --cluster-window 1 --chisq-bins 8""",
    )
    with h5py.File(tmp_path / "H1-TRIGGERS.hdf") as file:
        triggers = file["H1"]
        loudest = np.argmax(triggers["snr"])
        assert triggers["template_hash"][loudest] == row
        snr, time, phase, chisq = (
            triggers[name][loudest] for name in ("snr", "end_time", "coa_phase", "chisq")
        )

    injections = InjectionSet(str(tmp_path / "injection.hdf"))
    signal = injections.make_strain_from_inj_object(injections.table[0], 1 / rate, "H1")
    signal.resize(64 * rate)
    expected = sigma(signal, aLIGOZeroDetHighPower(32 * rate + 1, 1 / 64, 20), F_LOWER)
    f_plus, f_cross = detector.antenna_pattern(*sky.values(), arrival)
    assert expected > 10
    assert snr == pytest.approx(expected, rel=3e-3)  # a spectrum lacks the ringing of the cut
    assert time == arrival
    assert phase == pytest.approx(np.angle(f_plus - 1j * f_cross), abs=0.01)
    assert chisq < 1


def test_banksim_finds_each_signals_template(tmp_path):
    write_bank(tmp_path / "bank.hdf")
    write_signals(tmp_path / "signals.xml", [(*BANK[2], 0), (*BANK[1], 1.2), (12, 9, 0, 0, 0)])
    run(
        tmp_path,
        f"""pycbc_banksim --template-file bank.hdf --signal-file signals.xml --match-file out.txt
        --template-approximant {NAME} --template-start-frequency {F_LOWER}
        --signal-approximant {NAME} --signal-start-frequency {F_LOWER} --psd-model {NOISE}
        --filter-low-frequency-cutoff {F_LOWER} --filter-sample-rate 4096
        --filter-signal-length 32""",
    )
    (face_on, inclined, absent), rows = np.loadtxt(tmp_path / "out.txt", usecols=(0, 2)).T
    assert list(rows[:2]) == [2, 1]
    assert face_on == pytest.approx(1, abs=1e-4)
    assert 0.97 < inclined < 0.999  # a face-on template has no harmonic but m = 2
    assert absent < 0.5


def test_faithsim_matches_another_model(tmp_path):
    write_signals(tmp_path / "signals.xml", [(*row, 0) for row in BANK])
    run(
        tmp_path,
        f"""pycbc_faithsim --param-file signals.xml --match-file out.txt --psd-model {NOISE}
        --waveform1-approximant {NAME} --waveform1-start-frequency {F_LOWER}
        --waveform2-approximant IMRPhenomXAS --waveform2-start-frequency {F_LOWER}
        --filter-low-frequency-cutoff {F_LOWER} --filter-high-frequency-cutoff 300
        --filter-sample-rate 4096 --filter-waveform-length 32""",
    )
    matches, _, _, our_norms, their_norms = np.loadtxt(tmp_path / "out.txt").T
    assert len(matches) == len(BANK)
    assert matches.min() > 0.998  # the program writes -1 for a waveform that fails
    np.testing.assert_allclose(our_norms, their_norms, rtol=0.015)
