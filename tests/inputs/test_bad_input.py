"""Bad input gets an error that names the parameter, its value and what is allowed."""

import pickle
import re

import astropy.units as u
import numpy as np
import pytest
from pycbc.waveform import NoWaveformError, get_waveform_end_frequency
from pycbc.waveform.waveform import default_args
from support.data import NAME, SOURCE, SOURCE_WITH_UNITS, fd, sequence, td

import factorized_spin_pn as fspn
from factorized_spin_pn.parameter_table import INSPIRAL_DEVIATIONS, MATTER

GENERATORS = [td, fd, lambda **changes: sequence([30.0, 40.0], **changes)]


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"mass1": None}, "mass1 = None, but it must be given"),
        ({"mass2": -1.0}, "mass2 = -1.0, but it must be positive"),
        ({"mass1": 2e31}, "2e+31, but it must be from 0.01 to 1e+10 solar masses"),
        ({"mass2": 2e31}, "is a mass in kilograms?"),
        ({"mass1": 0.004, "mass2": 0.004}, "from 0.01"),
        ({"mass1": 1.4e7}, "mass1 / mass2 = 2000000.0, but it must be a mass ratio"),
        ({"mass1": np.nan}, "mass1 = nan, but it must be finite"),
        ({"mass1": "twelve"}, "mass1 = 'twelve', but it must be a single real number"),
        ({"mass1": np.array([1.0, 2.0])}, "a single real number"),
        ({"mass1": 12 * u.m}, "mass1 = 12.0 m, but it must be in a unit of mass"),
        ({"spin2z": -1.2}, "spin2z = -1.2, but it must be from -1 to 1"),
        ({"distance": 0}, "distance = 0.0, but it must be positive"),
        ({"inclination": np.inf}, "inclination = inf"),
        ({"coa_phase": 1j}, "coa_phase = 1j"),
        ({"f_ref": -3.0}, "f_ref = -3.0"),
        ({"f_ref": 1e-30}, "f_ref = 1e-30, but it must be at least"),
        ({"spin1x": 0.1}, "spin1x = 0.1, but it must be 0: the spins are aligned"),
        ({"spin2y": np.nan}, "spin2y = nan"),
        ({"eccentricity": 0.1}, "quasi-circular"),
        ({"lambda1": -1}, "lambda1 = -1.0, but it must be from 0 to 1e+06"),
        ({"lambda2": 2e6}, "lambda2 = 2000000.0, but it must be from 0 to 1e+06"),
        ({"lambda2": np.nan}, "lambda2 = nan, but it must be finite"),
        ({"dquad_mon1": -2}, "dquad_mon1 = -2.0, but it must be from -1 to 100"),
        ({"lambda2": 400, "fspn_model": "pan2011"}, "lambda2 = 400.0, but it must be 0 or None"),
        ({"lambda_octu1": 400}, "lambda_octu1 = 400, but it must be 0 or None"),
        ({"dalpha2": 0.5}, "dalpha2 = 0.5, but it must be 0"),
        ({"dchi3": np.nan}, "dchi3 = nan, but it must be finite"),
        ({"dchi3": [0, 0.1]}, "dchi3 = [0, 0.1], but it must be a single real number"),
        ({"domega220": 0.1}, "domega220 = 0.1, but it must be 0 or None: an inspiral has no"),
        ({"phase_order": 7.0}, "phase_order = 7.0, but it must be -1"),
        ({"amplitude_order": 0}, "amplitude_order = 0, but it must be -1"),
        ({"mode_array": [(2, 0)]}, "mode_array = [(2, 0)], but it must be modes (l, m)"),
        ({"mode_array": [(9, 9)]}, "mode_array"),
        ({"mode_array": [(2, 3)]}, "mode_array"),
        ({"mode_array": [(2.5, 2)]}, "mode_array"),
        ({"mode_array": []}, "mode_array"),
        ({"ell_max": 9}, "ell_max = 9, but it must be a whole number from 2 to 8"),
        ({"ell_max": 2, "mode_array": "33"}, "ell_max = 2, but it must be at least 3"),
        ({"fspn_model": "best"}, "fspn_model = 'best', but it must be one of 'calibrated'"),
        ({"fspn_taper": True}, "fspn_taper = True"),
        ({"fspn_modle": "pan2011"}, "fspn_modle is not an option of FactorizedSpinPN"),
    ],
)  # fmt: skip
def test_every_generator_refuses(changes, message):
    for generate in GENERATORS:
        with pytest.raises(ValueError, match=re.escape(message)):
            generate(**changes)


def test_every_keyword_of_pycbcs_is_honoured_or_refused_or_has_no_meaning_here():
    honoured = {*SOURCE, "long_asc_nodes", "f_ref", "f_lower", "f_final", "delta_t", "delta_f"}
    honoured |= {*MATTER, *INSPIRAL_DEVIATIONS}
    others = {"approximant", "mode_array", "f_final_func", "mean_per_ano", "numrel_data"}
    for name in default_args.keys() - honoured - others:
        with pytest.raises(ValueError, match=name):
            td(**{name: 0.5})


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: td(delta_t=0), "delta_t = 0.0, but it must be positive"),
        (lambda: td(delta_t=4096), "delta_t = 4096.0, but it must be below 0.015 s"),
        (lambda: td(f_lower=0), "f_lower = 0.0"),
        (lambda: td(f_lower=0.1), r"f_lower = 0.1 Hz .* samples, but the limit is 2\^29"),
        (lambda: td(delta_t=5e-324), r"2\^29"),
        (lambda: fd(delta_f=1e-7), r"delta_f = 1e-07 Hz .* 2\^29"),
        (lambda: fd(f_final=1e300), r"2\^29"),
        (lambda: fd(f_final=-1), "f_final = -1"),
        (lambda: fd(fspn_taper="start"), "window in time"),
        (lambda: sequence([30.0, -1.0]), "a frequency = -1.0"),
        (lambda: sequence([30.0, np.nan]), "a frequency = nan"),
        (lambda: sequence([30.0, np.inf]), "a frequency = inf"),
        (lambda: sequence([30j]), "real numbers"),
        (lambda: fspn.spectrum(**SOURCE_WITH_UNITS, frequencies=[30.0]), "astropy Quantity"),
        (
            lambda: fspn.spectrum(**SOURCE, frequencies=[30] * u.Hz),
            "mass1 = 12.0, but it must be an",
        ),
        (lambda: fspn.spectrum(**SOURCE_WITH_UNITS, frequencies=[30] * u.s), "unit of frequency"),
    ],
)
def test_bad_sampling(call, message):
    with pytest.raises(ValueError, match=message):
        call()


@pytest.mark.parametrize("name", ["f_lower", "f_ref"])
@pytest.mark.parametrize("generate", [td, fd])
def test_a_start_beyond_the_end_is_pycbcs_no_waveform_error(name, generate):
    f_end = get_waveform_end_frequency(approximant=NAME, **SOURCE | {"inclination": 0})
    with pytest.raises(NoWaveformError, match=f"{name} = 900 Hz .* {f_end:.6g} Hz") as caught:
        generate(**{name: 900.0})
    assert fspn.NoWaveformError is NoWaveformError
    assert not isinstance(caught.value, ValueError | RuntimeError)


@pytest.mark.parametrize("changes", [{"f_lower": 900.0}, {"spin1z": 2}])
def test_errors_pickle(changes):
    with pytest.raises((ValueError, NoWaveformError)) as caught:
        td(**changes)
    copy = pickle.loads(pickle.dumps(caught.value))
    assert (type(copy), str(copy)) == (caught.type, str(caught.value))
