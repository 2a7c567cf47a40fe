"""The examples of the README and the manual run. test_recipes.py has those for pycbc's programs."""

import re
import runpy
import shlex

import numpy as np
import pytest
from support.data import IMR, ROOT, arrays, difference, sequence

from factorized_spin_pn.cli import main

PAGES = {path.name: path.read_text() for path in [ROOT / "README.md", *ROOT.glob("docs/*.md")]}
BLOCKS = {
    name: blocks
    for name, text in sorted(PAGES.items())
    if (blocks := re.findall(r"^```python\n(.*?)^```", text, re.DOTALL | re.MULTILINE))
}
# filter_strain.py needs strain files, and test_strain_example.py gives it them.
SCRIPTS = sorted(p for p in ROOT.glob("docs/examples/*.py") if p.name != "filter_strain.py")
FOR_GWBENCH = ROOT / "docs" / "examples" / "optional" / "gwbench_model.py"
COMMANDS = sorted(
    command
    for text in PAGES.values()
    for command in re.findall(r"^(?:\$ )?fspn (\w+ --mass1 .*)$", text, re.MULTILINE)
)


@pytest.fixture(autouse=True)
def in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.mark.parametrize("page", BLOCKS)
def test_the_python_of_a_page_runs_and_prints(page, capsys):
    exec("\n".join(BLOCKS[page]), {})
    printed = capsys.readouterr().out
    assert printed
    assert "nan" not in printed


@pytest.mark.parametrize("script", SCRIPTS, ids=lambda path: path.name)
def test_an_example_runs_and_prints(script, capsys):
    runpy.run_path(str(script), run_name="__main__")
    assert capsys.readouterr().out


@pytest.mark.parametrize("command", COMMANDS)
def test_a_command_succeeds(command):
    assert main(shlex.split(command)) == 0


def test_the_model_for_gwbench_is_ours():
    hfpc = runpy.run_path(str(FOR_GWBENCH))["hfpc"]
    f, chirp_mass = np.geomspace(20, 500, 30), 84**0.6 / 19**0.2
    plus, cross = hfpc(f, chirp_mass, 84 / 19**2, 0.3, -0.2, 400.0, 0.0, 0.4, 0.7)
    assert difference(np.array([plus, -cross]), arrays(sequence(f, approximant=IMR))) < 1e-9


def test_gwbench_forecasts_with_it():
    pytest.importorskip("gwbench")
    errors = runpy.run_path(str(FOR_GWBENCH), run_name="__main__")["network"].errs
    assert 0 < errors["chi1z"] < errors["chi2z"] < 1
