from functools import cache
from pathlib import Path

import astropy.units as u
import numpy as np
import pycbc.psd
import pytest
from pycbc.filter import optimized_match, sigma
from pycbc.types import FrequencySeries
from pycbc.waveform import (
    NoWaveformError,
    get_fd_waveform,
    get_fd_waveform_sequence,
    get_td_waveform,
    get_waveform_end_frequency,
)
from pycbc.waveform.waveform import cpu_fd, cpu_td
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize_scalar

from factorized_spin_pn.comparison.pairs import compare

OURS, IMR = "FactorizedSpinPN", "FactorizedSpinIMR"
BINARY = {"mass1": 24.0, "mass2": 6.0, "spin1z": 0.4, "spin2z": -0.2}


def one(against, **changes):
    keywords = BINARY | {"mass1": 24 * u.Msun, "mass2": 6 * u.Msun, "f_lower": 25 * u.Hz}
    (result,) = compare(against=against, **keywords | changes).values()
    return result


@cache
def spectrum(step, size, f_ref, **model):
    if model["approximant"] == OURS and "mode_array" not in model:
        # Alone, a harmonic stops at its end. Beneath a higher one it would have a tail.
        harmonics = (" ".join(f"{ell}{m}" for ell in range(max(m, 2), 6)) for m in range(1, 6))
        return sum(spectrum(step, size, f_ref, **model, mode_array=modes) for modes in harmonics)
    plus, _ = get_fd_waveform(**BINARY | model, delta_f=step, f_lower=20, f_ref=f_ref)
    plus.resize(size)
    return plus


def pycbc_mismatch(result, first, second):
    """pycbc's figure on the same bins; its upper cut-off is exclusive."""
    frequencies = result.frequencies.value
    step = frequencies[1] - frequencies[0]
    size = round(2 ** np.ceil(np.log2(1.1 * frequencies[-1])) / step) + 1
    pair = [spectrum(step, size, frequencies[0], **model) for model in (first, second)]
    psd = pycbc.psd.aLIGOZeroDetHighPower(size, step, 20)
    return 1 - optimized_match(*pair, psd, frequencies[0], frequencies[-1] + step)[0]


@pytest.mark.parametrize("peer", ["TaylorF2", "IMRPhenomD", "IMRPhenomXAS"])
@pytest.mark.parametrize("f_upper", [None, 90 * u.Hz, 700 * u.Hz])
def test_mismatch_is_that_of_optimized_match(peer, f_upper):
    result = one(peer, f_upper=f_upper)
    expected = pycbc_mismatch(result, {"approximant": OURS}, {"approximant": peer})
    assert result.mismatch == pytest.approx(expected, rel=1e-5)


def test_higher_modes_are_maximised_as_by_a_search_over_coa_phase():
    result = one("IMRPhenomHM", inclination=70 * u.deg, coa_phase=1 * u.rad, f_lower=50 * u.Hz)
    tilt = {"inclination": np.radians(70)}

    def mismatch(phase):
        first = {"approximant": OURS, "coa_phase": phase, **tilt}
        return pycbc_mismatch(result, first, {"approximant": "IMRPhenomHM", "coa_phase": 1, **tilt})

    start = min(np.arange(0, 6.3, 0.7), key=mismatch)
    best = minimize_scalar(mismatch, bounds=(start - 0.7, start + 0.7))
    assert result.mismatch == pytest.approx(best.fun, rel=1e-4)
    assert mismatch(best.x + np.pi) > 5 * best.fun


def test_a_model_matches_itself_at_any_orbital_phase():
    result = one(OURS, inclination=90 * u.deg, coa_phase=2.5 * u.rad)
    assert result.mismatch < 1e-11
    assert result.dephasing < 1e-4 * u.rad


