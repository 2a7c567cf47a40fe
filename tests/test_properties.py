"""Seeded properties over the whole domain, in both domains, for every model and approximant."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pycbc.waveform import NoWaveformError, get_waveform_end_frequency
from pycbc.waveform import get_waveform_filter_length_in_time as length
from support.data import IMR, MODELS, NAME, arrays, difference, fd, sequence, td

from factorized_spin_pn.inputs.units import SOLAR_SECONDS

SPIN = st.sampled_from([-1.0, 0.0, 1.0]) | st.floats(-1, 1)


def logarithmic(low, high):
    return st.floats(low, high).map(lambda x: 10.0**x)


TIDE = st.sampled_from([0.0, 1e6]) | logarithmic(-3, 6) | logarithmic(1, 4)
STAR = st.sampled_from([0.0, 1e4]) | logarithmic(-3, 4) | logarithmic(2, 4)
QUADRUPOLE = st.none() | st.floats(-1, 100)
ELL_MAX = st.sampled_from([5, 8])
MERGER = {"approximant": st.just(IMR)}
TEUKOLSKY = {"fspn_model": st.just("teukolsky"), "fspn_resummation": st.none()}
TEUKOLSKY |= dict.fromkeys(["spin1z", "spin2z"], SPIN.map(lambda spin: 0.99 * spin))
MATTER = {"lambda1": STAR, "lambda2": STAR, "dquad_mon1": QUADRUPOLE, "dquad_mon2": QUADRUPOLE}
# For each kind of signal: the decades of its mass ratio, and what else is drawn for it.
KINDS = {
    "black holes": (6, {"fspn_model": st.sampled_from(MODELS), "ell_max": ELL_MAX}),
    "stars": (6, {"lambda1": TIDE, "lambda2": TIDE, "ell_max": ELL_MAX}),
    "teukolsky": (6, TEUKOLSKY),
    "merger": (3, MERGER | {"fspn_model": st.sampled_from(MODELS)}),
    "merger of stars": (2, MERGER | MATTER),  # at 1000, the largest take seconds each
    "merger of a hole and a star": (3, MERGER | {"lambda2": STAR}),
    "merger of teukolsky": (3, MERGER | TEUKOLSKY),
}

pytestmark = pytest.mark.parametrize("kind", KINDS)
some = settings(max_examples=30)


@st.composite
def binaries(draw, kind):
    decades, own = KINDS[kind]
    total = draw(logarithmic(-2, 10))
    ratio = draw(logarithmic(-decades, decades) | logarithmic(-1.5, 1.5))
    return {
        "approximant": NAME,
        "mass1": total * ratio / (1 + ratio),
        "mass2": total / (1 + ratio),
        "spin1z": draw(SPIN),
        "spin2z": draw(SPIN),
        "inclination": draw(st.floats(0, np.pi)),
        "coa_phase": draw(st.floats(-7, 7)),
        "distance": draw(logarithmic(-21, 5)),
        "fspn_resummation": draw(st.sampled_from(["rho_f", "rho", "f"])),
    } | draw(st.fixed_dictionaries(own))


@st.composite
def signals(draw, kind):
    """A binary, with a band and a step that give at most some thousands of samples."""
    binary = draw(binaries(kind))
    face_on = binary | {"inclination": 0.0, "approximant": NAME}
    f_end = get_waveform_end_frequency(**face_on)
    gap = draw(st.floats(0.05, 0.9))
    while length(**face_on, f_lower=f_end * (1 - gap)) * f_end > 500:
        gap /= 2
    return binary | {"f_lower": f_end * (1 - gap), "delta_t": 0.1 / f_end, "delta_f": f_end / 777.7}


def both(request):
    return arrays(td(**request)), arrays(fd(**request))


def assert_close(a, b):
    """To the rounding of a phase that may be millions of radians from its origin."""
    for x, y in zip(a, b, strict=True):
        assert x.shape == y.shape
        assert difference(x, y) < 1e-6


@given(data=st.data())
def test_outputs_are_finite_and_not_empty(kind, data):
    for output in both(data.draw(signals(kind))):
        assert np.isfinite(output).all()
        assert output.any()


@given(data=st.data(), f_lower=logarithmic(-14, 8), cycles=logarithmic(-6, 3))
def test_any_band_gives_finite_values_or_a_named_error(kind, data, f_lower, cycles):
    binary = data.draw(binaries(kind))
    for make in (
        lambda: sequence(f_lower * np.geomspace(1, 1e9, 50), **binary),
        lambda: fd(**binary, f_lower=f_lower, delta_f=f_lower / cycles, f_final=9 * f_lower),
    ):
        try:
            outcome = np.isfinite(arrays(make())).all()
        except (NoWaveformError, ValueError) as error:
            outcome = "f_lower" in str(error) or "lowest frequency" in str(error)
        assert outcome


@some
@given(data=st.data(), heavier=st.floats(0.3, 3), further=logarithmic(-3, 3))
def test_scaling_with_mass_and_distance(kind, data, heavier, further):
    request = data.draw(signals(kind))
    total = request["mass1"] + request["mass2"]
    heavier = np.clip(total * heavier, 0.01, 1e10) / total
    powers = {"mass1": 1, "mass2": 1, "delta_t": 1, "f_lower": -1, "delta_f": -1}
    scaled = request | {name: request[name] * heavier**n for name, n in powers.items()}
    series, spectrum = both(scaled | {"distance": request["distance"] * further})
    assert_close([series * further / heavier, spectrum * further / heavier**2], both(request))


@some
@given(data=st.data())
def test_exchanging_the_bodies_is_half_an_orbit(kind, data):
    request = data.draw(signals(kind))
    exchanged = {name.translate(str.maketrans("12", "21")): x for name, x in request.items()}
    assert_close(both(exchanged | {"coa_phase": request["coa_phase"] + np.pi}), both(request))


@some
@given(data=st.data(), n=st.integers(2, 5))
def test_nothing_depends_on_the_grid(kind, data, n):
    request = data.draw(signals(kind))
    if request["approximant"] == IMR:  # so that no harmonic of the ringdown fades
        request["delta_t"] = (request["mass1"] + request["mass2"]) * SOLAR_SECONDS
    finer = request | {name: request[name] / n for name in ("delta_t", "delta_f")}
    (series, spectrum), (fine_series, fine_spectrum) = both(request), both(finer)
    before = round(-float(td(**finer)[0].start_time) / finer["delta_t"])
    shared = fine_series[:, before % n :: n]
    assert series.shape[1] - shared.shape[1] in (0, 1)
    assert_close([shared, fine_spectrum[:, ::n]], [series[:, : shared.shape[1]], spectrum])
