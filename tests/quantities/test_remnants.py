"""`fspn.remnant`, against other people's numbers and our own ringdown."""

import astropy.units as u
import lal
import lalsimulation
import numpy as np
import pykerr
import pytest
from scripts.references.remnants import Catalogue

import factorized_spin_pn as fspn

BINARY = {"mass1": 36 * u.Msun, "mass2": 12 * u.Msun, "spin1z": 0.5, "spin2z": -0.3}
MODES = [(2, 2), (2, 1), (3, 3), (3, 2), (4, 4), (4, 3), (5, 5)]


def numbers(hole):
    ringing = [x.value for x in (*hole.frequency.values(), *hole.damping_time.values())]
    return np.array([hole.mass.value, hole.spin, *ringing])


def random_binaries(count):
    rows = np.random.default_rng(2).uniform((4, 4, -0.9, -0.9), (60, 60, 0.9, 0.9), (count, 4))
    mass1, mass2, spin1z, spin2z = rows.T
    hole = fspn.remnant(mass1=mass1 * u.Msun, mass2=mass2 * u.Msun, spin1z=spin1z, spin2z=spin2z)
    return rows, hole


def test_mass_and_spin_against_the_fits_in_lal():
    rows, hole = random_binaries(100)
    for (mass1, mass2, *spins), mass, spin in zip(rows, hole.mass, hole.spin, strict=True):
        total = mass1 + mass2
        bodies = mass1 * mass2 / total**2, *(spins if mass1 > mass2 else spins[::-1])
        theirs = total * lalsimulation.SimIMRPhenomXFinalMass2017(*bodies) * lal.MSUN_SI
        assert mass.to_value(u.kg) == pytest.approx(theirs, rel=2e-3)
        assert spin == pytest.approx(lalsimulation.SimIMRPhenomXFinalSpin2017(*bodies), abs=4e-3)


def test_mass_and_spin_against_simulations_that_the_fit_never_saw(external):
    catalogue = Catalogue.read(external, "sxs").unseen()
    ratio, chi1, chi2 = (catalogue.rows[name] for name in ("mass_ratio", "chi1z", "chi2z"))
    hole = fspn.remnant(mass1=1 * u.Msun, mass2=ratio * u.Msun, spin1z=chi2, spin2z=chi1)
    errors = np.subtract([hole.mass.value / (1 + ratio), hole.spin], catalogue.remnant)
    assert np.sqrt(np.mean(errors**2, axis=1)).max() < 4e-4


@pytest.mark.parametrize("mode", MODES)
def test_ringing_against_pykerr(mode):
    _, hole = random_binaries(100)
    assert hole.spin.min() < 0
    holes = [(mass, spin, *mode, 0) for mass, spin in zip(hole.mass.value, hole.spin, strict=True)]
    assert u.allclose(hole.frequency[mode], [pykerr.qnmfreq(*x) for x in holes] * u.Hz, 1e-3)
    assert u.allclose(hole.damping_time[mode], [pykerr.qnmtau(*x) for x in holes] * u.s, 3e-3)


@pytest.mark.parametrize(
    "changes", [{}, {"mass2": 400 * u.Msun, "spin2z": -0.9}, {"spin2z": 0, "lambda2": 300}]
)
def test_our_merger_rings_so(changes):
    """(3, 2) and (4, 3) are left out, since they also carry a stronger mode's frequency."""
    hole, step = fspn.remnant(**BINARY | changes), u.s / 16384
    signal = fspn.waveform(**BINARY | changes, f_lower=10 * u.Hz, delta_t=step, merger=True)
    for mode in [(2, 2), (2, 1), (3, 3), (4, 4), (5, 5)]:
        before, last = signal.modes[mode][-2:]
        rate = np.log(last / before) / step
        limit = 1e-5 if mode[0] < 4 else 5e-5  # a quadratic mode has fallen by only e^-13 more
        assert u.isclose(-rate.imag / (2 * np.pi), hole.frequency[mode], rtol=limit)
        assert u.isclose(-1 / rate.real, hole.damping_time[mode], rtol=limit)