def test_mismatch_against_a_stored_reference_is_the_plain_sum(monkeypatch):
    """The accuracy measure: the (2,2) mode against SEOBNRv5HM, on 4096 points of its band."""
    stored = np.load(Path(__file__).parents[1] / "data" / "seobnrv5hm_22.npz")
    nodes, binary = stored["frequency"][0], {name: stored[name][0] for name in BINARY}
    amplitude, phase = (CubicSpline(np.log(nodes), stored[n][0]) for n in ("amplitude", "phase"))

    def reference(frequencies):
        x = np.log(np.clip(frequencies, nodes[0], nodes[-1]))
        return amplitude(x) * np.exp(1j * phase(x))

    def generate(delta_f, coa_phase, **_):
        plus = reference(np.arange(0, nodes[-1] + 1, delta_f)) * np.exp(2j * coa_phase)
        return FrequencySeries(plus, delta_f), FrequencySeries(-1j * plus, delta_f)

    monkeypatch.setitem(cpu_fd, "Stored", generate)
    masses = {name: binary[name] * u.Msun for name in ("mass1", "mass2")}
    band = {"f_lower": nodes[0] * u.Hz, "f_upper": nodes[-1] * u.Hz}
    result = one("Stored", **binary | masses, **band, mode_array="22")

    points = np.linspace(nodes[0], nodes[-1], 4096)
    ours = get_fd_waveform_sequence(
        approximant=OURS, sample_points=points, mode_array=[(2, 2)], **binary
    )[0].numpy()
    psd = pycbc.psd.aLIGOZeroDetHighPower(2**14, 1 / 16, 10)
    asd = np.sqrt(np.interp(points, psd.sample_frequencies.numpy(), psd.numpy()))
    a, b = (h / asd / np.linalg.norm(h / asd) for h in (ours, reference(points)))
    tick = 1 / (2**16 * (points[1] - points[0]))
    peak = np.argmax(abs(np.fft.ifft(a * b.conj(), 2**16)))
    best = minimize_scalar(
        lambda x: 1 - abs(np.vdot(b, a * np.exp(2j * np.pi * points * (peak + x) * tick))),
        bounds=(-1, 1),
    )
    # The two grids weigh the ends of the band differently, by a bin in a few thousand.
    assert result.mismatch == pytest.approx(best.fun, rel=1e-2)


def test_the_default_band_is_the_inspiral_that_both_cover():
    ours = get_waveform_end_frequency(approximant=OURS, **BINARY)
    isco = get_waveform_end_frequency(approximant="TaylorF2", **BINARY)
    assert isco < 0.9 * ours
    tilt = {"inclination": 1 * u.rad}
    for end, result in [
        (ours, one("IMRPhenomXHM", **tilt)),
        (isco, one("TaylorF2")),
        (isco, one("TaylorF2Ecc")),  # declares no end, and would run on to any f_final
        (isco, one("IMRPhenomXAS", f_upper="isco")),
        (isco, one("IMRPhenomXAS", approximant="IMRPhenomD")),
    ]:
        assert 0.997 * end < result.f_upper.to_value(u.Hz) <= end


def test_a_merger_is_compared_through_the_ringdown_unless_its_peer_has_none():
    result = one("IMRPhenomXAS", approximant=IMR)
    whole = one("IMRPhenomXAS", approximant=IMR, f_upper=4 * u.kHz)
    assert result.mismatch == pytest.approx(whole.mismatch, rel=1e-2)
    expected = pycbc_mismatch(result, {"approximant": IMR}, {"approximant": "IMRPhenomXAS"})
    assert result.mismatch == pytest.approx(expected, rel=1e-4)
    assert one(IMR, approximant="IMRPhenomXAS").f_upper == result.f_upper
    tilted = one("IMRPhenomXHM", approximant=IMR, inclination=1 * u.rad, f_lower=60 * u.Hz)
    assert tilted.f_upper > 1.3 * result.f_upper
    end = get_waveform_end_frequency(approximant=OURS, **BINARY)
    assert one(OURS, approximant=IMR).f_upper.value == pytest.approx(end, rel=3e-3)
    heavy = {"mass1": 400 * u.Msun, "mass2": 300 * u.Msun, "f_lower": 15 * u.Hz}
    late = one("IMRPhenomT", approximant=IMR, **heavy)
    assert late.mismatch < 0.02
    size = late.frequencies * abs(late.plus)
    assert late.dephasing <= abs(late.phase_difference[size > size.max() / 100]).max()


@pytest.mark.parametrize(
    ("peer", "modes", "expected"),
    [
        ("IMRPhenomXAS", None, ("all", "h22")),
        ("IMRPhenomXAS", "common", ("h22", "h22")),
        ("IMRPhenomTHM", "Common", ("h22 h21 h33 h44 h55",) * 2),
        ("IMRPhenomXHM", [(2, -2), (3, 3)], ("h22 h33", "h22 h33")),
        ("IMRPhenomHM", np.array([[2, 2], [3, 3]]), ("h22 h33", "h22 h33")),  # no negative m
        ("SpinTaylorT4", "22", ("h22", "all")),  # ignores mode_array
    ],
)
def test_the_modes_reported_are_those_compared(peer, modes, expected):
    result = one(peer, mode_array=modes, inclination=1 * u.rad)
    assert (result.modes, result.against_modes) == expected


