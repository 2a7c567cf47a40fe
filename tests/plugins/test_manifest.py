"""plugin_manifest.toml says what the installed package does."""

import tomllib
from importlib import metadata

import pytest
from packaging.requirements import Requirement
from pycbc.waveform import waveform, waveform_modes
from support.data import ROOT, td

import factorized_spin_pn as fspn
from factorized_spin_pn.inputs import domain, options, spellings, units, unsupported
from factorized_spin_pn.merger import ringdown
from factorized_spin_pn.models.variants import Variant
from factorized_spin_pn.parameter_table import INSPIRAL_DEVIATIONS, MATTER, PARAMETERS
from factorized_spin_pn.plugins.pycbc_entry import APPROXIMANT, EARLY, IMR
from factorized_spin_pn.sampling.evolution import MAX_SAMPLES
from factorized_spin_pn.sampling.time_domain import MAX_STEPS
from factorized_spin_pn.theory.factors import ELL_MAX, MODES

MANIFEST = tomllib.loads((ROOT / "plugin_manifest.toml").read_text())
INSTALLED = metadata.distribution(MANIFEST["distribution"])


def test_names_and_entry_points():
    assert MANIFEST["version"] == INSTALLED.version == fspn.__version__
    assert f"version: {fspn.__version__}\n" in (ROOT / "CITATION.cff").read_text()
    points = [point for point in INSTALLED.entry_points if point.group != "console_scripts"]
    names = {point.name for point in points}
    assert names == set(MANIFEST["entry_points"]) == {APPROXIMANT, IMR, EARLY}
    for name, listed in MANIFEST["entry_points"].items():
        assert {point.group: point.value for point in points if point.name == name} == listed


def test_calls_without_entry_points():
    offered = {
        "get_waveform_filter": waveform.filter_approximants(),
        "get_td_waveform_modes": waveform_modes.td_waveform_mode_approximants(),
        "get_fd_waveform_modes": waveform_modes.fd_waveform_mode_approximants(),
    }
    answered = [call for call, names in offered.items() if {APPROXIMANT, IMR} <= set(names)]
    assert MANIFEST["pycbc"]["also_answers"] == answered


def test_options():
    listed = dict(MANIFEST["options"])
    assert listed.pop(unsupported.DURATION) == {"unit": str(units.UNITS[unsupported.DURATION])}
    assert {name: tuple(option["values"]) for name, option in listed.items()} == {
        "fspn_" + name: words for name, words in options.OPTIONS.items()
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
        "total_mass": list(domain.TOTAL_MASS),
        "mass_ratio": [1 / options.MAX_MASS_RATIO, options.MAX_MASS_RATIO],
        "spin": [-1, 1],
        "distance": list(PARAMETERS["distance"].range[:2]),
        "max_samples": MAX_SAMPLES,
        "max_steps": MAX_STEPS,
    }
    for limit in MANIFEST["domain"]["spin"]:
        assert len(td(spin1z=limit)[0]) > 1
        with pytest.raises(ValueError, match="spin1z"):
            td(spin1z=limit * 1.0001)


def test_matter_the_teukolsky_model_and_the_merger():
    assert MANIFEST["matter"] == {name: list(x.range[:2]) for name, x in MATTER.items()}
    for limit in MANIFEST["teukolsky"]["heavier_spin"]:
        assert len(td(fspn_model="teukolsky", spin1z=limit, spin2z=1)[0]) > 1
        with pytest.raises(ValueError, match=r"spin2z = .* from -0.99 to 0.99 for the heavier"):
            td(fspn_model="teukolsky", mass2=30, spin2z=limit * 1.0001)
    for limit in MANIFEST["matter"]["lambda1"]:
        assert td(approximant=IMR, lambda1=limit, lambda2=limit)[0].numpy().any()
    assert MANIFEST["merger"] == {
        "modes": [list(mode) for mode in ringdown.MODES],
        "mass_ratio": [1 / options.MAX_MERGER_RATIO, options.MAX_MERGER_RATIO],
    }


def test_deviations():
    assert MANIFEST["deviations"] == {
        "inspiral": list(INSPIRAL_DEVIATIONS),
        **{stem: list(PARAMETERS[stem + "220"].range[:2]) for stem in ("domega", "dtau")},
    }


def test_tested_versions_are_ones_that_the_metadata_allows():
    allowed = {r.name: r.specifier for r in map(Requirement, INSTALLED.requires)}
    allowed["python"] = Requirement("python" + INSTALLED.metadata["Requires-Python"]).specifier
    for name, version in MANIFEST["tested"].items():
        assert version in allowed[name], name
