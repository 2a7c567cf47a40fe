"""Seeded properties over the whole domain, in both domains and both models."""

import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from pycbc.waveform import NoWaveformError, get_waveform_end_frequency
from pycbc.waveform import get_waveform_filter_length_in_time as length
from support.data import MODELS, NAME, arrays, difference, fd, sequence, td

SPIN = st.sampled_from([-1.0, 0.0, 1.0]) | st.floats(-1, 1)


def logarithmic(low, high):
    return st.floats(low, high).map(lambda x: 10.0**x)


@st.composite
def binaries(draw):
    total, ratio = draw(logarithmic(-2, 10)), draw(logarithmic(-6, 6) | logarithmic(-1.5, 1.5))
    return {
        "mass1": total * ratio / (1 + ratio),
        "mass2": total / (1 + ratio),
        "spin1z": draw(SPIN),
        "spin2z": draw(SPIN),
        "inclination": draw(st.floats(0, np.pi)),
        "coa_phase": draw(st.floats(-7, 7)),
        "distance": draw(logarithmic(-21, 5)),
        "fspn_model": draw(st.sampled_from(MODELS)),
        "fspn_resummation": draw(st.sampled_from(["rho_f", "rho", "f"])),
        "ell_max": draw(st.sampled_from([5, 8])),
    }


@st.composite
def signals(draw):
    """A binary, with a band and a step that give at most some thousands of samples."""
    binary = draw(binaries())
    face_on = binary | {"inclination": 0.0}
    f_end = get_waveform_end_frequency(approximant=NAME, **face_on)
    gap = draw(st.floats(0.05, 0.9))
    while length(NAME, **face_on, f_lower=f_end * (1 - gap)) * f_end > 500:
        gap /= 2
    return binary | {"f_lower": f_end * (1 - gap), "delta_t": 0.1 / f_end, "delta_f": f_end / 777.7}


def both(request):
    return arrays(td(**request)), arrays(fd(**request))


def assert_close(a, b):
    """To the rounding of a phase that may be millions of radians from its origin."""
    for x, y in zip(a, b, strict=True):
        assert x.shape == y.shape
        assert difference(x, y) < 1e-6


@given(signals())
def test_outputs_are_finite_and_not_empty(request):
    for output in both(request):
        assert np.isfinite(output).all()
        assert output.any()


@given(binaries(), logarithmic(-14, 8), logarithmic(-6, 3))
def test_any_band_gives_finite_values_or_a_named_error(binary, f_lower, cycles):
    for make in (
        lambda: sequence(f_lower * np.geomspace(1, 1e9, 50), **binary),
        lambda: fd(**binary, f_lower=f_lower, delta_f=f_lower / cycles, f_final=9 * f_lower),
    ):
        try:
            outcome = np.isfinite(arrays(make())).all()
        except (NoWaveformError, ValueError) as error:
            outcome = "f_lower" in str(error) or "lowest frequency" in str(error)
        assert outcome


@given(signals(), st.floats(0.3, 3), logarithmic(-3, 3))
def test_scaling_with_mass_and_distance(request, heavier, further):
    total = request["mass1"] + request["mass2"]
    heavier = np.clip(total * heavier, 0.01, 1e10) / total
    powers = {"mass1": 1, "mass2": 1, "delta_t": 1, "f_lower": -1, "delta_f": -1}
    scaled = request | {name: request[name] * heavier**n for name, n in powers.items()}
    series, spectrum = both(scaled | {"distance": request["distance"] * further})
    assert_close([series * further / heavier, spectrum * further / heavier**2], both(request))


@given(signals())
def test_exchanging_the_bodies_is_half_an_orbit(request):
    pairs = {"mass1": "mass2", "mass2": "mass1", "spin1z": "spin2z", "spin2z": "spin1z"}
    exchanged = request | {a: request[b] for a, b in pairs.items()}
    assert_close(both(exchanged | {"coa_phase": request["coa_phase"] + np.pi}), both(request))


@given(signals(), st.integers(2, 5))
def test_nothing_depends_on_the_grid(request, n):
    series, spectrum = both(request)
    steps = {name: request[name] / n for name in ("delta_t", "delta_f")}
    fine_series, fine_spectrum = both(request | steps)
    assert_close([fine_series[:, ::-n][:, ::-1], fine_spectrum[:, ::n]], [series, spectrum])
