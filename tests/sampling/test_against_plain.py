"""The compiled path against the plain ODE version, and each instruction set against the others."""

import numpy as np
import pytest
from support.data import MODELS, arrays, difference, fd, sequence, td
from support.plain import PlainInspiral, PlainStars

from factorized_spin_pn._kernels import loops
from factorized_spin_pn.theory.factors import MODES

BINARIES = {
    "neutron stars": {"mass1": 1.5, "mass2": 1.3, "spin1z": 0.3, "spin2z": -0.2, "f_lower": 20.0},
    "fast spin": {"mass1": 3.0, "mass2": 60.0, "spin1z": -0.6, "spin2z": 0.95, "f_lower": 25.0},
}


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("label", BINARIES)
def test_the_fast_path_equals_the_ode(name, label):
    assert_equal_strain(PlainInspiral(name, **BINARIES[label]), fspn_model=name, **BINARIES[label])


def test_the_fast_path_equals_the_ode_with_matter():
    matter = {"lambda1": 400.0, "lambda2": 1100.0, "dquad_mon1": 4.0, "dquad_mon2": 9.0}
    binary = BINARIES["neutron stars"] | matter | {"f_lower": 40.0}
    assert_equal_strain(PlainStars(**binary), **binary)


def assert_equal_strain(plain, **binary):
    step = 1 / 32768
    request = {"delta_t": step, **binary}
    plus, cross = arrays(td(**request, inclination=0, mode_array=[(2, 2)]))
    assert len(plus) == int(plain.duration / step) + 1

    steps_left = np.unique(np.geomspace(1, len(plus), 50).astype(int) - 1)
    found = (plus - 1j * cross)[-1 - steps_left]
    expected = [plain.strain(-n * step, 0, 0.4, 400, [(2, 2)]) for n in steps_left]
    assert abs(np.angle(found / expected)).max() < 1e-5
    assert abs(abs(found / expected) - 1).max() < 1e-6

    plus, cross = arrays(td(**request, inclination=1.2, ell_max=8))
    found = (plus - 1j * cross)[-1 - steps_left]
    expected = np.array([plain.strain(-n * step, 1.2, 0.4, 400, MODES) for n in steps_left])
    assert difference(found, expected) < 1e-5


@pytest.mark.parametrize("name", loops.instruction_sets()[1:])
def test_every_instruction_set_gives_the_same(name):
    def signals():
        binary = BINARIES["neutron stars"] | {"ell_max": 8}
        points = np.random.default_rng(0).uniform(20, 6000, 301)
        return td(**binary), fd(**binary), sequence(points, **binary), td(**BINARIES["fast spin"])

    expected = signals()
    loops.use_instruction_set(name)
    try:
        found = signals()
    finally:
        loops.use_instruction_set(loops.instruction_sets()[0])
    for a, b in zip(found, expected, strict=True):
        assert difference(a, b) < 1e-8
