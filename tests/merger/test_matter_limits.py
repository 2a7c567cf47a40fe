"""The merger with matter is sane and smooth, from a vanishing tide to far beyond any real star."""

import astropy.units as u
import numpy as np
import pytest
from scripts.report.measures import endings
from support.data import IMR, arrays, difference, sequence

import factorized_spin_pn as fspn
from factorized_spin_pn.inputs.units import SOLAR_SECONDS
from factorized_spin_pn.plugins.bilby import binary_neutron_star
from factorized_spin_pn.theory.bodies import Bodies

NAMES = ("mass1", "mass2", "spin1z", "spin2z", "lambda1", "lambda2", "dquad_mon1")
each_model = pytest.mark.parametrize("model", ["calibrated", "teukolsky"])


def mode_frequency(mode):
    """The angle by which a mode turns in each step. `Waveform.frequency` hides a jump of phase."""
    return np.angle(mode[:-1] / mode[1:])


def last_cycles(binary, **options):
    """The times and the (2, 2) mode of a binary with the values of NAMES, in steps of M."""
    request = dict(zip(NAMES, binary, strict=False))
    request |= {name: request[name] * u.Msun for name in NAMES[:2]}
    step = sum(binary[:2]) * SOLAR_SECONDS * u.s
    w = fspn.waveform(**request, **options, duration=3000 * step, delta_t=step, merger=True)
    return (w.times / step).value, w.modes[2, 2].value


@pytest.mark.parametrize("masses", [(1.6, 1.2), (1.4, 14), (900, 1)], ids=str)
@pytest.mark.parametrize("name", ["lambda1", "lambda2", "dquad_mon1"])
@each_model
def test_vanishing_matter_leaves_the_merger_of_a_bbh(masses, name, model):
    holes = {"approximant": IMR, "mass1": masses[0], "mass2": masses[1], "fspn_model": model}
    points = np.geomspace(0.014, 0.15, 60) / (sum(masses) * SOLAR_SECONDS)
    expected = arrays(sequence(points, **holes))
    for size in (1e-6, 1e-9):
        assert difference(sequence(points, **holes, **{name: size}), expected) < 300 * size + 2e-6


def test_vanishing_matter_keeps_the_time_of_a_flat_peak():
    holes = 140, 1.4, 0.99, 0, 0
    times, bbh = last_cycles((*holes, 0), model="teukolsky")
    assert times[abs(bbh).argmax()] < -100
    star = last_cycles((*holes, 1e-3), model="teukolsky")[1]
    assert difference(star[:3100], bbh[:3100]) < 1e-5


def test_the_early_inspiral_is_that_of_the_model_without_a_merger():
    stars = {"mass1": 1.5, "mass2": 1.3, "lambda1": 300, "lambda2": 700, "mode_array": "22"}
    points = np.geomspace(20, 200, 30)
    whole, inspiral = (sequence(points, **stars, approximant=x) for x in (IMR, "FactorizedSpinPN"))
    # The polynomials that fill each spectrum are good to about 1e-7.
    assert abs(whole[0].numpy()) == pytest.approx(abs(inspiral[0].numpy()), rel=3e-7, abs=0)


@pytest.mark.parametrize("ratio", [1, 5, 30, 500])
def test_a_quadrupole_leaves_the_ringdown(ratio):
    spins = np.array([-0.9, 0.5, 0.9])[:, None]
    holes = {"mass1": 40 * u.Msun, "mass2": 40 / ratio * u.Msun, "spin1z": spins, "spin2z": spins}
    ringdown = fspn.remnant(**holes).frequency[2, 2].ravel()
    seen = holes | {"frequencies": ringdown, "merger": True, "model": "calibrated"}
    bare, moved = (
        fspn.spectrum(**seen, dquad_mon1=x, dquad_mon2=x).plus for x in ([0], [-1, 2, 3, 5])
    )
    assert np.diagonal(abs(moved / bare).value, axis1=0, axis2=2) == pytest.approx(1, abs=0.25)


@pytest.mark.parametrize("masses", [(40, 8), (36, 29)], ids=str)
def test_the_spectrum_has_no_corner_at_the_quadrupole_of_a_black_hole(masses):
    holes = {"mass1": masses[0] * u.Msun, "mass2": masses[1] * u.Msun, "spin1z": 0.9}
    seen = {"frequencies": [100, 250, 400] * u.Hz, "f_ref": 20 * u.Hz, "merger": True}
    below, middle, above = fspn.spectrum(
        **holes, **seen, dquad_mon1=[-1e-4, 1e-30, 1e-4]
    ).plus.value
    assert above - middle == pytest.approx(middle - below, rel=0.01, abs=0)


