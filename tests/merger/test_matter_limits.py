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


@pytest.mark.parametrize("masses", [(1.6, 1.2), (1.4, 14), (900, 1)], ids=str)
@pytest.mark.parametrize("name", ["lambda1", "lambda2", "dquad_mon1"])
def test_vanishing_matter_leaves_the_merger_of_a_bbh(masses, name):
    holes = {"approximant": IMR, "mass1": masses[0], "mass2": masses[1], "fspn_model": "calibrated"}
    points = np.geomspace(0.014, 0.15, 60) / (sum(masses) * SOLAR_SECONDS)
    expected = arrays(sequence(points, **holes))
    for size in (1e-6, 1e-9):
        assert difference(sequence(points, **holes, **{name: size}), expected) < 300 * size + 2e-6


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


@pytest.mark.parametrize("seed", range(3))
def test_any_bodies_rise_to_one_peak_at_zero(seed):
    rng = np.random.default_rng(seed)
    for _ in range(80):
        ratio = 10 ** rng.choice([0, rng.uniform(-1, 1), rng.uniform(-3, 3)])
        request = {"mass1": ratio / (1 + ratio) * u.Msun, "mass2": 1 / (1 + ratio) * u.Msun}
        for n in "12":
            request[f"spin{n}z"] = rng.choice([-1, 1, *rng.uniform(-1, 1, 2)])
            request[f"lambda{n}"] = rng.choice([0, 5000, 1e6, *10 ** rng.uniform(-2, 6, 2)])
            request[f"dquad_mon{n}"] = rng.choice([0, 0, -1, rng.uniform(-1, 10)])
        request |= {"merger": True, "model": "calibrated"}
        total = SOLAR_SECONDS * u.s
        w = fspn.waveform(**request, duration=6000 * total, delta_t=1.5 * total, f_ref=100 * u.Hz)
        size, frequency = abs(w.modes[2, 2].value), w.frequency.value
        peak = abs(w.times).argmin()
        assert (np.diff(size[: peak + 1]) > 0).all(), request
        assert (np.diff(size[peak:]) < 0).all(), request
        assert size[-1] < 1e-4 * size[peak], request
        assert (np.diff(frequency) > -1e-9 * frequency[1:]).all(), request
        assert all(abs(w.modes[x].value).max() < 0.7 * size[peak] for x in [(2, 1), (3, 3), (4, 4)])
        around = np.geomspace(0.5, 5, 30) * w.frequency[peak]
        assert np.isfinite(fspn.spectrum(**request, frequencies=around, inclination=1).plus).all()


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
