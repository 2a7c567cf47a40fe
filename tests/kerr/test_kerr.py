"""The test particle, against the paper's printed formulas and Teukolsky's equation."""

import warnings
from collections import defaultdict

import astropy.units as u
import lal
import mpmath
import numpy as np
import pytest
from scipy.interpolate import pade
from support.data import table

from factorized_spin_pn import kerr
from factorized_spin_pn.theory.factors import MODES

V0 = 0.66  # the scale of the logarithms
TEUKOLSKY = table("teukolsky_modes.csv")
FLUX = {key: np.array([row[key] for row in table("teukolsky_flux.csv")]) for key in
        ("spin", "v", "infinity", "infinity_spherical")}  # fmt: skip


def test_every_printed_mode():
    for row in table("paper_modes.csv"):
        found = kerr.mode(*(row[key] for key in ("ell", "m", "v", "spin", "resummation", "source")))
        assert found == pytest.approx(row["value"], abs=1e-10), row


def test_every_printed_spheroidal_amplitude():
    for row in table("paper_spheroidal.csv"):
        found = kerr.spheroidal_mode(row["ell"], row["m"], row["v"], row["spin"])
        assert found == pytest.approx(row["value"], abs=1e-10), row


@pytest.mark.parametrize("resummation", ["taylor", "f", "rho", "rho_f"])
@pytest.mark.parametrize(("ell", "m"), MODES)
def test_error_against_teukolsky_falls_at_the_known_order(ell, m, resummation):
    """Halving v must divide the worst error over the spins by nearly 2^(first unknown power)."""
    unknown = 11 - ell - (ell + m) % 2  # Table I, for the spin terms
    logs = unknown // 3 if resummation == "taylor" else 0  # those that the tail factor sums
    errors = defaultdict(list)
    for row in TEUKOLSKY:
        if (row["ell"], row["m"]) == (ell, m) and row["v"] in (0.05, 0.1, 0.2):
            found = kerr.mode(ell, m, row["v"], row["spin"], resummation)
            errors[row["v"]].append(abs((found - row["value"]) / np.log(row["v"] / V0) ** logs))
    slow = 0.1 if ell <= 3 else 0.05  # where the error is still above the file's rounding
    rate = np.log2(max(errors[2 * slow]) / max(errors[slow]))
    assert rate > unknown - 0.6


def test_flux_is_within_0p3_percent_at_low_speed():
    slow = FLUX["v"] <= 0.3
    error = kerr.flux(FLUX["v"][slow], FLUX["spin"][slow]) / FLUX["infinity"][slow] - 1
    assert abs(error).max() < 0.003


@pytest.mark.parametrize(
    ("spin", "amplitude", "flux", "digit"),
    [(0.95, 17.5, 12.7, 0.1), (0, -0.26, -0.93, 0.01), (-0.95, -0.24, -0.53, 0.01)],
)
def test_errors_at_the_last_stable_orbit_in_percent(spin, amplitude, flux, digit):
    """To the last digit quoted. Without spin they are -0.2545 and -0.9249, rounded twice there."""
    row = [r for r in TEUKOLSKY if (r["ell"], r["m"], r["spin"]) == (2, 2, spin)][-1]
    v = kerr.last_stable_orbit(spin)
    assert v == pytest.approx(row["v"], abs=1e-6)
    exact = FLUX["infinity"][FLUX["spin"] == spin][-1]
    found = 100 * (abs(kerr.mode(2, 2, v, spin) / row["value"]) - 1)
    assert found == pytest.approx(amplitude, abs=digit)
    assert 100 * (kerr.flux(v, spin) / exact - 1) == pytest.approx(flux, abs=digit)


def test_truncated_taylor_flux_is_the_published_series():
    """Tagoshi, Shibata, Tanaka and Sasaki's series through v^5, and Teukolsky's flux beyond."""
    v, q = 0.004, 0.8
    series = [1, 0, -1247 / 336, 4 * np.pi - 11 / 4 * q, -44711 / 9072 + 33 / 16 * q**2]
    series.append(-8191 / 672 * np.pi - 59 / 16 * q)
    found = kerr.flux(v, q, "taylor", truncated=True)
    assert found == pytest.approx(np.polyval(series[::-1], v), abs=200 * v**6)
    for truncated in (True, False):
        error = kerr.flux(FLUX["v"], FLUX["spin"], "taylor", truncated=truncated) - FLUX["infinity"]
        assert abs(error[FLUX["v"] == 0.1]).max() < 500 * 0.1**9
    error = kerr.flux(FLUX["v"], FLUX["spin"], "taylor", truncated=True) - FLUX["infinity"]
    slow, fast = error[np.isin(FLUX["v"], [0.1, 0.2]) & (FLUX["spin"] == 0)]
    assert fast / slow > 2**11  # v^12 and its logarithms, without spin
    assert kerr.flux(0.6, 0.95, "taylor") > 2 * kerr.flux(0.6, 0.95, "taylor", truncated=True)


