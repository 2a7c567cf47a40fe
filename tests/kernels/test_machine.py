"""Recorded formulas give what NumPy gives, and the loops take outputs of any length."""

import numpy as np
import pytest

from factorized_spin_pn._kernels import loops
from factorized_spin_pn._kernels.assembler import assemble
from factorized_spin_pn.inputs.parameters import checked_binary
from factorized_spin_pn.inspiral.evolution import Inspiral


@pytest.fixture(params=loops.instruction_sets(), autouse=True)
def instruction_set(request):
    loops.use_instruction_set(request.param)
    yield
    loops.use_instruction_set(loops.instruction_sets()[0])


def formula(u, a, b):
    shared = u * a
    sums = [shared + b, shared * shared - u, a * b + u, 2 - u / b, -u, u + u, a - b, 3.5, u]
    sums += [b**2.0, b**-3]
    functions = [np.sqrt, np.log, np.sin, np.cos, lambda x: x**0.4, lambda x: x**7]
    functions += [lambda x: np.exp(-x), lambda x: np.expm1(-x), lambda x: np.arctan(x / 20)]
    return [*sums, np.float64(2) * u, *(f(x) for f in functions for x in (u, a))]


def test_a_recorded_formula_equals_the_formula():
    program = assemble(formula, 2)
    for u in np.geomspace(1e-12, 60, 200):
        found = np.frombuffer(loops.evaluate(program, (0.7, -1.3), u))
        expected = np.array(formula(u, 0.7, -1.3))
        assert (abs(found - expected) <= 1e-14 * abs(expected) + 1e-13 * (u > 1e-3)).all()


def test_a_branch_on_a_value_is_refused():
    for branching in (lambda u: [u if u else 1], lambda u: [1 if u == 0 else u]):
        with pytest.raises(TypeError, match="cannot branch"):
            assemble(branching, 0)


@pytest.mark.parametrize("name", ["calibrated", "pan2011"])
@pytest.mark.parametrize("count", [0, 1, 2, 7, 9, 255, 256, 257, 1001])
def test_outputs_of_any_length_are_filled_exactly(count, name):
    binary = checked_binary({"mass1": 9, "mass2": 4, "inclination": 1, "ell_max": 8, "model": name})
    inspiral = Inspiral(binary)
    track, sky = inspiral.integrate(5, binary.modes), inspiral.onto_sky(0)
    scale = 2 * inspiral.to_omega

    def fill(size):
        real = [np.full(size, np.nan) for _ in range(3)]
        spectra = [np.full(size, np.nan, complex) for _ in range(4)]
        loops.fill_strain(track, sky, *real[:2], 7.0, 0.1)
        loops.fill_omega(track, real[2], 7.0)
        loops.fill_grid(track, sky, *spectra[:2], scale, 2.0, 15)
        loops.fill_sequence(track, sky, *spectra[2:], scale, 30 + 2.0 * np.arange(size), 0, np.inf)
        return real, spectra

    (real, spectra), (long_real, long_spectra) = fill(count), fill(1200)
    for short, long in zip(real, long_real, strict=True):
        np.testing.assert_allclose(short, long[1200 - count :], rtol=1e-9, equal_nan=False)
    for short in spectra[::2]:
        np.testing.assert_allclose(short, long_spectra[0][:count], rtol=1e-9, equal_nan=False)


def test_outputs_that_do_not_fit_are_refused():
    binary = checked_binary({"mass1": 9, "mass2": 4})
    inspiral = Inspiral(binary)
    track, sky = inspiral.integrate(30, binary.modes), inspiral.onto_sky(0)
    with pytest.raises(ValueError, match="do not fit"):
        loops.fill_strain(track, sky, np.empty(3), np.empty(4), 1.0, 0.1)
    with pytest.raises(ValueError, match="do not fit"):
        loops.fill_sequence(track, sky, *np.empty((2, 3), complex), 1, np.ones(2), 0, 9)
