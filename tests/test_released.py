"""No change moves a value that a release gave."""

import numpy as np
import pytest
from support.data import DATA
from support.released import groups


@pytest.mark.parametrize("name", groups())
def test_values_equal_those_of_version_0_1(name):
    stored = np.load(DATA / "released_0.1.npz")
    found = {f"{name}: {label}": value for label, value in groups()[name]}
    assert set(found) == {key for key in stored if key.startswith(f"{name}: ")}
    for key, value in found.items():
        # Instruction sets round the phase differently, by up to 1e-8 rad.
        limit = 1e-13 if name == "kerr" else 1e-7
        assert abs(value - stored[key]).max() <= limit * abs(stored[key]).max(), key
