"""The warnings about the default model at a large mass ratio, and about a bare ``duration``."""

import warnings
from pathlib import Path

import astropy.units as u
import numpy as np
import pytest
from pycbc.types import zeros
from pycbc.waveform import get_waveform_filter, get_waveform_filter_length_in_time
from support.data import IMR, NAME, SOURCE, fd, sequence, td

import factorized_spin_pn as fspn
from factorized_spin_pn.cli import main
from factorized_spin_pn.plugins.bilby import binary_black_hole


def given_by(call, *arguments, **keywords):
    """Our warnings from two calls, between which another library resets Python's record."""
    with warnings.catch_warnings(record=True) as record:
        warnings.simplefilter("always")
        for _ in range(2):
            call(*arguments, **keywords)
            with warnings.catch_warnings():
                pass
    return [str(x.message) for x in record if "factorized_spin_pn" in x.filename]


def pycbc(ratio, model):
    return {"mass1": 60.0, "mass2": 60 / ratio, "fspn_model": model}


def ours(ratio, model):
    return {"mass1": 60 * u.Msun, "mass2": 60 / np.array(ratio) * u.Msun, "model": model}


def through_gwsignal(ratio, model):
    pytest.importorskip("gwpy")
    from factorized_spin_pn.plugins.gwsignal import FactorizedSpinPN

    request = {name: x for name, x in ours(ratio, model).items() if x is not None}
    FactorizedSpinPN().generate_fd_waveform(**request)


def through_bilby(ratio, model):
    options = {"waveform_approximant": IMR, "reference_frequency": 30, "model": model}
    binary_black_hole(np.arange(50.0), 60 / ratio, 60, 400, 0, 0, 0, 0, 0, 0, **options)


POINTS = {"frequencies": [30, 40] * u.Hz}
FRONT_ENDS = {
    "td": lambda *x: td(**pycbc(*x), f_lower=60),
    "fd": lambda *x: fd(**pycbc(*x), approximant=IMR),
    "sequence": lambda *x: sequence([30.0], **pycbc(*x)),
    "filter": lambda *x: get_waveform_filter(
        zeros(257, np.complex64), **pycbc(*x), approximant=NAME, f_lower=30, delta_f=1
    ),
    "waveform": lambda *x: fspn.waveform(**ours(*x), duration=u.s, delta_t=u.ms),
    "spectrum": lambda *x: fspn.spectrum(**ours(*x), **POINTS),
    "array": lambda ratio, model: fspn.spectrum(**ours([2, ratio, ratio], model), **POINTS),
    "derivatives": lambda *x: fspn.derivatives(by="mass1", **ours(*x), **POINTS),
    "compare": lambda *x: fspn.compare(**ours(*x), against=IMR, f_lower=50 * u.Hz),
    "bilby": through_bilby,
    "gwsignal": through_gwsignal,
}


@pytest.mark.parametrize("call", FRONT_ENDS.values(), ids=FRONT_ENDS)
def test_the_default_model_warns_once_beyond_a_mass_ratio_of_20(call):
    (message,) = given_by(call, 20.2, None)
    assert "teukolsky" in message
    assert not given_by(call, 20, None)
    assert not given_by(call, 20.2, "calibrated")


def test_an_nsbh_gets_the_warning_too():
    assert given_by(fd, **pycbc(40, None), lambda2=500)
    assert not given_by(fd, **pycbc(40, "teukolsky"), lambda2=500)
    assert given_by(fspn.spectrum, **ours([2, 40], None), **POINTS, lambda2=[0, 500])


def test_there_is_no_warning_where_teukolsky_would_not_help():
    unequal = ours([2, 200], None)
    assert not given_by(fspn.remnant, mass1=unequal["mass1"], mass2=unequal["mass2"])
    assert not given_by(fspn.remnant, mass1=200 * u.Msun, mass2=1 * u.Msun)
    estimate = get_waveform_filter_length_in_time
    assert not given_by(estimate, approximant=NAME, mass1=200, mass2=1, f_lower=10)


@pytest.mark.parametrize(
    "command",
    [
        "waveform --mass1 60 --mass2 0.3 --output w.txt",
        "compare --mass1 60 --mass2 0.3 --against TaylorF2",
        "compare --table in.csv --against TaylorF2 --output out.csv --no-plot",
    ],
)
def test_the_command_warns_in_one_line(command, capfd, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in.csv").write_text("mass1,mass2\n60,0.3\n60,0.4\n")
    for model, count in ("", 1), ("--model calibrated", 0):
        assert main(f"{command} --f-lower 60 --overwrite {model}".split()) == 0
        assert capfd.readouterr().err.count(": warning: the default model is") == count


@pytest.mark.parametrize("generate", [td, fd])
def test_a_duration_without_its_prefix_warns(generate):
    (message,) = given_by(generate, duration=0.5)
    assert "fspn_duration" in message
    assert not given_by(generate, duration=None)


def test_pycbcs_own_duration_does_not_warn():
    request = SOURCE | {"f_lower": 30, "delta_f": 1}
    for name in NAME, IMR, f"{NAME}_INTERP":
        assert not given_by(
            get_waveform_filter, zeros(513, np.complex64), approximant=name, **request
        )
    assert not given_by(fd, approximant=f"{NAME}_INTERP", duration=4)
    assert not given_by(td, duration=0.5, fspn_duration=0.5)
