"""Every way to ask for a signal takes the deviations, and gives what pycbc's plain call does."""

import inspect

import astropy.units as u
import h5py
import numpy as np
import pytest
from pycbc.types import zeros
from pycbc.waveform import get_fd_waveform_modes, get_td_waveform, get_waveform_filter
from support import fisher
from support.data import IMR, SOURCE, SOURCE_WITH_UNITS, arrays, difference, fd, sequence, td

import factorized_spin_pn as fspn
from factorized_spin_pn.cli import main
from factorized_spin_pn.errors import DomainError
from factorized_spin_pn.parameter_table import DEVIATIONS, PARAMETERS

SOME = {"dchi_minus2": -1e-3, "dchi3": 0.1, "dchi5l": -0.2, "domega220": 0.1, "dtau330": -0.2}
F = np.geomspace(30, 1200, 200)
SPECTRUM = SOURCE_WITH_UNITS | {"frequencies": F * u.Hz, "merger": True}


@pytest.mark.parametrize("call", [fspn.waveform, fspn.spectrum, fspn.derivatives])
def test_our_calls_name_every_parameter_of_the_table(call):
    assert inspect.signature(call).parameters.keys() >= PARAMETERS.keys()


def test_our_calls():
    assert difference(sequence(F, approximant=IMR, **SOME), sequence(F, approximant=IMR)) > 0.1
    spectrum = fspn.spectrum(**SPECTRUM, **SOME)
    assert difference(fisher.pair(spectrum), sequence(F, approximant=IMR, **SOME)) < 1e-9
    harmonics = sum(map(fisher.pair, spectrum.harmonics.values()))
    assert difference(harmonics, fisher.pair(spectrum)) < 1e-9
    sampling = {"f_lower": 30 * u.Hz, "delta_t": u.s / 4096, "merger": True}
    waveform = fspn.waveform(**SOURCE_WITH_UNITS, **sampling, **SOME)
    assert difference(fisher.pair(waveform), td(approximant=IMR, **SOME)) < 1e-9


def test_templates_and_modes():
    request = SOURCE | SOME | {"approximant": IMR, "f_lower": 30, "delta_f": 1 / 8, "f_final": 1024}
    plus = fd(**request)[0].numpy()
    template = get_waveform_filter(zeros(len(plus), np.complex128), **request)
    assert difference(template.numpy(), plus) < 1e-9
    real, _ = get_fd_waveform_modes(**request)[3, 3]
    mode = fspn.spectrum(**SPECTRUM | {"frequencies": np.arange(240, 8193) / 8 * u.Hz}, **SOME)
    assert difference(-2 * real.numpy()[240:], mode.modes[3, -3].value) < 1e-9


def test_arrays_broadcast_and_may_hold_zeros():
    dchi3, domega, tides = np.array([[0], [0.2]]), np.array([0, -0.1, 0.3]), np.array([0, 0, 500])
    many = fspn.spectrum(**SPECTRUM, dchi3=dchi3, domega220=domega, dchi0=[0], lambda2=tides)
    for i, j in np.ndindex(2, 3):
        one = fspn.spectrum(**SPECTRUM, dchi3=dchi3[i, 0], domega220=domega[j], lambda2=tides[j])
        assert difference(many.plus[i, j].value, one.plus.value) < 1e-8
    plain = fspn.spectrum(**SPECTRUM, dchi3=np.zeros(2))
    assert np.array_equal(plain.plus, fspn.spectrum(**SPECTRUM | {"spin1z": [0.3, 0.3]}).plus)


@pytest.mark.parametrize("call", [fspn.spectrum, lambda **x: fspn.derivatives(by="mass1", **x)])
@pytest.mark.parametrize(
    ("changes", "kind", "message"),
    [
        ({"dchi3": [0, 0.1, 9], "dchi0": [0]}, DomainError, r"dchi3 = 9.0, .* rising.* index 2"),
        ({"dchi3": 9}, DomainError, "dchi3 = 9.0, .* rising"),
        ({"dchi3": [0, np.nan]}, ValueError, "dchi3 = nan, but it must be finite.* index 1"),
        ({"dtau220": [0, -2]}, DomainError, "dtau220 = -2.0, .* index 1"),
        ({"dtau220": [0, 1], "merger": False}, ValueError, "has no ringdown.* index 1"),
        ({"dchi3": 1 * u.m}, ValueError, "dchi3 = 1.0 m"),
    ],
)
def test_a_wrong_deviation_is_named(changes, kind, message, call):
    with pytest.raises(ValueError, match=message) as caught:
        call(**SPECTRUM | changes)
    assert caught.type is kind


