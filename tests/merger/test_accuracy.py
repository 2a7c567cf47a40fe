"""Whole signals against data that the merger's fit never saw."""

import numpy as np
import pytest
from scripts.fit.merger import __main__ as calibrate_merger
from scripts.references.simulations import read_all
from scripts.report.measures import signals


@pytest.mark.parametrize(
    ("label", "all_modes", "every", "median", "worst"),
    [
        ("q 1-10", False, 2, 1.2e-4, 6e-4),
        ("q 1-10", True, 4, 4e-4, 3e-3),
        ("q 10-40", False, 3, 5e-4, 5e-3),
        ("q 10-40", True, 4, 1.5e-3, 8e-3),
        ("the edge", True, 3, 1e-2, 0.4),
    ],
)
def test_mismatch_with_unseen_seobnrv5hm(label, all_modes, every, median, worst):
    values = signals.mismatches(read_all(signals.UNSEEN[label])[::every], signals.OURS, all_modes)
    assert np.median(values) < median
    assert values.max() < worst


def test_the_fit_saw_none_of_those_binaries():
    seen = np.vstack(list(calibrate_merger.MODEL_BINARIES.values()))
    for path in signals.UNSEEN.values():
        for x in read_all(path):
            assert abs(seen - (x.mass_ratio, x.chi1, x.chi2)).max(axis=1).min() > 1e-3


@pytest.mark.parametrize(
    ("label", "all_modes", "every", "median", "worst"),
    [
        ("SpEC, no spin", False, 1, 1e-4, 2.2e-4),
        ("NRSur7dq2", False, 1, 9e-5, 6e-4),
        ("NRSur7dq2", True, 4, 6e-4, 1.6e-3),
    ],
)
def test_mismatch_with_numerical_relativity(external, label, all_modes, every, median, worst):
    references = signals.unseen_relativity(external)[label][::every]
    values = signals.mismatches(references, signals.OURS, all_modes)
    assert np.median(values) < median
    assert values.max() < worst


def test_signs_and_phases_of_every_mode_against_simulations(external):
    """A mode of the wrong sign would have an error of 2, and one turned by 90 degrees 1.4."""
    runs = signals.unseen_runs(external)
    assert max(signals.mode_errors(runs["SXS:BBH:2325"]).values()) < 0.08
    errors = signals.mode_errors(runs["SXS:BBH:1450"])
    assert len(errors) == 7
    assert errors.pop((2, 2)) < 0.01
    assert max(errors.pop((4, 3)), errors.pop((5, 5))) < 0.5
    assert max(errors.values()) < 0.2
    assert signals.mode_errors(runs["test particle"])[2, 2] < 0.06
