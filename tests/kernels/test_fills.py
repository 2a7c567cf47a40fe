"""The loops fill outputs of any length, refuse those that do not fit, and can be interrupted."""

import signal
import sys
from pathlib import Path

import numpy as np
import pytest

from factorized_spin_pn._kernels import loops
from factorized_spin_pn.inputs.parameters import checked_binary
from factorized_spin_pn.sampling.batches import survey
from factorized_spin_pn.sampling.evolution import Evolution
from factorized_spin_pn.sampling.frequency_domain import on_grid
from factorized_spin_pn.sampling.many import Product, fill_one
from factorized_spin_pn.sampling.programs import recipe
from factorized_spin_pn.sampling.time_domain import TimeSampler

SOURCE = {"mass1": 9, "mass2": 4, "spin1z": 0.4, "inclination": 1}
KINDS = {
    "calibrated": ({"ell_max": 8}, False),
    "pan2011": ({"ell_max": 8, "model": "pan2011"}, False),
    "tides": ({"lambda2": 50}, False),
    "merger": ({}, True),
}


def begin(kind="calibrated"):
    options, merger = KINDS[kind]
    return Evolution(checked_binary(SOURCE | options, merger=merger), 30).signal


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("count", [0, 1, 2, 7, 9, 255, 256, 257, 1001])
def test_outputs_of_any_length_are_filled_exactly(count, kind):
    after = 20 if KINDS[kind][1] else 0

    def fill(size):
        real, spectra = np.full((3, size), np.nan), np.full((4, size), np.nan + 0j)
        times = (max(size - 1 - after, 0), 7.0, 0.1)
        loops.fill_strain(begin(kind), times, -1, *real[:2])
        loops.fill_frequency(begin(kind), times, real[2])
        loops.fill_grid(begin(kind), 5, 6.0, *spectra[:2])
        loops.fill_sequence(begin(kind), 30 + 6.0 * np.arange(size), 30, np.inf, *spectra[2:])
        return real, spectra, 1199 - after - times[0]

    (real, spectra, first), (long_real, long_spectra, _) = fill(count), fill(1200)
    np.testing.assert_allclose(real, long_real[:, first:][:, :count], rtol=1e-9, equal_nan=False)
    for short in spectra[::2]:
        np.testing.assert_allclose(short, long_spectra[0][:count], rtol=1e-9, equal_nan=False)


@pytest.mark.parametrize("kind", KINDS)
@pytest.mark.parametrize("count", [0, 1, 135, 136, 137, 1025, 200_001])
@pytest.mark.parametrize("dtype", [np.complex64, np.complex128])
def test_a_template_of_any_length_is_h_plus(dtype, count, kind):
    """The longest crosses the end of every harmonic, where interpolation would fail."""
    expected, found = np.empty((2, count), complex), np.full(count + 8, np.nan, dtype)
    first = 3000 if count > 2000 else 20_000  # the short ones start with the greatest stride
    loops.fill_grid(begin(kind), first, 1 / 64, *expected)
    loops.fill_template(begin(kind), first, 1 / 64, found[:count])
    np.testing.assert_allclose(found[:count], expected[0], rtol=2e-6, atol=1e-37, equal_nan=False)
    assert np.isnan(found[count:]).all()


def test_outputs_that_do_not_fit_are_refused():
    with pytest.raises(ValueError, match="complex numbers"):
        loops.fill_template(begin(), 30, 1.0, np.empty(3, np.float32))
    with pytest.raises(ValueError, match="do not fit"):
        loops.fill_strain(begin(), (2, 1.0, 0.1), -1, np.empty(3), np.empty(4))
    with pytest.raises(ValueError, match="do not fit"):
        loops.fill_frequency(begin(), (1, 1.0, 0.1), np.empty(3))
    with pytest.raises(ValueError, match="do not fit"):
        loops.fill_sequence(begin(), np.ones(2), 1, 9, *np.empty((2, 3), complex))


