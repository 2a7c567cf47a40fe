"""Deviations in bilby, under the names of bilby_tgr."""

import inspect

import numpy as np
import pytest
from support.data import IMR, difference, sequence

from factorized_spin_pn.parameter_table import DEVIATIONS
from factorized_spin_pn.plugins.bilby import (
    binary_black_hole,
    binary_with_deviations,
    convert_with_deviations,
)

bilby = pytest.importorskip("bilby")

DURATION, RATE, START = 4, 1024, 1_200_000_000
TRUTH = {"chirp_mass": 28.0, "mass_ratio": 0.8, "chi_1": 0.3, "chi_2": -0.2, "theta_jn": 0.7}
TRUTH |= {"luminosity_distance": 400.0, "phase": 0.4, "ra": 1.3, "dec": -0.6, "psi": 0.4}
TRUTH |= {"geocent_time": START + 2.0}
ARGUMENTS = {"waveform_approximant": IMR, "reference_frequency": 20}


def generator(model=binary_with_deviations, conversion=convert_with_deviations, **arguments):
    return bilby.gw.WaveformGenerator(
        DURATION,
        RATE,
        START,
        frequency_domain_source_model=model,
        parameter_conversion=conversion,
        waveform_arguments=ARGUMENTS | arguments,
    )


def test_the_source_model_names_every_deviation():
    names = [x.replace("_", "") for x in inspect.signature(binary_with_deviations).parameters]
    assert names[-len(DEVIATIONS) - 1 : -1] == [x.replace("_", "") for x in DEVIATIONS]


@pytest.mark.parametrize("tides", [{}, {"lambda_1": 0, "lambda_2": 300}])
def test_the_spectrum_is_pycbcs(tides):
    theirs = {"dchi_minus2": 1e-3, "dchi_0": 0.1, "dchi_6l": -1, "dtau330": 0.3}
    ours = {"dchi_minus2": 1e-3, "dchi0": 0.1, "dchi6l": -1, "dtau330": 0.3}
    source = {k: x for k, x in TRUTH.items() if k not in ("chirp_mass", "mass_ratio")}
    source |= {"mass_1": 12, "mass_2": 7}
    f = np.arange(20 * DURATION, RATE * DURATION // 2 + 1) / DURATION
    expected = sequence(f, approximant=IMR, lambda2=tides.get("lambda_2"), **ours)[0].numpy()
    plus = generator().frequency_domain_strain(source | tides | theirs)["plus"]
    assert difference(plus[-len(f) :], expected) < 1e-9
    if not tides:
        fixed = generator(binary_black_hole, None, **theirs).frequency_domain_strain(source)
        assert np.array_equal(fixed["plus"], plus)


@pytest.mark.parametrize(
    ("name", "value", "step"), [("dchi_3", 0.2, 2e-3), ("domega220", 0.1, 0.02)]
)
def test_the_likelihood_peaks_at_an_injected_deviation(name, value, step):
    detectors = bilby.gw.detector.InterferometerList(["H1", "L1"])
    detectors.set_strain_data_from_zero_noise(RATE, DURATION, START)
    detectors.inject_signal(TRUTH | {name: value}, waveform_generator=generator())
    likelihood = bilby.gw.GravitationalWaveTransient(detectors, generator())
    values = [value - step, value, value + step, 0]
    below, at, above, general_relativity = (
        likelihood.log_likelihood(TRUTH | {name: x}) for x in values
    )
    assert at == pytest.approx(0, abs=1e-6)
    assert below == pytest.approx(above, rel=0.2)
    assert general_relativity < 5 * below < -0.1


def test_a_sampler_skips_a_frequency_that_would_stop_rising():
    with pytest.warns(UserWarning, match="dchi3 = 9.0, .* zero likelihood"):
        assert generator().frequency_domain_strain(TRUTH | {"dchi_3": 9}) is None


@pytest.mark.parametrize("name", ["dalpha_2", "dchi_minus1", "dchi_3S", "dchi3", "dchi_Minus2"])
def test_what_bilby_would_drop_is_refused(name):
    with pytest.raises(ValueError, match=f"^{name} = 0.1, "):
        generator().frequency_domain_strain(TRUTH | {name: 0.1})


@pytest.mark.parametrize("name", ["dchi_3", "domega220", "lambda_2"])
def test_a_source_model_that_would_lose_a_parameter_is_refused(name):
    strain = generator(binary_black_hole).frequency_domain_strain
    assert strain(TRUTH | {name: 0})["plus"].any()
    with pytest.raises(ValueError, match=f"^{name} = 0.1, .* binary_with_deviations"):
        strain(TRUTH | {name: 0.1})


def test_a_fixed_deviation_under_pycbcs_name_is_told_bilbys():
    with pytest.raises(ValueError, match="given as dchi_3"):
        generator(binary_black_hole, None, dchi3=0.1).frequency_domain_strain(TRUTH)


def test_a_sample_of_a_posterior_gives_its_waveform_again():
    sample = TRUTH | {"dchi_3": 0.1}
    row = bilby.gw.conversion.generate_all_bbh_parameters(sample | ARGUMENTS)
    first, again = (generator().frequency_domain_strain(x)["plus"] for x in (sample, row))
    assert difference(again, first) < 1e-9