@pytest.mark.parametrize("at", [{}, SOME, {"lambda2": 400.0}], ids=["GR", "deviated", "NSBH"])
def test_derivatives_are_those_of_the_spectrum(at):
    binary = SOURCE | at | {"mass1": 30.0, "merger": True}
    names = [name for name in DEVIATIONS if name != "dchi5"] + ["mass1", "lambda2"] * bool(at)
    found = fspn.derivatives(by=[*names, "coa_phase", "dchi5"], **fisher.with_units(binary, F))
    assert not found["dchi5"].plus.value.any()
    everything = dict.fromkeys(DEVIATIONS, 1e-300) | binary  # so that they share one program
    for name in names[:-1] if at else names:
        expected = fisher.converged(everything, F, name, 1e-5 if name == "dchi_minus2" else 2e-3)
        assert difference(fisher.pair(found[name]), expected) < 2e-3, name


def test_derivatives_of_an_array_and_of_an_inspiral():
    request = SPECTRUM | {"merger": False, "by": ["dchi2", "spin1z"]}
    many, one = (fspn.derivatives(**request, dchi0=x)["dchi2"].plus for x in ([0.1, 0], 0))
    assert many.unit == u.s
    assert difference(many[1].value, one.value) < 1e-5
    with pytest.raises(ValueError, match=r"by = 'dtau220', .* an inspiral has no ringdown"):
        fspn.derivatives(**request | {"by": "dtau220"})


def test_a_file_records_them(tmp_path):
    flags = [f"--{name.replace('_', '-')}={x}" for name, x in (SOURCE | SOME).items()]
    path = tmp_path / "w.hdf"
    assert main(["waveform", *flags, "--merger", "--f-lower=30", f"--output={path}", "--plot"]) == 0
    with h5py.File(path) as file:
        header, plus = dict(file.attrs), file["plus"][:]
    assert {name: header[name] for name in DEVIATIONS if name in header} == SOME
    assert np.array_equal(plus, td(approximant=IMR, **SOME)[0].numpy())
    assert np.array_equal(plus, get_td_waveform(**header)[0].numpy())


def test_gwsignal_in_its_own_names_and_in_pyseobnrs():
    gwsignal = pytest.importorskip("lalsimulation.gwsignal")
    from factorized_spin_pn.plugins.gwsignal import FactorizedSpinIMR

    request = {name: SOURCE_WITH_UNITS[name] for name in SOURCE if name != "coa_phase"}
    request |= {"f22_start": 30 * u.Hz, "f22_ref": 30 * u.Hz, "deltaT": u.s / 4096, "condition": 0}

    def made(**deviations):
        pair = gwsignal.GenerateTDWaveform(request | deviations, FactorizedSpinIMR())
        return np.array([pair.hp.value, pair.hc.value])

    expected = arrays(td(approximant=IMR, coa_phase=0, **SOME))
    assert difference(made(**{name: x * u.one for name, x in SOME.items()}), expected) < 1e-9
    theirs = {
        "dchiMinus2": -1e-3,
        "domega_dict": {"2,2": 0.1},
        "dtau_dict": {"3,3": -0.2, "2,1": 0},
    }
    assert difference(made(dchi3=0.1, dchi5l=-0.2, **theirs, domega220=0), expected) < 1e-9
    for wrong, message in [
        ({"domega220": 0.2, **theirs}, "domega220 = 0.1, but it must be given once"),
        ({"dtau_dict": {"6,6": 0.1}}, "dtau660 = 0.1"),
        ({"dalpha2": 0.1}, "dalpha2 = 0.1"),
        ({"dchi0": -2}, "Input domain error: dchi0 = -2"),
    ]:
        with pytest.raises(ValueError, match=message):
            made(**wrong)
