"""plugin_manifest.toml says what the installed package does."""

import tomllib
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from support.data import ROOT, td

import factorized_spin_pn as fspn
from factorized_spin_pn.inputs import options, parameters, spellings
from factorized_spin_pn.inspiral.evolution import MAX_SAMPLES
from factorized_spin_pn.plugins.pycbc_entry import APPROXIMANT
from factorized_spin_pn.theory.factors import ELL_MAX, MODES
from factorized_spin_pn.theory.models import Variant

MANIFEST = tomllib.loads((ROOT / "plugin_manifest.toml").read_text())
INSTALLED = metadata.distribution(MANIFEST["distribution"])


def test_names_and_entry_points():
    assert MANIFEST["version"] == INSTALLED.version == fspn.__version__
    assert f"version: {fspn.__version__}\n" in (ROOT / "CITATION.cff").read_text()
    points = [point for point in INSTALLED.entry_points if point.group.startswith("pycbc.")]
    assert {point.name for point in points} == {MANIFEST["approximant"]} == {APPROXIMANT}
    assert {point.group: point.value for point in points} == MANIFEST["entry_points"]


def test_options():
    listed = MANIFEST["options"]
    assert {name: tuple(option["values"]) for name, option in listed.items()} == {
        "fspn_" + name: words for name, words in parameters.OPTIONS.items()
    }
    assert [option.get("default") for option in listed.values()] == [*Variant()[:3], None]


def test_modes_and_domain():
    default = spellings.DEFAULT_ELL_MAX
    assert MANIFEST["modes"] == {
        "count": len(MODES),
        "ell_max": ELL_MAX,
        "default_ell_max": default,
    }
    assert MANIFEST["domain"] == {
        "total_mass": list(parameters.TOTAL_MASS),
        "mass_ratio": [1 / options.MAX_MASS_RATIO, options.MAX_MASS_RATIO],
        "spin": [-1, 1],
        "distance": list(parameters.RANGES["distance"][:2]),
        "max_samples": MAX_SAMPLES,
    }
    for limit in MANIFEST["domain"]["spin"]:
        assert len(td(spin1z=limit)[0]) > 1
        with pytest.raises(ValueError, match="spin1z"):
            td(spin1z=limit * 1.0001)


def test_tested_versions_are_ones_that_the_metadata_allows():
    allowed = {r.name: r.specifier for r in map(Requirement, INSTALLED.requires)}
    allowed["python"] = Requirement("python" + INSTALLED.metadata["Requires-Python"]).specifier
    for name, version in MANIFEST["tested"].items():
        assert version in allowed[name], name