@pytest.mark.parametrize("peer", ["IMRPhenomTHM", "IMRPhenomXHM"])
@pytest.mark.parametrize(
    ("modes", "m"), [("33", 3), ("44", 4), ("21", 1), ("33 44", 3), ("21 22 33", 2)]
)
def test_modes_that_vanish_face_on_are_compared_to_their_own_end(peer, modes, m):
    result = one(peer, mode_array=modes, inclination=1 * u.rad, f_lower=40 * u.Hz)
    end = get_waveform_end_frequency(approximant=OURS, **BINARY)
    assert result.f_upper.value == pytest.approx(end * m / 2, rel=3e-3)
    assert result.mismatch < 0.05


def test_a_harmonic_is_compared_above_the_end_of_the_quadrupole():
    end = get_waveform_end_frequency(approximant=OURS, **BINARY) * u.Hz
    h33 = {"mode_array": "33", "inclination": 1 * u.rad}
    assert one("IMRPhenomXHM", **h33, f_lower=1.2 * end).mismatch < 0.05
    isco = get_waveform_end_frequency(approximant="TaylorF2", **BINARY)
    result = one("IMRPhenomXHM", **h33, f_upper="isco")
    assert result.f_upper.value == pytest.approx(1.5 * isco, rel=3e-3)
    with pytest.raises(NoWaveformError, match="face-on, only m = 2 radiates"):
        one("IMRPhenomXHM", mode_array="33")


def test_merger_asks_for_the_whole_signal_of_any_pair():
    ours = one("IMRPhenomXAS", merger=True)
    assert ours.mismatch == one("IMRPhenomXAS", approximant=IMR).mismatch
    for peer in ("IMRPhenomD", "IMRPhenomT"):
        theirs = one(peer, approximant="IMRPhenomXAS", merger=True)
        fixed = one(peer, approximant="IMRPhenomXAS", f_upper=1300 * u.Hz)
        assert theirs.f_upper > 0.9 * ours.f_upper
        assert theirs.mismatch == pytest.approx(fixed.mismatch, rel=1e-2)


def test_no_models_dead_ringdown_counts_as_dephasing():
    binary = {"mass1": 40 * u.Msun, "mass2": 10 * u.Msun, "f_upper": 2 * u.kHz, "mode_array": "22"}
    models = "IMRPhenomXAS", "IMRPhenomT"
    direct = one(models[0], approximant=models[1], **binary).dephasing
    assert direct < sum(one(model, merger=True, **binary).dephasing for model in models)
    mirrored = one(models[1], approximant=models[0], **binary).dephasing
    assert direct.value == pytest.approx(mirrored.value, abs=1e-3)


def test_the_dephasing_does_not_slip_at_the_notch_of_a_mode():
    binary = {"mass1": 40 * u.Msun, "mass2": 15 * u.Msun, "spin1z": 0.9, "spin2z": 0}
    models = {"against": "IMRPhenomTHM", "approximant": "IMRPhenomXHM", "merger": True}
    assert one(**models, **binary, mode_array="21", inclination=1 * u.rad).dephasing.value < 1


@pytest.mark.parametrize("peer", ["IMRPhenomXHM", "TaylorF2"])
def test_the_snr_is_pycbcs_sigma_of_the_reference(peer):
    result = one(peer, merger=True, inclination=1 * u.rad, distance=0.4 * u.Gpc)
    plus, _ = get_fd_waveform(
        approximant=peer,
        **BINARY,
        inclination=1,
        distance=400,
        f_lower=20,
        f_ref=25,
        delta_f=1 / 32,
    )
    psd = pycbc.psd.aLIGOZeroDetHighPower(len(plus), 1 / 32, 20)
    assert result.snr == pytest.approx(sigma(plus, psd, 25, result.f_upper.value), rel=1e-3)
    assert result.distinguishable_snr == pytest.approx((2 * result.mismatch) ** -0.5)
    assert one(peer).snr is None


def test_a_band_far_beyond_the_ringdown_adds_nothing():
    far, near = (one("IMRPhenomXAS", f_upper=f * u.Hz) for f in (1e9, 2500))
    assert far.mismatch == pytest.approx(near.mismatch, rel=1e-2)
    assert far.f_upper < 10 * u.kHz


@pytest.mark.parametrize("side", ["plus", "against_plus"])
def test_a_harmonic_of_the_inspiral_has_no_tail_past_its_end(side):
    end = get_waveform_end_frequency(approximant=OURS, **BINARY)
    face_on = one(OURS, f_upper=2 * end * u.Hz)
    spectrum = getattr(face_on, side).value
    assert np.array_equal(spectrum != 0, face_on.frequencies.value <= end)

    both, alone = (one(OURS, mode_array=x, inclination=1 * u.rad) for x in ("21 22", "22"))
    ratio = abs(getattr(both, side) / getattr(alone, side)).value
    ended = both.frequencies.value > end / 2
    np.testing.assert_allclose(ratio[ended], 1, rtol=1e-9)
    assert abs(ratio[~ended] - 1).max() > 0.01