@pytest.mark.parametrize(
    ("product", "outputs"),
    [
        (Product.WHOLE, (np.empty(2, complex), None)),
        (Product.WHOLE, (np.empty(2, complex), np.empty(1, complex))),
        (Product.HARMONICS, (np.empty(2, complex), *[None] * 15)),
        (Product.MODES, (None,)),
        (Product.TIMES, (np.empty(2, complex), *[None] * 7)),
        (4, ()),
        (-1, ()),
    ],
)
def test_outputs_that_do_not_fit_a_product_are_refused(product, outputs):
    with pytest.raises(ValueError, match="do not fit"):
        fill_one(checked_binary(SOURCE), 0, 0, np.array([30.0, 40]), product, outputs)


@pytest.mark.parametrize("kind", KINDS)
def test_a_survey_equals_the_calls_for_one_signal(kind):
    options, merger = KINDS[kind]
    binary = checked_binary(SOURCE | options, merger=merger)
    one, f = Evolution(binary), np.array([20.0, 90, 5000])
    ends, times = survey(binary, np.column_stack([f, f[::-1]]))
    assert ends.T.tolist() == [[one.f_end, *(loops.top(one.signal, m) for m in range(1, 9))]] * 2
    for found in (times[:, 0], times[::-1, 1]):
        assert found == pytest.approx([one.time_before(x) for x in f], rel=1e-8)

    programs = recipe(binary.variant, binary.modes, binary.ending)
    for sizes in ((8, 3), (9, 2)):
        with pytest.raises(ValueError, match="do not fit"):
            loops.survey(programs, np.array(binary.source(0)), f, *map(np.empty, sizes))


def test_the_released_values_on_every_processor():
    stored = np.load(Path(__file__).parents[1] / "data" / "released_0.1.npz")
    request = {"mass1": 1.5, "mass2": 1.3, "spin1z": 0.3, "spin2z": -0.2, "f_ref": 30}
    request |= {"inclination": 0.9, "coa_phase": 0.4, "long_asc_nodes": 0.2, "distance": 400}
    binary = checked_binary(request)
    found = {
        "td None": TimeSampler(binary, 25, 1 / 4096).polarizations(),
        "fd": on_grid(binary, 25, Evolution(binary).f_end / 2, 0.25),
    }
    for name, pair in found.items():
        expected = stored[f"light, calibrated: {name}"]
        index = np.linspace(0, len(pair[0]) - 1, expected.shape[1]).astype(int)
        assert abs(np.array(pair)[:, index] - expected).max() < 1e-7 * abs(expected).max()


def test_a_fill_takes_its_reference_to_none():
    evolving, output = begin(), np.empty(1)
    before = sys.getrefcount(None)
    for _ in range(3000):
        loops.fill_frequency(evolving, (0, 1.0, 0.1), output)
    assert abs(sys.getrefcount(None) - before) < 100
    sources = Path(loops.__file__).parent.rglob("*.[ch]")  # newer headers define it without one
    assert not [path.name for path in sources if "Py_RETURN_NONE;" in path.read_text()]


@pytest.mark.parametrize("name", ["strain", "frequency", "grid", "template"])
def test_ctrl_c_stops_a_long_fill(name):
    """The signal comes once the process has run for a moment, and the rest is never filled."""
    size, evolving = 2**25, begin()
    times, real, spectra = (size - 1, 0.01, 0.1), np.zeros((2, size)), np.zeros((2, size), complex)
    fill, output = {
        "strain": (lambda: loops.fill_strain(evolving, times, -1, *real), real[0]),
        "frequency": (lambda: loops.fill_frequency(evolving, times, real[0]), real[0]),
        "grid": (lambda: loops.fill_grid(evolving, 3e6, 1e-5, *spectra), spectra[0]),
        "template": (lambda: loops.fill_template(evolving, 3e6, 1e-5, spectra[0]), spectra[0]),
    }[name]

    def interrupt_once_begun(*_):
        if output[0]:
            signal.setitimer(signal.ITIMER_REAL, 0)
            raise KeyboardInterrupt

    previous = signal.signal(signal.SIGALRM, interrupt_once_begun)
    try:
        signal.setitimer(signal.ITIMER_REAL, 1e-3, 1e-3)
        with pytest.raises(KeyboardInterrupt):
            fill()
    finally:
        signal.setitimer(signal.ITIMER_REAL, 0)
        signal.signal(signal.SIGALRM, previous)
    assert not output[size // 4 :: 4096].any()
