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
        ("q 1-10", True, 4, 2e-3, 2e-2),
        ("q 10-40", False, 3, 5e-4, 5e-3),
        ("the edge", False, 3, 1e-2, 0.4),
    ],
)
def test_mismatch_with_unseen_seobnrv5hm(label, all_modes, every, median, worst):
    """Its higher modes are no truth, so with them this is only a distance."""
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
    ],
)
def test_mismatch_with_numerical_relativity(external, label, all_modes, every, median, worst):
    references = signals.unseen_relativity(external)[label][::every]
    values = signals.mismatches(references, signals.OURS, all_modes)
    assert np.median(values) < median
    assert values.max() < worst


@pytest.mark.parametrize("model", ["calibrated", "teukolsky"])
def test_mismatch_with_the_six_modes_of_the_surrogate(external, model):
    references = signals.unseen_relativity(external)["NRSur7dq2"][::3]
    six = {"mode_array": "22 21 33 32 44 43", "fspn_model": model}
    values = signals.mismatches(references, signals.OURS, True, **six)
    assert np.median(values) < 1e-4
    assert values.max() < 1e-3


def test_signs_and_phases_of_every_mode_against_simulations(external):
    """A mode of the wrong sign would have an error of 2, and one turned by 90 degrees 1.4."""
    runs = signals.unseen_runs(external)
    assert max(signals.mode_errors(runs["SXS:BBH:2325"]).values()) < 0.08
    errors = signals.mode_errors(runs["SXS:BBH:1450"])
    assert len(errors) == 7
    assert errors.pop((2, 2)) < 0.01
    assert errors.pop((4, 3)) < 0.25
    assert max(errors.values()) < 0.13
    assert max(signals.mode_errors(runs["test particle"]).values()) < 0.06