STARS = {"mass1": 1.5 * u.Msun, "mass2": 1.3 * u.Msun, "f_lower": 100 * u.Hz}
MATTER = {"lambda1": 300, "lambda2": 700, "dquad_mon1": 3, "dquad_mon2": 5}


def test_matter_reaches_both_signals():
    result = one("TaylorF2", **STARS, **MATTER)
    stars = MATTER | {"mass1": 1.5, "mass2": 1.3}
    expected = pycbc_mismatch(
        result, stars | {"approximant": OURS}, stars | {"approximant": "TaylorF2"}
    )
    assert result.mismatch == pytest.approx(expected, rel=1e-5)


@pytest.mark.parametrize("name", MATTER)
@pytest.mark.parametrize("side", ["against", "approximant"])
def test_a_model_that_ignores_matter_is_refused(monkeypatch, name, side):
    def deaf(**keywords):
        return get_fd_waveform(**keywords | {"approximant": "TaylorF2", name: None})

    monkeypatch.setitem(cpu_fd, "Deaf", deaf)
    models = {"against": "TaylorF2", side: "Deaf"}
    with pytest.raises(ValueError, match=f"Deaf ignores {name} = {MATTER[name]}"):
        one(**models, **STARS, **MATTER)
    assert one(**models, **STARS, **MATTER | {name: None}).mismatch < 0.1


def test_options_go_to_one_side_only():
    result = one(OURS, model="pan2011")
    old, usual = {"approximant": OURS, "fspn_model": "pan2011"}, {"approximant": OURS}
    assert result.mismatch == pytest.approx(pycbc_mismatch(result, old, usual), rel=1e-4)
    assert result.mismatch > 1e-5
    as_peer = one(OURS, approximant="IMRPhenomXAS", model="pan2011", mode_array="22")
    as_first = one("IMRPhenomXAS", model="pan2011", mode_array="22")
    assert as_peer.mismatch == pytest.approx(as_first.mismatch, rel=1e-4)


def test_the_quadrupole_alone_does_not_depend_on_the_inclination():
    face_on, tilted = (
        one("IMRPhenomXAS", mode_array="22", inclination=i * u.rad) for i in (0, 1.3)
    )
    assert tilted.mismatch == pytest.approx(face_on.mismatch, rel=1e-6)
    assert one("IMRPhenomXAS", inclination=1.3 * u.rad).mismatch > face_on.mismatch + 0.01


def test_a_time_series_has_every_harmonic_from_the_start_of_the_band():
    """Against the same model started far earlier, which needs no care."""
    result = one("IMRPhenomTHM", inclination=1.2 * u.rad, f_lower=40 * u.Hz)
    keywords = {"approximant": "IMRPhenomTHM", "inclination": 1.2, "f_ref": 40, **BINARY}
    plus, _ = get_td_waveform(**keywords, f_lower=10, delta_t=1 / 8192)
    strain = plus.numpy() * np.sin(np.minimum(np.arange(len(plus)) / 50_000, np.pi / 2)) ** 2
    chosen = slice(0, 600, 30)
    frequencies = result.frequencies.value[chosen]
    times = plus.sample_times.numpy()
    exact = [abs(strain @ np.exp(-2j * np.pi * f * times)) / 8192 for f in frequencies]
    np.testing.assert_allclose(abs(result.against_plus.value[chosen]), exact, rtol=1e-3)


@pytest.mark.parametrize("mass1", [9, 24, 60])
def test_a_series_that_is_cut_off_does_not_leak(monkeypatch, mass1):
    def cut_at_isco(**keywords):
        keywords["approximant"] = "IMRPhenomT"
        plus, cross = get_td_waveform(**keywords | {"inclination": 0})
        phase = np.unwrap(np.angle(plus.numpy() + 1j * cross.numpy()))
        frequency = abs(np.diff(phase)) / (2 * np.pi * plus.delta_t)
        end = np.argmax(frequency > 4397 / (keywords["mass1"] + keywords["mass2"]))
        return [series[:end] for series in get_td_waveform(**keywords)]

    monkeypatch.setitem(cpu_td, "CutOff", cut_at_isco)
    result = one("CutOff", approximant="IMRPhenomT", mass1=mass1 * u.Msun)
    assert result.f_upper.value == pytest.approx(0.85 * 4397 / (mass1 + 6), rel=0.03)
    assert result.mismatch < 1e-4
    beyond = one("CutOff", approximant="IMRPhenomT", mass1=mass1 * u.Msun, f_upper=1 * u.kHz)
    assert not beyond.against_plus[beyond.frequencies > 1.2 * result.f_upper].value.any()


