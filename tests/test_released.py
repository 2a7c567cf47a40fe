"""No change moves a value that a release gave, unless it corrects a wrong result."""

import numpy as np
import pytest
from support import (
    released_0_1,
    released_0_2,
    released_0_3,
    released_0_4,
    released_0_4_matter,
    released_0_4_teukolsky,
    released_0_5,
)
from support.data import DATA


def stored_and_found(version, groups, name):
    """A wrong result gives way to the one that was stored when it was corrected."""
    stored, corrected = (np.load(DATA / f"released_{x}.npz") for x in (version, "0.5"))
    found = {f"{name}: {label}": value for label, value in groups[name]}
    assert set(found) == {key for key in stored if key.startswith(f"{name}: ")}
    return {key: (corrected.get(f"{version}, {key}", stored[key]), x) for key, x in found.items()}


@pytest.mark.parametrize("name", released_0_1.groups())
def test_values_equal_those_of_version_0_1(name):
    for key, (old, new) in stored_and_found("0.1", released_0_1.groups(), name).items():
        # Instruction sets round the phase differently, by up to 1e-8 rad.
        limit = 1e-13 if name == "kerr" else 1e-7
        assert abs(new - old).max() <= limit * abs(old).max(), key


@pytest.mark.parametrize("name", released_0_2.groups())
def test_values_equal_those_of_version_0_2(name):
    for key, (old, new) in stored_and_found("0.2", released_0_2.groups(), name).items():
        # A mode that vanishes by symmetry holds only rounding, which varies by instruction set.
        assert abs(new - old).max() <= 1e-6 * abs(old).max() + 1e-40, key


@pytest.mark.parametrize("name", released_0_3.groups())
def test_values_equal_those_of_version_0_3(name):
    # A difference magnifies the rounding of the phase, and an extrapolation leaves terms in nu^2.
    limit = {"derivatives": 1e-5, "particle": 1e-5}.get(name.partition(",")[0], 1e-6)
    for key, (old, new) in stored_and_found("0.3", released_0_3.groups(), name).items():
        assert abs(new - old).max() <= limit * abs(old).max(), key


@pytest.mark.parametrize("name", released_0_4.groups())
def test_values_equal_those_of_version_0_4(name):
    limit = 1e-5 if name.startswith(("derivatives", "EMRI")) else 1e-6
    for key, (old, new) in stored_and_found("0.4", released_0_4.groups(), name).items():
        assert abs(new - old).max() <= limit * abs(old).max() + 1e-40, key


@pytest.mark.parametrize("name", released_0_4_teukolsky.groups())
def test_teukolsky_has_the_values_of_version_0_4(name):
    # An EMRI's phase is 1e6 rad, so instruction sets round it differently.
    limit = 1e-5 if name.startswith("EMRI") else 1e-6
    groups = released_0_4_teukolsky.groups()
    for key, (old, new) in stored_and_found("0.4_teukolsky", groups, name).items():
        assert abs(new - old).max() <= limit * abs(old).max(), key


@pytest.mark.parametrize("name", released_0_4_matter.groups())
def test_mergers_with_matter_have_the_values_of_version_0_4(name):
    groups = released_0_4_matter.groups()
    for key, (old, new) in stored_and_found("0.4_matter", groups, name).items():
        assert abs(new - old).max() <= 1e-6 * abs(old).max(), key


@pytest.mark.parametrize("name", released_0_5.groups())
def test_values_equal_those_of_version_0_5(name):
    for key, (old, new) in stored_and_found("0.5", released_0_5.groups(), name).items():
        assert abs(new - old).max() <= 1e-6 * abs(old).max(), key
