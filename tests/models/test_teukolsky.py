"""The model `teukolsky`: its test-particle limit, its symmetries and its refusals."""

from itertools import product

import astropy.units as u
import numpy as np
import pytest
from astropy.constants import G, c
from pycbc.waveform import get_waveform_end_frequency
from scipy.interpolate import make_interp_spline
from scripts.references.teukolsky import newtonian
from scripts.report.teukolsky import hughes_fluxes
from support.data import DATA, NAME, bodies, difference, fd, sequence, td
from support.emri import Inspiral

import factorized_spin_pn as fspn
from factorized_spin_pn import kerr
from factorized_spin_pn.models.teukolsky_fit import horizon_flux
from factorized_spin_pn.models.variants import Variant
from factorized_spin_pn.theory.factors import MODES

MODEL = Variant("teukolsky").model
UNSEEN = dict(np.load(DATA / "teukolsky_unseen.npz"))
BANDS = [(0.13, 0.3), (0.13, 1), (0.5, 0.99), (0.8, 0.9)]
"""A short band that reaches the ISCO is not adiabatic: test_self_force.py has that transition."""


def interpolated(orbits):
    """The total flux of some exact orbits, as a function that owes nothing to our fit."""

    def flux(v, spin):
        own = np.flatnonzero(orbits["spin"] == spin)
        own = own[orbits["v"][own].argsort()]
        total = orbits["infinity"][own] + orbits["horizon"][own]
        return make_interp_spline(orbits["v"][own], total, k=7)(v)

    return flux


def assert_adiabatic(inspiral, orbits):
    for band in BANDS:
        exact = inspiral.adiabatic_time(*band, interpolated(orbits))
        assert inspiral.time(*band) == pytest.approx(exact, rel=2e-5), band


@pytest.mark.parametrize("spin", [-0.99, -0.5, 0, 0.5, 0.9])
def test_times_are_those_of_hughess_fluxes(spin, external):
    assert_adiabatic(Inspiral(1e6, spin), hughes_fluxes(external))


@pytest.mark.parametrize("spin", [0.95, 0.99])
@pytest.mark.parametrize("kerr_spin", ["qS", "q0"])
@pytest.mark.parametrize("heavier", [1, 2])
def test_times_are_those_of_pybhpts_fluxes(spin, kerr_spin, heavier):
    inspiral = Inspiral(1e6, spin)
    masses = {f"mass{heavier}": 1e6, f"mass{3 - heavier}": 1.0}
    inspiral.binary = masses | {f"spin{heavier}z": spin, "fspn_kerr_spin": kerr_spin}
    assert_adiabatic(inspiral, UNSEEN)


@pytest.mark.parametrize("spin", [-0.9, 0.9, 0.99])
def test_the_small_bodys_spin_enters_with_nu(spin):
    def effect(ratio):
        plain, spinning = Inspiral(ratio, spin), Inspiral(ratio, spin)
        spinning.binary["spin2z"] = 0.99
        return spinning.time(0.2, 0.9) / plain.time(0.2, 0.9) - 1

    assert 0 < effect(1e6) < 3e-6
    assert effect(1e5) == pytest.approx(10 * effect(1e6), rel=0.01)


def test_a_time_series_follows_the_exact_orbit_and_modes():
    inspiral, v = Inspiral(1e6, 0.95), UNSEEN["v"][UNSEEN["spin"] == 0.95]
    x = (v / v[-1]) ** 3
    step = 2 * inspiral.seconds
    signal = fspn.waveform(
        mass1=1e6 * u.Msun,
        mass2=1 * u.Msun,
        spin1z=0.95,
        model="teukolsky",
        f_lower=0.85 * inspiral.hertz * u.Hz,
        delta_t=step * u.s,
        mode_array=[(2, 2), (2, 1), (4, 4)],
    )
    at = np.searchsorted(signal.frequency.value, x[-4] * inspiral.hertz)
    exact = inspiral.adiabatic_time(0.85, x[-4], interpolated(UNSEEN))
    assert at * step == pytest.approx(exact, rel=2e-5, abs=2 * step)

    modes = dict(zip(MODES, UNSEEN["modes"][UNSEEN["spin"] == 0.95][-4], strict=False))
    h22, h21, h44 = (modes[k] * newtonian(*k, v[-4]) for k in [(2, 2), (2, 1), (4, 4)])
    ours = {k: -signal.modes[k][at].value for k in [(2, 2), (2, 1), (4, 4)]}
    scale = (G * u.Msun / c**2 / u.Mpc).to_value(u.one)
    assert abs(ours[2, 2]) == pytest.approx(scale * abs(h22), rel=1e-3, abs=0)
    # These ratios do not depend on the orbital phase.
    assert ours[2, 1] ** 2 / ours[2, 2] / scale == pytest.approx(h21**2 / h22, rel=1e-3)
    assert ours[4, 4] / ours[2, 2] ** 2 * scale == pytest.approx(h44 / h22**2, rel=1e-3)


