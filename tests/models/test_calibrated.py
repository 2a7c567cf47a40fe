"""The calibrated model against data that its fit never saw, and the fit against its script."""

import numpy as np
import pytest
from scripts.fit import inspiral as calibrate
from scripts.references import spectra as references
from scripts.report.measures import relativity
from support.data import NAME

from factorized_spin_pn.models.calibrated_fit import FITTED


@pytest.mark.parametrize(
    ("label", "median", "worst"), [("q 1-10", 2e-5, 4e-4), ("q 10-40", 4e-5, 2e-3)]
)
def test_mismatch_with_unseen_seobnrv5hm(label, median, worst):
    values = references.mismatches(references.load(references.UNSEEN[label]), NAME)
    assert np.median(values) < median
    assert values.max() < worst


@pytest.mark.parametrize(
    ("label", "median", "worst"), [("q 1-10", 1e-4, 3e-3), ("q 10-40", 4e-4, 7e-3)]
)
def test_mismatch_of_the_whole_inspiral_with_aligned_spins(label, median, worst):
    reference = references.load(references.UNSEEN_LATE[label])
    values = references.mismatches(reference, NAME, to_our_end=True)
    assert np.median(values) < median
    assert values.max() < worst


def test_the_fit_saw_none_of_those_binaries():
    seen = {mass for name in calibrate.WEIGHTS for mass in pairs(name)}
    unseen = [*references.UNSEEN.values(), *references.UNSEEN_LATE.values()]
    assert not any(seen & pairs(name) for name in unseen)


def pairs(name):
    reference = references.load(name)
    return set(zip(reference["mass1"], reference["mass2"], strict=True))


def test_the_script_reproduces_the_committed_numbers():
    found = np.concatenate(calibrate.calibrate())
    assert found == pytest.approx(np.concatenate(FITTED), rel=1e-4)  # five digits are kept


def test_amplitudes_and_phases_against_numerical_relativity(external):
    runs = {path.stem: relativity.Simulation(path) for path in (external / "nr").glob("*.npz")}
    assert len(runs) == 5
    for run in runs.values():
        for mode, limit in [((2, 2), 0.005), ((3, 3), 0.02), ((2, 1), 0.04)]:
            assert mode not in run.modes or abs(run.amplitude_error(mode)) < limit
        assert max(abs(run.phase_error(mode)) for mode in run.modes) < 0.06
        assert abs(run.dephasing(np.linspace(0.28, 0.4, 10))).max() < 0.13
    assert abs(runs["SXS_BBH_2325_Lev3"].amplitude_error((4, 4))) < 0.005
