"""A sampler's switch for failed waveforms covers a binary outside the domain, and nothing else."""

import pickle

import astropy.units as u
import numpy as np
import pytest
from pycbc.inference.models import GaussianNoise, Relative
from pycbc.types import FrequencySeries
from pycbc.waveform import FailedWaveformError
from support.data import IMR, SOURCE, fd, td

import factorized_spin_pn as fspn
from factorized_spin_pn.plugins.bilby import binary_neutron_star

OUTSIDE = {
    "mass ratio": {"mass2": 12 / 1800},
    "total mass": {"mass1": 0.004, "mass2": 0.004},
    "spin": {"spin1z": 0.995, "fspn_model": "teukolsky"},
    "tide": {"lambda2": 2e6},
}
WRONG = {
    "tilt": {"spin1x": 0.3},
    "spin": {"spin1z": 1.5},
    "mass": {"mass2": -7.0},
    "kilograms": {"mass1": 2e31, "mass2": 2e31},
    "tide": {"lambda2": -50.0},
    "option": {"lambda2": 50.0, "fspn_model": "pan2011"},
}
outside = pytest.mark.parametrize("changes", OUTSIDE.values(), ids=OUTSIDE)
wrong = pytest.mark.parametrize("changes", WRONG.values(), ids=WRONG)
both_models = pytest.mark.parametrize("model", [GaussianNoise, Relative])


def pycbc_likelihood(model, changes, ignore):
    source = SOURCE | {"spin1x": 0.0, "lambda2": 0.0, "tc": 2.0}
    static = {"approximant": IMR, "f_lower": 30.0, "ra": 1.0, "dec": 0.5, "polarization": 0.2}
    static |= {name: x for name, x in changes.items() if name not in source}
    ones = FrequencySeries(np.ones(1025), delta_f=0.25, epoch=0)
    made = model(
        list(source),
        {"H1": ones * 1e-23j},
        low_frequency_cutoff={"H1": 30.0},
        psds={"H1": ones * 1e-46},
        static_params=static,
        ignore_failed_waveforms=ignore,
        **({"fiducial_params": source} if model is Relative else {}),
    )
    made.update(**source)
    assert np.isfinite(made.loglr)
    made.update(**source | {name: x for name, x in changes.items() if name in source})
    return made.loglr


def bilby_strain(changes, **arguments):
    x = SOURCE | {"lambda2": 0.0, "fspn_model": None} | changes
    spins = x["spin1z"], x.get("spin1x", 0), 0, 0
    arguments |= {"waveform_approximant": IMR, "reference_frequency": 30, "model": x["fspn_model"]}
    grid = np.arange(64.0)
    return binary_neutron_star(
        grid, x["mass1"], x["mass2"], 400, *spins, 0.7, 0.4, 0, x["lambda2"], **arguments
    )


@both_models
@outside
def test_pycbc_may_ignore_a_binary_outside_the_domain(model, changes):
    assert pycbc_likelihood(model, changes, ignore=True) == -np.inf
    with pytest.raises((ValueError, FailedWaveformError), match="but it must be"):
        pycbc_likelihood(model, changes, ignore=False)


@both_models
@wrong
def test_a_wrong_request_stops_pycbc(model, changes):
    with pytest.raises(ValueError, match="but it must be"):
        pycbc_likelihood(model, changes, ignore=True)


@outside
def test_bilby_may_catch_a_binary_outside_the_domain(changes):
    with pytest.warns(UserWarning, match="but it must be .* zero likelihood") as record:
        results = [bilby_strain(changes | {"mass2": x * changes.get("mass2", 7)}) for x in (1, 0.9)]
    assert results == [None, None]
    assert len(record) == 1
    with pytest.raises(ValueError, match="but it must be"):
        bilby_strain(changes, catch_waveform_errors=False)


@wrong
def test_a_wrong_request_stops_bilby(changes):
    with pytest.raises(ValueError, match="but it must be"):
        bilby_strain(changes, catch_waveform_errors=True)


@pytest.mark.parametrize(
    "call",
    [
        lambda: td(mass1=0.01, mass2=0.01, f_lower=10),
        lambda: fd(mass1=0.005, mass2=0.005, delta_f=1 / 1024),
        lambda: fd(mass1=0.005, mass2=0.005, f_lower=1e-5),
        lambda: fspn.spectrum(
            mass1=[1, 1800] * u.Msun, mass2=1 * u.Msun, frequencies=[9] * u.Hz, merger=True
        ),
    ],
    ids=["too long", "too many frequencies", "too slow", "in an array"],
)
def test_the_error_is_of_both_kinds_and_crosses_processes(call):
    with pytest.raises(RuntimeError) as caught:
        call()
    copy = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(copy, ValueError)
    assert (type(copy), str(copy)) == (caught.type, str(caught.value))
