import astropy.units as u
import h5py
import numpy as np
import pycbc.psd
import pytest

from factorized_spin_pn.comparison.pairs import compare
from factorized_spin_pn.files.noise import load_noise

CLEAN = "9.5 1.7e-21\n20 1.9e-23\n100.25 4.1e-24\n1000 5.5e-24\n"
SEMICOLONS = CLEAN.replace(" ", ";").replace(".", ",")


def read(tmp_path, content):
    path = tmp_path / "asd.txt"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    return load_noise(None, path)


def result(f_lower=20, **keywords):
    binary = {"mass1": 12 * u.Msun, "mass2": 7 * u.Msun, "f_lower": f_lower * u.Hz}
    return compare(**binary, approximant="IMRPhenomD", against="TaylorF2", **keywords)["TaylorF2"]


@pytest.mark.parametrize(
    "content",
    [
        CLEAN,
        CLEAN.encode("utf-16"),
        CLEAN.encode("utf-16-be"),
        CLEAN.encode("utf-8-sig"),
        CLEAN.replace("\n", "\r\n\r\n").upper(),
        CLEAN.replace("e", "D"),
        CLEAN.replace(" ", ", "),
        CLEAN.replace(".", ","),
        SEMICOLONS.replace("1000", "1.000"),
        "\n".join(reversed(CLEAN.splitlines())),
        f"Run 4, 2024 design\n\nFrequency (Hz);ASD\n{SEMICOLONS};\n",
        f"# 3 2\n0 0\n5 0\n{CLEAN.replace('23', '23 # a line')}2000 inf\n",
        "psd,asd,frequency\n"
        + "".join(f"1,{a},{f}\n" for f, a in map(str.split, CLEAN.splitlines())),
    ],
)
def test_a_file_as_people_save_it_is_the_clean_file(tmp_path, content):
    frequencies, log_psd = read(tmp_path, content).table
    np.testing.assert_array_equal(frequencies, [9.5, 20, 100.25, 1000])
    np.testing.assert_allclose(np.exp(log_psd / 2), [1.7e-21, 1.9e-23, 4.1e-24, 5.5e-24])


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "it is empty"),
        ("20\n30\n", "no line has two numbers"),
        ("20 1e-23\n", "two frequencies or more"),
        (CLEAN.replace("1.9e-23", "n/a"), "line 2 is '20 n/a'"),
        (CLEAN.replace("9.5", "?"), "line 1 is"),
        (CLEAN.replace("1.9e-23", "-1e-23"), "the asd is -1e-23 at 20 Hz"),
        (CLEAN.replace("1.9e-23", "nan"), "the asd is nan at 20 Hz"),
        (CLEAN.replace("e-2", "e-4"), "is no ASD; give it as psd"),
        (CLEAN.replace("\n", " 1e-23\n"), "3 columns of numbers"),
        (SEMICOLONS.replace(";", ","), "commas both between columns and for decimals"),
        ("20;2e-23\n1.000;5e-24\n", "'1.000' on line 2 may mark decimals or thousands"),
        (f"f(kHz) asd\n{CLEAN}", "must be in Hz"),
    ],
)
def test_a_doubtful_file_is_refused_with_the_cause(tmp_path, content, message):
    with pytest.raises(ValueError, match=f"asd.txt: .*{message}"):
        read(tmp_path, content)


def test_a_name_a_series_and_both_kinds_of_file_agree(tmp_path):
    series = pycbc.psd.from_string("AdvVirgo", 4097, 1 / 8, 10)
    series.save(str(tmp_path / "psd.txt"))
    np.savetxt(tmp_path / "asd.txt", np.c_[series.sample_frequencies, np.sqrt(series.numpy())])
    named = result(psd="advvirgo").mismatch
    assert named != pytest.approx(result().mismatch, rel=0.05)
    for noise in ({"psd": series}, {"psd": tmp_path / "psd.txt"}, {"asd": tmp_path / "asd.txt"}):
        assert result(**noise).mismatch == pytest.approx(named, rel=1e-4)
    with pytest.raises(ValueError, match="is no PSD; give it as asd"):
        result(psd=tmp_path / "asd.txt")


@pytest.mark.parametrize(("name", "group"), [("a.hdf", None), ("a.hdf", "H1/0"), ("a.npy", None)])
def test_a_series_that_pycbc_saved_is_read(tmp_path, name, group):
    series = pycbc.psd.from_string("AdvVirgo", 4097, 1 / 8, 10)
    series.save(str(tmp_path / name), group)
    np.testing.assert_allclose(
        load_noise(tmp_path / name, None).table, load_noise(series, None).table
    )
    with pytest.raises(ValueError, match="is no ASD; give it as psd"):
        load_noise(None, tmp_path / name)


def test_an_hdf_file_is_unscaled_and_must_hold_one_curve(tmp_path):
    series, path = pycbc.psd.from_string("AdvVirgo", 4097, 1 / 8, 10), tmp_path / "psd.hdf"
    (series * pycbc.DYN_RANGE_FAC**2).astype(np.float32).save(str(path), "H1/psds/0")
    with h5py.File(path, "a") as file:
        file.attrs["dynamic_range_factor"] = pycbc.DYN_RANGE_FAC
    np.testing.assert_allclose(load_noise(path, None).table, load_noise(series, None).table)
    series.save(str(path), "L1/psds/0")
    with pytest.raises(ValueError, match=r"2 datasets .*L1/psds/0"):
        load_noise(path, None)


def test_a_curve_is_never_extrapolated(tmp_path):
    path = read(tmp_path, CLEAN.replace("1000", "150")).name
    assert result(asd=path).f_upper == 150 * u.Hz
    for band in ({"f_lower": 5}, {"f_upper": 200 * u.Hz}):
        with pytest.raises(ValueError, match=r"within the noise curve .*, 9\.5 to 150 Hz"):
            result(asd=path, **band)


@pytest.mark.parametrize(
    ("psd", "asd", "message"),
    [
        ("aLIGOZeroDetHiPower", None, "nearest are aLIGOZeroDetHighPower"),
        ("analytical_psd_lisa_tdi_AE", None, "give a file"),
        ("AdvVirgo", "asd.txt", "give one of them"),
    ],
)
def test_a_wrong_choice_of_noise_is_named(psd, asd, message):
    with pytest.raises(ValueError, match=message):
        load_noise(psd, asd)