@pytest.mark.parametrize(
    ("seed", "model"), [(0, "calibrated"), (1, "calibrated"), (2, "calibrated"), (3, "teukolsky")]
)
def test_any_bodies_rise_to_one_peak_at_zero(seed, model):
    rng = np.random.default_rng(seed)
    # With teukolsky, a smaller body's amplitude may peak long before t = 0.
    decades, spin = (3, 1) if model == "calibrated" else (1, 0.99)
    for _ in range(80):
        ratio = 10 ** rng.choice([0, rng.uniform(-1, 1), rng.uniform(-decades, decades)])
        request = {"mass1": ratio / (1 + ratio) * u.Msun, "mass2": 1 / (1 + ratio) * u.Msun}
        for n in "12":
            request[f"spin{n}z"] = spin * rng.choice([-1, 1, *rng.uniform(-1, 1, 2)])
            request[f"lambda{n}"] = rng.choice([0, 5000, 1e6, *10 ** rng.uniform(-2, 6, 2)])
            request[f"dquad_mon{n}"] = rng.choice([0, 0, -1, rng.uniform(-1, 10)])
        request |= {"merger": True, "model": model}
        total = SOLAR_SECONDS * u.s
        w = fspn.waveform(**request, duration=6000 * total, delta_t=1.5 * total, f_ref=100 * u.Hz)
        size, frequency = abs(w.modes[2, 2].value), w.frequency.value
        peak = abs(w.times).argmin()
        assert (np.diff(size[: peak + 1]) > 0).all(), request
        assert (np.diff(size[peak:]) < 0).all(), request
        assert size[-1] < 1e-4 * size[peak], request
        assert (np.diff(frequency) > -1e-9 * frequency[1:]).all(), request
        own = mode_frequency(w.modes[2, 2].value[:peak])
        assert (own > 0.997 * np.maximum.accumulate(own)).all(), request
        assert all(abs(w.modes[x].value).max() < 0.7 * size[peak] for x in [(2, 1), (3, 3), (4, 4)])
        around = np.geomspace(0.5, 5, 30) * w.frequency[peak]
        assert np.isfinite(fspn.spectrum(**request, frequencies=around, inclination=1).plus).all()


@pytest.mark.parametrize(
    "binary",
    [
        (70.45, 0.7868, 1, 0.37, 12.17),
        (1.8524, 1.701, 1, 0.625, 2066, 34.31),
        (500, 1, 1, 1, 0, 0, 24),
    ],
    ids=str,
)
def test_a_short_merger_with_a_slow_ringdown_has_no_jump(binary):
    times, mode = last_cycles(binary, model="calibrated")
    assert (np.diff(mode_frequency(mode[times < 0])) > 0).all()
    assert (np.diff(abs(mode[times < 0])) > 0).all()


@pytest.mark.parametrize(("mass", "tide"), [(0.5, 1e5), (0.3, 1e6)])
def test_light_stars_merge_no_higher_for_being_unequal(mass, tide):
    peaks = []
    for q in np.linspace(1, 2, 11):
        _, mode = last_cycles((q * mass, mass, 0, 0, tide / q**6, tide))
        peaks.append(mode_frequency(mode)[abs(mode).argmax()] / (1 + q))
    assert 0.5 * peaks[0] < min(peaks) < max(peaks) < 1.05 * peaks[0]


@pytest.mark.parametrize("binary", [(1.5, 1.3, 0.3), (5, 1.4, 0.8)], ids=str)
def test_the_peak_moves_smoothly_with_lambda(binary):
    mass1, mass2, spin = binary
    fractions = mass1 / (mass1 + mass2), mass2 / (mass1 + mass2)
    signals = (
        endings.signal(Bodies(*fractions, spin, 0, 0, tide)) for tide in np.geomspace(1, 5000, 300)
    )
    peaks = [[endings.amplitude(x), endings.frequency(x)] for x in signals]
    assert abs(np.diff(np.log(peaks), 2, axis=0)).max() < 2e-3


@pytest.mark.parametrize("tides", [(0, 3e4), (2e4, 1e5), (1e6, 1e6)], ids=str)
def test_subsolar_stars_follow_the_inspiral_until_they_merge(tides):
    source = np.arange(0, 1024.0), 0.8, 0.6, 40, *6 * [0], *tides
    options = {"mode_array": [(2, 2)], "reference_frequency": 20}
    whole, inspiral = (
        binary_neutron_star(*source, **options, waveform_approximant=x)["plus"]
        for x in (IMR, "FactorizedSpinPN")
    )
    assert abs(whole[20:60]) == pytest.approx(abs(inspiral[20:60]), rel=1e-6, abs=0)
    assert np.isfinite(whole).all()