def test_orbits():
    spin = np.array([-1, -0.5, 0, 1e-9, 0.7, 0.999])
    last, ring = kerr.last_stable_orbit(spin), kerr.light_ring(spin)
    r = kerr.radius(last, spin)
    assert r**2 - 6 * r + 8 * spin * np.sqrt(r) - 3 * spin**2 == pytest.approx(0, abs=1e-12)
    assert r[[0, 2]] == pytest.approx([9, 6])
    assert kerr.radius(ring * (1 - 1e-10), spin)[[0, 2]] == pytest.approx([4, 3])
    assert (kerr.energy(ring * (1 - 1e-10), spin) > 1e3).all()
    assert kerr.energy(last, spin) == pytest.approx(np.sqrt(1 - 2 / (3 * r)))
    assert kerr.angular_momentum(last[2], 0) == pytest.approx(np.sqrt(12))
    steps = [
        f(0.3 + 1e-6, spin) - f(0.3 - 1e-6, spin) for f in (kerr.energy, kerr.angular_momentum)
    ]
    assert steps[0] / steps[1] == pytest.approx(0.3**3, rel=1e-7)


@pytest.mark.parametrize("source", ["L", "H"])
@pytest.mark.parametrize("resummation", ["rho", "rho_f", "pade"])
def test_a_mode_is_the_product_of_its_factors(resummation, source):
    v, spin = 0.25, 0.6
    size = v * kerr.angular_momentum(v, spin) if source == "L" else kerr.energy(v, spin)
    for m in (2, -2):
        f = kerr.f(3, m, v, spin, resummation, source)
        assert f == pytest.approx(kerr.rho(3, m, v, spin, resummation, source) ** 3)
        product = size * kerr.tail(3, m, v) * np.exp(1j * kerr.delta(3, m, v, spin)) * f
        assert kerr.mode(3, m, v, spin, resummation, source) == pytest.approx(product, rel=1e-13)


def test_pade_equals_scipys_of_the_printed_series():
    v, q = 0.3, 0.5
    log = np.euler_gamma + np.log(6 * v)
    series = [1, 0, -7 / 6, -2 * q / 3, q**2 / 2 - 6719 / 3960, -4 * q / 3]
    series += [5 * q**2 / 36 - 26 * log / 7 + 3203101567 / 227026800, q**3 / 3 + 5297 * q / 2970]
    series += [13 * log / 3 - 57566572157 / 8562153600]
    for above, below in [(4, 4), (3, 5), (2, 2), (8, 0), (0, 8)]:
        top, bottom = pade(series[: above + below + 1], below)
        with warnings.catch_warnings(action="ignore"):
            found = kerr.rho(3, 3, v, q, "pade", orders=(above, below))
        assert found == pytest.approx(top(v) / bottom(v), rel=1e-12)


def test_pade_of_an_even_series_with_odd_orders_reduces():
    odd, even = (kerr.rho(2, 2, 0.3, 0, "pade", orders=(n, n)) for n in (5, 4))
    assert odd == pytest.approx(even, rel=1e-12)


def test_pade_warns_of_a_spurious_pole_only_when_it_is_near():
    with pytest.warns(RuntimeWarning, match="spurious pole") as caught:
        kerr.mode(2, 1, 0.35, 0.2, "pade", orders=(1, 1))
    assert caught[0].filename == __file__
    with warnings.catch_warnings(action="error"):
        kerr.mode(2, 1, 0.05, 0.2, "pade", orders=(1, 1))


@pytest.mark.parametrize(("ell", "m"), [(2, 2), (3, 1), (4, -2), (6, 5)])
def test_mixing_is_the_eigenvector_of_the_angular_operator(ell, m):
    x, weights = np.polynomial.legendre.leggauss(40)
    ells = np.arange(max(2, abs(m)), 9)
    y = np.array([[lal.SpinWeightedSphericalHarmonic(t, 0, -2, int(j), m).real
                   for t in np.arccos(x)] for j in ells])  # fmt: skip
    for c in (0.01, 0.001):
        potential = 2 * np.pi * (y * weights * (-4 * c * x - (c * x) ** 2)) @ y.T
        vector = np.linalg.eigh(np.diag(ells * (ells + 1.0)) + potential)[1][:, ell - ells[0]]
        found = [kerr.mixing(ell, j, m, c) for j in ells]
        assert found == pytest.approx(vector * np.sign(vector[ell - ells[0]]), abs=0.1 * c**3)


