import numpy as np
import pytest

from factorized_spin_pn.comparison.outcomes import Drawable
from factorized_spin_pn.comparison.signal_plot import plot_signals
from factorized_spin_pn.comparison.source import Source
from factorized_spin_pn.comparison.study import Study
from factorized_spin_pn.files.noise import load_noise

SOURCE = Source(24, 6, 0.4, inclination=1, coa_phase=0.7)
NOISE = load_noise(None, None)
STUDY = Study.checked("FactorizedSpinPN", ["IMRPhenomXHM"], 30.0, None, NOISE)
(PEER,) = STUDY.peers


def plot(study, source):
    measurements = [study.measure(source, peer) for peer in study.peers]
    return plot_signals(source, [Drawable(study.report(x), x.harmonics()) for x in measurements])


def test_the_legend_lies_outside_every_panel():
    peers = ["TaylorF2", "IMRPhenomD", "IMRPhenomXAS", "IMRPhenomT"]
    figure = plot(Study.checked(None, peers, 30.0, None, NOISE), Source(24, 6))
    figure.draw_without_rendering()
    (legend,) = figure.legends
    assert [text.get_text() for text in legend.get_texts()] == peers
    for axes in figure.axes:
        assert axes.get_legend() is None
        assert not legend.get_window_extent().overlaps(axes.get_tightbbox())


def test_the_harmonics_add_up_to_the_aligned_signals():
    study = Study.checked("FactorizedSpinPN", [PEER.name], 30.0, None, NOISE, "21 22 33 44")
    result = study.compare(SOURCE, *study.peers)
    harmonics = study.measure(SOURCE, *study.peers).harmonics()
    assert list(harmonics) == [1, 2, 3, 4]
    signals = result.plus.value, result.against_plus.value
    np.testing.assert_allclose(np.sum([*harmonics.values()], axis=0), signals, rtol=1e-6)


@pytest.mark.parametrize(
    ("peer", "modes", "m"),
    [("IMRPhenomXHM", None, 2), ("IMRPhenomXAS", None, 2), ("IMRPhenomXHM", "33 44", 3)],
)
def test_the_dephasing_is_that_of_the_leading_harmonic_and_not_of_the_beats(peer, modes, m):
    source = Source(36, 12, 0.5, inclination=1)
    study = Study.checked("FactorizedSpinIMR", [peer], 20.0, None, NOISE, modes)
    result = study.compare(source, *study.peers)
    ours, theirs = study.measure(source, *study.peers).harmonics()[m]
    size = result.frequencies.value * abs(ours)
    alive = size > size.max() / 20
    ratio = ours[alive] / theirs[alive]
    lag = np.angle(ratio[abs(np.log2(abs(ratio) / np.median(abs(ratio)))) < 1])
    assert result.dephasing.value == pytest.approx(abs(lag).max(), abs=0.01)


@pytest.mark.parametrize("inclination", [0, 1, 1.57])
def test_a_close_match_has_a_small_dephasing_from_any_side(inclination):
    study = Study.checked("FactorizedSpinIMR", [PEER.name], 20.0, None, NOISE)
    result = study.compare(Source(36, 12, 0.5, inclination=inclination), PEER)
    assert result.mismatch < 2e-3
    assert result.dephasing.value < 0.3


def test_a_harmonic_that_has_ended_has_no_dephasing():
    study = Study.checked("FactorizedSpinIMR", ["FactorizedSpinPN"], 30.0, 900.0, NOISE)
    assert study.compare(SOURCE, *study.peers).dephasing.value < 0.3


def test_the_differences_of_higher_modes_do_not_oscillate():
    figure = plot(STUDY, SOURCE)
    curves = [line.get_ydata() for axes in figure.axes[1:] for line in axes.lines]
    assert len(curves) == 8
    for curve in curves:
        assert abs(np.diff(curve[::10])).sum() < 5 * np.ptp(curve) < 5


def test_a_peers_taper_does_not_flatten_the_ratio_of_amplitudes():
    stars = Source(1.5, 1.3, lambda1=300, lambda2=700)
    study = Study.checked("FactorizedSpinIMR", ["IMRPhenomXAS_NRTidalv3"], 100.0, None, NOISE)
    result = study.compare(stars, *study.peers)
    assert result.mismatch < 2e-3
    assert result.f_upper.value > 2000
    figure = plot(study, stars)
    assert 0.1 < figure.axes[-1].get_ylim()[1] < 3
