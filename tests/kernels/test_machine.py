"""Recorded formulas give what NumPy gives."""

import numpy as np
import pytest

from factorized_spin_pn._kernels import loops
from factorized_spin_pn._kernels.recording.assembler import assemble
from factorized_spin_pn._kernels.recording.derivative import with_derivative
from factorized_spin_pn.models.linear import combine
from factorized_spin_pn.theory.series import evaluate


def formula(u, a, b):
    shared = u * a
    sums = [shared + b, shared * shared - u, a * b + u, 2 - u / b, -u, u + u, a - b, 3.5, u]
    sums += [b**2.0, b**-3, evaluate([a, 0, 2, b, 1], u), evaluate([1, a, 3, u, b, 2, a], shared)]
    table = np.arange(1.0, 40).reshape(13, 3)
    sums += [*combine(table, [1, a, b * b])[1::2], *combine(table[:2], [a, u, 2])]
    sums += [u * combine(-table, [a, 0.5, a])[4], combine(table, [1, a, b * b])[0]]
    functions = [np.sqrt, np.log, np.sin, np.cos, lambda x: x**0.4, lambda x: x**7]
    functions += [lambda x: np.exp(-x), lambda x: np.expm1(-x), lambda x: np.arctan(x / 20)]
    return [*sums, np.float64(2) * u, *(f(x) for f in functions for x in (u, a))]


def test_a_recorded_formula_equals_the_formula():
    program = assemble(formula, 2)
    for u in np.geomspace(1e-12, 60, 200):
        found = np.frombuffer(loops.evaluate(program, (0.7, -1.3), u))
        expected = np.array(formula(u, 0.7, -1.3))
        assert (abs(found - expected) <= 1e-14 * abs(expected) + 1e-13 * (u > 1e-3)).all()


def test_a_recorded_derivative_equals_a_complex_step():
    def whole(u, a):
        return sum(formula(u * a, a * u + 1, np.sqrt(u) - 4))

    program = assemble(lambda _, u, a: list(with_derivative(lambda x: whole(x, a), u)), 2)
    for u in (0.01, 0.7, 3.0):
        found = np.frombuffer(loops.evaluate(program, (u, 0.6), 0))
        expected = whole(u + 1e-30j, 0.6)
        assert found == pytest.approx([expected.real, expected.imag * 1e30], rel=1e-12)


def test_a_branch_on_a_value_is_refused():
    for branching in (lambda u: [u if u else 1], lambda u: [1 if u == 0 else u]):
        with pytest.raises(TypeError, match="cannot branch"):
            assemble(branching, 0)


def test_fixed_outputs_come_first_and_cannot_vary():
    program = assemble(lambda u, a: [a, 2.5, a * a, a * u], 1, fixed_count=3)
    assert np.frombuffer(loops.evaluate(program, (3.0,), 5.0)).tolist() == [3, 2.5, 9, 15]
    with pytest.raises(TypeError, match="cannot vary"):
        assemble(lambda u: [u], 0, fixed_count=1)
