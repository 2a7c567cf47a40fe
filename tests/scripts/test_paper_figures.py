"""The command behind docs/paper.md: what it draws, what it prints, and how it refuses."""

import os
import re
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest
from matplotlib.image import imread
from scripts.report.paper import equal_mass
from scripts.tables import print_table

ROOT = Path(__file__).resolve().parents[2]
PAGE = (ROOT / "docs" / "paper.md").read_text(encoding="utf-8")


def run(*arguments):
    command = [sys.executable, "-m", "scripts.report.paper", *arguments]
    environment = os.environ | {"FSPN_EXTERNAL_DATA": "", "PYTHONUTF8": "1"}
    return subprocess.run(command, cwd=ROOT, env=environment, capture_output=True, encoding="utf-8")


def numbers(text, *start):
    """The numbers in the rest of the first table row that starts with these cells."""
    prefix = f"| {' | '.join(start)} |"
    row = next(line for line in text.splitlines() if line.startswith(prefix))
    return [float(x) for x in re.findall(r"[-+]?\d[\d.]*(?:e[-+]\d+)?", row.removeprefix(prefix))]


@pytest.fixture(scope="module")
def output(tmp_path_factory):
    return tmp_path_factory.mktemp("paper") / "new folder"


@pytest.fixture(scope="module")
def result(output):
    result = run("--output", output)
    assert result.returncode == 0, result.stderr
    return result


def test_it_draws_every_figure_of_the_page_or_says_why_not(result, output):
    shown = set(re.findall(r"figures/(paper_\w+\.png)", PAGE))
    assert shown == {path.name for path in (ROOT / "docs" / "figures").glob("paper_*.png")}
    assert shown - {path.name for path in output.iterdir()} == {"paper_equal_mass.png"}
    assert "Skipping the numerical-relativity figure" in result.stderr
    assert "Warning" not in result.stderr
    for path in output.iterdir():
        assert path.stat().st_size < 200_000
        assert (np.ptp(imread(path)[..., :3], axis=-1) > 0.3).mean() > 0.002, "no coloured curves"


@pytest.mark.parametrize(
    ("spin", "amplitude", "flux"),
    [("0.95", 17.5, 12.7), ("0", -0.26, -0.93), ("-0.95", -0.24, -0.53)],
)
def test_errors_at_the_last_stable_orbit_are_those_of_the_printed_formulas(
    result, spin, amplitude, flux
):
    table = result.stdout.split("Errors at the last stable orbit")[1]
    assert numbers(table, "(2,2)", spin)[1] == pytest.approx(amplitude, abs=0.006)
    assert numbers(table, "flux", spin)[1] == pytest.approx(flux, abs=0.006)


def test_the_papers_bounds_hold_and_are_nearly_reached(result):
    rows = re.findall(r"`\w+` \| 0\.[34] \| ([\d.]+)% \| ([\d.]+)%", result.stdout)
    assert len(rows) == 9
    for error, bound in rows:
        assert 0.4 < float(error) / float(bound) < 1


def test_the_choice_of_kerr_spin_matters_as_little_as_the_paper_says(result):
    h22, h44, h32, _, h42 = np.abs(numbers(result.stdout, "0.95", "qS", "0.450"))
    assert 1 < min(h22, h44) <= max(h22, h44) < 5
    assert 1 < min(h32, h42) <= max(h32, h42) < 10


def test_the_rows_that_the_page_quotes_are_printed(result):
    _, *tables = re.findall(r"(?:^\|.*\n)+", PAGE, re.MULTILINE)  # the first lists the resummations
    assert len(tables) == 4
    assert set("".join(tables).splitlines()) - set(result.stdout.splitlines()) == set()


def test_resummed_amplitudes_follow_numerical_relativity(external, capsys):
    runs = equal_mass.simulations(external / "nr")
    print_table(*equal_mass.nr_table(runs)[1:])
    table = capsys.readouterr().out
    resummed, taylor = np.abs(numbers(table, "0", "0.30")).reshape(-1, 2).T
    assert resummed.max() < 1
    assert taylor[:4].min() > 3

    def largest(*spins):
        """In whole percent, as the page quotes them, for each of the modes that have data."""
        rows = [numbers(table, spin, v)[::2] for spin in spins for v in ("0.30", "0.35", "0.39")]
        return np.floor(np.abs(rows).max(axis=0) + 0.5).tolist()

    assert max(largest("0")) == 5
    assert largest("0.4", "-0.4") == [4, 7, 33, 19]
    assert [len(axes.lines) for axes in equal_mass.nr_figure(runs).axes[3:]] == [4, 5, 4]


def test_a_folder_without_the_simulations_is_refused(tmp_path):
    result = run("--output", tmp_path / "figures", "--external", tmp_path)
    assert result.returncode == 2
    assert "lack nr/NRSur7dq2" in result.stderr
    assert not any(tmp_path.iterdir())