def test_closed_forms_have_the_papers_limits():
    for ell in (2, 3, 8, 11):
        even, odd = (ell, ell), (ell, ell - 1)
        assert kerr.even_parity_spin_term(*even, np.inf, 0.6, 0.9) == pytest.approx(-0.4 * ell)
        assert kerr.odd_parity_spin_term(*odd, 0, 0.9, 0.6) == pytest.approx(-0.9 * (ell == 2))
        f = (
            1
            + 1 / ell
            - 2 / ell**2
            + odd[1] ** 2 * (ell + 4) / (2 * ell * (ell + 2) * (2 * ell + 3))
        )
        assert kerr.odd_parity_1pn_term(*odd, np.inf) == pytest.approx(3 / 2 - ell * f)
    assert kerr.odd_parity_1pn_term(2, 1, 1) == pytest.approx(-17 / 28 + 5 / 28)
    assert kerr.odd_parity_spin_term(2, 1, 1, 0.5, -0.5, weighted=True) == pytest.approx(0.75)


def test_tail_equals_mpmaths():
    k = 5 * 0.6**3
    expected = mpmath.gamma(7 - 2j * k) / 720 * mpmath.exp(mpmath.pi * k)
    expected *= mpmath.exp(2j * k * mpmath.log(4 * k / mpmath.sqrt(mpmath.e)))
    assert kerr.tail(6, 5, 0.6) == pytest.approx(complex(expected), rel=1e-12)


@pytest.mark.filterwarnings("ignore:.*spurious pole")
@pytest.mark.parametrize("resummation", ["taylor", "f", "rho", "rho_f", "pade"])
def test_arrays_broadcast(resummation):
    v, spin = np.array([[0.1], [0.3]]), np.array([-1, 0, 0.5])
    for mode in [(2, 1), (8, 7)]:
        found = kerr.mode(*mode, v, spin, resummation)
        assert found.shape == (2, 3)
        assert found[1, 2] == pytest.approx(kerr.mode(*mode, 0.3, 0.5, resummation), rel=1e-12)
    assert kerr.flux(v, spin, resummation).shape == (2, 3)
    assert kerr.mode(2, 2, [], 0, resummation).shape == (0,)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: kerr.mode(2, 2, 0.3, [0, 1.01]), "spin = 1.01, but it must be from -1 to 1"),
        (lambda: kerr.mode(2, 2, 0, 0), "v = 0.0, but it must be positive"),
        (lambda: kerr.flux(0.3 * u.km / u.s, 0), "v = 0.3 km / s, but it must be in a unit of"),
        (lambda: kerr.flux(np.nan, 0), "v = nan"),
        (lambda: kerr.energy([0.3, 0.6], 0), "v = 0.6, but it must be below 0.57735.*, the light"),
        (lambda: kerr.radius(kerr.light_ring(0.4), 0.4), "light ring"),
        (lambda: kerr.mode(9, 2, 0.3, 0), "ell = 9"),
        (lambda: kerr.mode(2, 0, 0.3, 0), "m = 0"),
        (lambda: kerr.rho(3, 4, 0.3, 0), "m = 4"),
        (lambda: kerr.mode(2, 2, 0.3, 0, "borel"), "resummation = 'borel'"),
        (lambda: kerr.mode(2, 1, 0.3, 0, source="E"), "source = 'E'"),
        (lambda: kerr.mode(4, 4, 0.3, 0, "pade", orders=(4, 4)), "at most 6"),
        (lambda: kerr.mode(2, 2, 0.3, 0, orders=(4, 4)), "unless resummation is 'pade'"),
        (lambda: kerr.flux(0.3, 0, truncated=True), "'taylor' for a truncated flux"),
        (lambda: kerr.odd_parity_1pn_term(2, 2, 3), "must be odd"),
        (lambda: kerr.even_parity_spin_term(3, 3, 1, 0.5, 0), "weighted=True"),
    ],
)
def test_values_outside_the_domain(call, message):
    with pytest.raises(ValueError, match=message):
        call()
