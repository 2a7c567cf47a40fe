import numpy as np

from factorized_spin_pn.comparison.sandbox import sandbox
from factorized_spin_pn.comparison.signal_plot import plot_signals
from factorized_spin_pn.comparison.source import Source
from factorized_spin_pn.comparison.study import Study
from factorized_spin_pn.files.noise import load_noise

SOURCE = Source(24, 6, 0.4, inclination=1, coa_phase=0.7)
STUDY = Study.checked("FactorizedSpinPN", ["IMRPhenomXHM"], 30.0, None, load_noise(None, None))
(PEER,) = STUDY.peers


def test_the_harmonics_add_up_to_the_aligned_signals():
    study = Study.checked("FactorizedSpinPN", [PEER.name], 30.0, None, STUDY.noise, "21 22 33 44")
    result = study.compare(SOURCE, *study.peers)
    harmonics = study.harmonics(SOURCE, *study.peers, result)
    assert list(harmonics) == [1, 2, 3, 4]
    signals = result.plus.value, result.against_plus.value
    np.testing.assert_allclose(np.sum([*harmonics.values()], axis=0), signals, rtol=1e-6)


def test_the_differences_of_higher_modes_do_not_oscillate():
    try:
        figure = plot_signals(STUDY, SOURCE, {PEER: STUDY.compare(SOURCE, PEER)}, timeout=100)
    finally:
        sandbox.stop()
    curves = [line.get_ydata() for axes in figure.axes[1:] for line in axes.lines]
    assert len(curves) == 8
    for curve in curves:
        assert abs(np.diff(curve[::10])).sum() < 5 * np.ptp(curve) < 5