def test_an_interpolated_model_gets_a_step_that_holds_its_signal():
    light = {"mass1": 1.6 * u.Msun, "mass2": 1.4 * u.Msun}
    result = one("IMRPhenomD_INTERP", approximant="IMRPhenomD", **light)
    assert np.diff(result.frequencies[:2]) > 1 / (70 * u.s)  # the signal lasts longer
    assert result.mismatch < 1e-4


def test_options_and_units_reach_the_model():
    usual = one("IMRPhenomXAS")
    other_units = one("imrphenomxas", mass1=(24 * u.Msun).to(u.kg), f_lower=0.025 * u.kHz)
    assert one({"a name": "IMRPhenomXAS"}).mismatch == usual.mismatch
    assert other_units.mismatch == pytest.approx(usual.mismatch, rel=1e-6)
    options = {"model": "pan2011", "resummation": "rho", "kerr_spin": "qS"}
    result = one("IMRPhenomXAS", **options)
    first = {"approximant": OURS} | {f"fspn_{name}": value for name, value in options.items()}
    expected = pycbc_mismatch(result, first, {"approximant": "IMRPhenomXAS"})
    assert result.mismatch == pytest.approx(expected, rel=1e-5)
    assert result.mismatch != pytest.approx(usual.mismatch, rel=0.1)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"mass1": 24}, "mass1 = 24, but it must be an astropy Quantity"),
        ({"mass1": [1, 2] * u.Msun}, "mass1 = .* a single real number"),
        ({"mass2": -1 * u.Msun}, "mass2 = -1"),
        ({"spin1z": 1.1}, "spin1z = 1.1, but it must be from -1 to 1"),
        ({"spin2z": np.nan}, "spin2z = nan"),
        ({"f_upper": 100}, "f_upper = 100, but it must be an astropy Quantity"),
        ({"f_lower": 20 * u.s}, "f_lower = .* a unit of frequency"),
        ({"f_lower": 0 * u.Hz}, "f_lower = 0.0 Hz"),
        ({"f_upper": 10 * u.Hz}, "f_upper = 10.0 Hz"),
        ({"f_upper": "end"}, "f_upper = 'end'"),
        ({"against": []}, "one approximant or more"),
        ({"against": "TailorF2"}, "against = 'TailorF2'.*nearest are TaylorF2"),
        ({"mode_array": "23"}, "mode_array = '23'"),
        ({"model": "best"}, "model = 'best'.*'calibrated', 'pan2011'"),
        ({"model": "pan2011", "approximant": "IMRPhenomD"}, "unless FactorizedSpinPN"),
        ({"against": "EccentricFD", "lambda2": 700}, "EccentricFD ignores lambda2 = 700"),
        ({"lambda1": -1}, "lambda1 = -1"),
        ({"against": "TaylorT4"}, "TaylorT4 failed: Non-zero spins were given"),
        ({"against": "NR_hdf5"}, "give the simulation's file"),
        ({"against": np.ones(9)}, "an approximant, a file or a pycbc series"),
        ({"merger": True, "approximant": OURS}, "one with a merger"),
        ({"merger": "no"}, "merger = 'no'"),
        ({"distance": 400}, "distance = 400, but it must be an astropy Quantity"),
        ({"distance": -1 * u.Mpc}, "distance = -1.0 Mpc, but it must be positive"),
        ({"fit": ["chirpmass"]}, "nearest are chirp_mass"),
        ({"fit": ["mass1", "mass_ratio"]}, "either mass1 and mass2, or else chirp_mass and"),
        ({"fit": "spin1z", "approximant": "IMRPhenomD"}, "FactorizedSpinIMR for a fit"),
        ({"against": "TaylorF2NL"}, "TaylorF2NL failed: it needs the option 'f0'"),
        ({"against": "IMRPhenomT", "f_lower": 0.5 * u.Hz}, "IMRPhenomT would need .* samples"),
    ],
)
def test_a_mistake_is_named(changes, message):
    with pytest.raises(ValueError, match=message):
        one(**{"against": "TaylorF2"} | changes)


@pytest.mark.parametrize("peer", ["TaylorF2", "IMRPhenomXAS", "IMRPhenomT"])
def test_a_binary_that_ends_below_the_band_has_no_waveform(peer):
    with pytest.raises(NoWaveformError, match="nothing in band"):
        one(peer, mass1=400 * u.Msun, mass2=300 * u.Msun)