@pytest.mark.parametrize(("ratio", "tolerance"), [(1e15, 1e-8), (1e6, 5e-3)])
def test_modes_and_flux_tend_to_those_of_kerr(ratio, tolerance):
    v, spin = UNSEEN["v"], UNSEEN["spin"]
    binary = bodies(ratio, spin, -0.5)
    orbit, radiation = MODEL.orbit(binary, 1 / kerr.radius(v, spin)), MODEL.radiation(binary)
    total = kerr.flux(v, spin, "teukolsky") + kerr.horizon_flux(v, spin)
    assert radiation.flux(orbit) == pytest.approx(total, rel=tolerance)
    for mode in MODES[:14]:
        real, imaginary = radiation.mode(mode, orbit)
        found = (real + 1j * imaginary) / newtonian(*mode, v)
        assert found == pytest.approx(kerr.mode(*mode, v, spin, "teukolsky"), rel=tolerance), mode


def test_absorption_has_the_published_dependence_on_the_masses():
    """Alvi's v^5 term and the v^8 term without spin, as PostNewtonian.jl has them."""
    v, b = 1e-3, bodies(3, 0, 0.6)
    masses = (1 - b.delta + (b.delta - 3) * b.nu) / 8
    assert horizon_flux(v, b.x2, 0.6, 0) / v**5 == pytest.approx(-0.6 * (1 + 3 * 0.36) * masses)
    both = horizon_flux(v, b.x1, 0, 0) + horizon_flux(v, b.x2, 0, 0)
    assert both / v**8 == pytest.approx(1 - 4 * b.nu + 2 * b.nu**2)


@pytest.mark.parametrize("ratio", [1, 1.001, 7, 300, 1e5])
def test_exchanging_the_bodies_adds_pi_to_the_phase(ratio):
    request = {"fspn_model": "teukolsky", "points": np.linspace(20, 200, 50)}
    heavy, light = 20 * ratio / (1 + ratio), 20 / (1 + ratio)
    one = sequence(**request, mass1=heavy, mass2=light, spin1z=0.9, spin2z=-0.4, coa_phase=0.0)
    other = sequence(**request, mass2=heavy, mass1=light, spin2z=0.9, spin1z=-0.4, coa_phase=np.pi)
    assert difference(one, other) < 1e-9 * ratio


def test_equal_bodies_have_no_odd_modes():
    request = {"fspn_model": "teukolsky", "mass1": 9, "mass2": 9, "spin1z": 0.8, "spin2z": 0.8}
    assert not td(**request, mode_array=[(2, 1), (3, 3), (5, 5)])[0].numpy().any()


@pytest.mark.parametrize("ratio", [1, 4, 30, 300, 3e3, 1e6])
@pytest.mark.parametrize("spin", [-0.99, 0.6, 0.99])
def test_both_domains_are_finite_to_the_end(ratio, spin):
    request = {"mass1": 20, "mass2": 20 / ratio, "spin1z": spin, "fspn_model": "teukolsky"}
    end = get_waveform_end_frequency(approximant=NAME, mode_array=[(2, 2)], **request)
    for plus, _ in (fd(**request), td(**request, f_lower=end * (1 - 0.5 * ratio**-0.5) / 1.01)):
        assert np.isfinite(plus.numpy()).all()
        assert plus.numpy().any()


@pytest.mark.parametrize(
    ("option", "message"),
    [
        ({"fspn_resummation": "rho"}, "resummation = 'rho', but it must be 'rho_f'"),
        ({"fspn_resummation": "f"}, "resummation = 'f', but it must be 'rho_f'"),
    ],
)
def test_what_the_fit_does_not_cover_is_refused(option, message):
    with pytest.raises(ValueError, match=message):
        fd(fspn_model="teukolsky", **option)


@pytest.mark.parametrize("ratio", [1.001, 2.5, 7, 20, 60, 250, 1000])
def test_the_frequency_rises_without_a_jump_through_the_merger(ratio):
    second = (G * 100 * u.Msun / c**3).to(u.s)
    masses = {"mass1": 100 * ratio / (1 + ratio) * u.Msun, "mass2": 100 / (1 + ratio) * u.Msun}
    for spin1z, spin2z in product([-0.99, 0, 0.4, 0.8, 0.99], [-1, 1]):
        signal = fspn.waveform(
            **masses,
            spin1z=spin1z,
            spin2z=spin2z,
            model="teukolsky",
            merger=True,
            mode_array=[(2, 2)],
            duration=4000 * second,
            delta_t=second,
            f_ref=0.01 / second,
        )
        steps = np.diff(signal.frequency.value[signal.times.value < 0])
        assert (steps > 0).all(), (spin1z, spin2z)
        assert abs(np.diff(np.log(steps))).max() < 0.25, (spin1z, spin2z)
