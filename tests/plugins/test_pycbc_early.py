"""PreFactorizedSpinPN warns of a merger before it happens, as pycbc's PreTaylorF2 does."""

import h5py
import numpy as np
import pytest
from pycbc import DYN_RANGE_FAC, waveform
from pycbc.filter import matched_filter
from pycbc.types import TimeSeries
from pycbc.waveform.bank import LiveFilterBank
from support.data import IMR, NAME, SOURCE, arrays, difference, fd, td

from factorized_spin_pn.plugins.pycbc_entry import EARLY

RATE = 512
BNS = {"mass1": 1.5, "mass2": 1.3, "spin1z": 0.04, "spin2z": -0.02}
INCLINED = {"mass1": 12.0, "mass2": 3.0, "inclination": 1.2, "f_lower": 12.0, "delta_f": 1 / 512}


def live_bank(path, name, rows):
    with h5py.File(path, "w") as file:
        for column in rows[0]:
            file[column] = np.array([row[column] for row in rows])
    return LiveFilterBank(str(path), RATE, 8, approximant=name, low_frequency_cutoff=30)


@pytest.mark.parametrize("name", [EARLY, f"{EARLY}_INTERP"])
def test_an_injection_triggers_early_with_the_right_merger_time(name, tmp_path):
    template = live_bank(tmp_path / "bank.hdf", name, [BNS | {"f_final": 40.0}])[0]
    assert 24 < template.time_offset < 26

    # The merger is at t = 0, and the data stop 20 s before it.
    plus, _ = td(approximant=IMR, **BNS, f_lower=27, delta_t=1 / RATE, distance=1 / DYN_RANGE_FAC)
    size = 2 * (len(template) - 1)
    stop = round((-20 - float(plus.start_time)) * RATE)
    data = np.pad(plus.numpy()[:stop], (size, 0))[-size:].astype(np.float32)
    strain = TimeSeries(data, 1 / RATE, epoch=-20 - size / RATE)
    snr = abs(matched_filter(template, strain, low_frequency_cutoff=30))
    trigger = snr.sample_times[np.argmax(snr.numpy())]
    assert trigger + template.time_offset == pytest.approx(0, abs=0.01)
    whole = fd(**BNS, delta_f=template.delta_f, f_final=40, distance=1 / DYN_RANGE_FAC)[0]
    optimal = np.sqrt(4 * whole.delta_f * (abs(whole.numpy()) ** 2).sum())
    assert snr.max() == pytest.approx(optimal, rel=0.02)


def test_every_template_of_a_bank_has_an_offset_even_if_it_ends_before_the_cut(tmp_path):
    heavy = BNS | {"mass1": 40.0, "mass2": 35.0}
    bank = live_bank(tmp_path / "bank.hdf", EARLY, [x | {"f_final": 200.0} for x in (BNS, heavy)])
    assert 0 < bank[1].time_offset < 1e-6 < bank[0].time_offset


def test_it_is_the_inspiral_delayed_by_the_time_that_is_left():
    request = {"inclination": 0, "f_final": 50}
    early, plain = fd(approximant=EARLY, **request), fd(**request)
    offset, step = early[0].time_offset, 1e-4
    assert offset == early[1].time_offset
    assert offset == pytest.approx(td(f_lower=50, delta_t=step)[0].duration, abs=2 * step)
    delay = np.exp(-2j * np.pi * offset * plain[0].sample_frequencies.numpy())
    assert difference(early, arrays(plain) * delay) < 1e-12
    assert early[0].start_time == plain[0].start_time


@pytest.mark.parametrize("modes", [None, "21", "21 31 22", "33 44"])
@pytest.mark.parametrize("taper", [{}, {"final_taper": 4}], ids=str)
def test_no_harmonic_comes_after_the_cut(modes, taper):
    """A harmonic passes a frequency at minus the slope of its phase."""
    request = INCLINED | taper | {"approximant": EARLY, "f_final": 40}
    whole = fd(**request, mode_array=modes)[0].numpy()
    chosen = modes.split() if modes else [f"{n}{m}" for n in range(2, 6) for m in range(1, n + 1)]
    parts = [fd(**request, mode_array=mode)[0].numpy() for mode in chosen]
    assert difference(sum(parts), whole) < 1e-9
    for mode, part in zip(chosen, parts, strict=True):
        last = np.flatnonzero(part)[-1]
        assert last / 512 == pytest.approx(20 if mode[1] == "1" else 40, abs=2 / 512)
        time = -np.angle(part[last] / part[last - 1]) / (2 * np.pi) * 512
        assert time < 0.01
        assert mode[1] not in "12" or time > -0.01


def test_the_final_taper_is_that_of_pretaylorf2():
    def window(name):
        request = {"approximant": name, "inclination": 0, "f_final": 50, "delta_f": 1 / 8}
        tapered, plain = (fd(**request, **x)[0].numpy()[240:400] for x in ({"final_taper": 5}, {}))
        return tapered / plain

    assert window(EARLY) == pytest.approx(window("PreTaylorF2"), rel=1e-9)
    assert abs(window(EARLY)[-1]) < 0.01


def test_it_is_in_every_table_of_pycbc_that_holds_pretaylorf2():
    tables = [x for x in vars(waveform.waveform).values() if isinstance(x, dict)]
    for suffix in ("", "_INTERP"):
        found = [EARLY + suffix in table for table in tables if "PreTaylorF2" + suffix in table]
        assert len(found) > 1
        assert all(found)
    length = waveform.get_waveform_filter_length_in_time
    assert length(EARLY, **SOURCE, f_lower=30, f_final=50) == length(NAME, **SOURCE, f_lower=30)
    plus, _ = td(approximant=EARLY, inclination=0, f_final=60, final_taper=5)
    assert abs(plus.time_slice(0.5, 2)).max() < 0.01 * abs(plus).max()


@pytest.mark.parametrize(
    ("changes", "name"),
    [({}, "f_final"), *(({"f_final": 50, "final_taper": x}, "final_taper") for x in (-1, 51))],
)
def test_a_wrong_cut_is_refused(changes, name):
    with pytest.raises(ValueError, match=f"^{name} = "):
        fd(approximant=EARLY, **changes)


def test_a_live_bank_needs_distinct_masses_or_spins_beside_its_hashes(tmp_path):
    """This is the manual's advice for templates that differ only in their tides."""
    rows = [BNS | {"lambda1": 100.0 * n, "template_hash": n} for n in (1, 2)]
    with pytest.raises(AssertionError):
        live_bank(tmp_path / "hashes.hdf", IMR, rows)
    rows = [BNS | {"lambda1": 100.0 * n, "spin1z": 0.04 + 1e-6 * n} for n in (1, 2)]
    bank = live_bank(tmp_path / "nudged.hdf", IMR, rows)
    assert [bank[n].id for n in (0, 1)] == [0, 1]