def test_arrays_broadcast_to_the_loop_with_either_body_first_and_in_any_unit():
    masses, spins = [[3], [12], [9000]] * u.Msun, [-1, 0.2, 1, 0]
    holes = fspn.remnant(mass1=masses.to(u.kg), mass2=12 * u.Msun, spin1z=spins, spin2z=-0.3)
    assert list(holes.frequency) == list(holes.damping_time) == MODES
    assert holes.mass.shape == holes.spin.shape == holes.frequency[3, 3].shape == (3, 4)
    for i, j in np.ndindex(3, 4):
        one = fspn.remnant(mass2=masses[i, 0], mass1=12 * u.Msun, spin2z=spins[j], spin1z=-0.3)
        assert numbers(one) == pytest.approx(numbers(holes)[:, i, j], rel=1e-11)
    assert isinstance(one.spin, float)
    assert fspn.remnant(mass1=[] * u.Msun, mass2=1 * u.Msun).damping_time[2, 2].shape == (0,)


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"mass1": 36}, "mass1 = 36, but it must be an astropy Quantity"),
        ({"mass2": 3 * u.m}, "mass2 = 3.0 m, but it must be in a unit of mass"),
        ({"mass2": -3 * u.Msun}, "mass2 = -3.0, but it must be positive"),
        ({"mass2": 1e5 * u.Msun}, "a mass ratio from 0.001 to 1000"),
        ({"spin1z": np.nan}, "spin1z = nan, but it must be finite"),
        ({"spin2z": [0, 1.1]}, r"spin2z = 1.1, .* from -1 to 1 \(the binary at index 1\)"),
        ({"lambda1": 300, "lambda2": 800}, "lambda1 = 300.0, .* a BNS may leave a neutron star"),
        ({"lambda1": [0, 5], "lambda2": 800}, r"lambda1 = 5.0, .* \(the binary at index 1\)"),
        ({"lambda2": -4}, "lambda2 = -4.0, but it must be from 0 to"),
        ({"spin1z": np.zeros((10**5, 1)), "spin2z": np.zeros(10**5)}, "the limit is 2"),
        ({"spin1z": [0, 0], "spin2z": [0, 0, 0]}, "the shapes must broadcast"),
    ],
)
def test_bad_input(changes, message):
    with pytest.raises(ValueError, match=message):
        fspn.remnant(**BINARY | changes)


def test_either_body_may_be_the_star_and_a_vanishing_one_leaves_a_bbh():
    hole, star = {"mass": 4 * u.Msun, "spin": 0.7}, 1.4 * u.Msun
    tides = [0, 1e-9, 800]
    one = fspn.remnant(mass1=hole["mass"], mass2=star, spin1z=hole["spin"], lambda2=tides)
    other = fspn.remnant(mass2=hole["mass"], mass1=star, spin2z=hole["spin"], lambda1=800)
    bbh, faint, nsbh = numbers(one).T
    assert faint == pytest.approx(bbh, rel=1e-12)
    assert numbers(other) == pytest.approx(nsbh, rel=1e-12)
    assert nsbh[0] < bbh[0] - 0.02, "a disc is left outside"


def test_an_nsbh_of_nearly_equal_masses_rings_so_too():
    nsbh = {"mass1": 2.29 * u.Msun, "mass2": 2.1 * u.Msun, "spin1z": 0.77, "lambda2": 75}
    step = u.s / 65536
    signal = fspn.waveform(**nsbh, f_lower=500 * u.Hz, delta_t=step, merger=True)
    before, last = signal.modes[2, 2][-2:]
    damping_time = -step / np.log(abs(last / before))
    assert u.isclose(damping_time, fspn.remnant(**nsbh).damping_time[2, 2], rtol=0.01)


def test_an_nsbh_loses_mass_but_keeps_that_of_its_black_hole():
    rng = np.random.default_rng(0)
    masses, spins = rng.uniform(3, 40, 5000), rng.uniform(-1, 1, 5000)
    tides = 10 ** rng.uniform(0, 6, 5000)
    hole = fspn.remnant(mass1=masses * u.Msun, mass2=1.4 * u.Msun, spin1z=spins, lambda2=tides)
    assert ((hole.mass.value > masses) & (hole.mass.value < masses + 1.4)).all()
    assert (abs(hole.spin) < 1).all()


def test_an_unknown_mode_is_refused_with_the_known_ones():
    with pytest.raises(KeyError, match=r"mode \(6, 6\) is not among .* \(2, 2\), \(2, 1\)"):
        fspn.remnant(**BINARY).frequency[6, 6]


@pytest.mark.parametrize("mass1", [1002, [30, 1002]], ids=["one", "array"])
def test_a_refusal_advises_no_option_that_the_call_lacks(mass1):
    with pytest.raises(ValueError, match=r"a mass ratio from 0.001 to 1000") as refusal:
        fspn.remnant(mass1=mass1 * u.Msun, mass2=u.Msun * 1)
    assert "merger" not in str(refusal.value)
    with pytest.raises(ValueError, match="merger=False"):
        fspn.spectrum(mass1=mass1 * u.Msun, mass2=u.Msun * 1, frequencies=[9] * u.Hz, merger=True)
