"""The modes of a binary, against the paper's printed formulas and later Taylor-expanded modes."""

from math import log, pi, sqrt

import lal
import numpy as np
import pytest
from scipy.special import loggamma
from support.data import MODELS, bodies, table
from support.expansion import expand, mp, precise_bodies

from factorized_spin_pn import kerr
from factorized_spin_pn.models.variants import Variant
from factorized_spin_pn.theory import factors, later_terms
from factorized_spin_pn.theory.harmonics import harmonic

LOG_V0 = 11 / 36 - np.euler_gamma / 3 - 2 / 3 * log(2) - log(2 / sqrt(np.e)) / 3


def printed_modes(nu, d, s, a):
    """Eqs. h22 to h41 at log(v / v0) = 0: a prefactor, its power of v, and the series after it."""
    return {
        (2, 2): (-8 * sqrt(pi / 5), 2, [
            1, 0, -107 / 42 + 55 / 42 * nu, 2 * pi - 4 / 3 * (1 - nu) * s - 4 / 3 * d * a]),
        (2, 1): (-8j / 3 * sqrt(pi / 5), 3, [d, -3 / 2 * (d * s + a)]),
        (3, 3): (3j * sqrt(6 * pi / 7), 3, [
            d, 0, -(4 - 2 * nu) * d,
            (3 * pi - 21j / 5 + 6j * log(3 / 2) - (2 - 5 / 2 * nu) * s) * d
            - (2 - 19 / 2 * nu) * a]),
        (3, 2): (-8 / 3 * sqrt(pi / 7), 4, [1 - 3 * nu, 4 * nu * s]),
        (3, 1): (-1j / 3 * sqrt(2 * pi / 35), 3, [
            d, 0, -(8 / 3 + 2 / 3 * nu) * d,
            (pi - 7j / 5 - 2j * log(2) - (2 - 13 / 2 * nu) * s) * d - (2 - 11 / 2 * nu) * a]),
        (4, 4): (64 / 9 * sqrt(pi / 7), 4, [
            1 - 3 * nu, 0, -593 / 110 + 1273 / 66 * nu - 175 / 22 * nu**2,
            -42j / 5 + 1193j / 40 * nu + (4 * pi + 8j * log(2)) * (1 - 3 * nu)
            + (-8 / 3 + 164 / 15 * nu - 56 / 5 * nu**2) * s + (-8 / 3 + 52 / 5 * nu) * d * a]),
        (4, 3): (9j / 5 * sqrt(2 * pi / 7), 5, [(1 - 2 * nu) * d, 5 / 2 * nu * (d * s - a)]),
        (4, 2): (-8 / 63 * sqrt(pi), 4, [
            1 - 3 * nu, 0, -437 / 110 + 805 / 66 * nu - 19 / 22 * nu**2,
            -21j / 5 * (1 - 4 * nu) + 2 * pi * (1 - 3 * nu)
            + (-8 / 3 + 236 / 15 * nu - 104 / 5 * nu**2) * s + (-8 / 3 + 28 / 5 * nu) * d * a]),
        (4, 1): (-1j / 105 * sqrt(2 * pi), 5, [(1 - 2 * nu) * d, 5 / 2 * nu * (d * s - a)]),
    }  # fmt: skip


def expanded_mode(model, precise, mode, order):
    """The series of R h_lm / mu after its leading power of v, at log(v / v0) = 0."""
    radiation, lead = model.radiation(precise), mode[0] + factors.parity(*mode)

    def value(orbit):
        return mp.mpc(*radiation.mode(mode, orbit)) / orbit.v**lead

    terms = expand(value, model, precise, order, log_every=3)
    return [
        sum(complex(c) * LOG_V0**j for (k, j), c in terms.items() if k == n)
        for n in range(order + 1)
    ]


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("resummation", ["f", "rho", "rho_f"])
@pytest.mark.parametrize(("ratio", "kerr_spin"), [(3.0, "q0"), (0.4, "qS"), (1.0, "qS")])
def test_modes_re_expand_to_the_printed_ones(name, resummation, ratio, kerr_spin):
    model, b = Variant(name, resummation, kerr_spin).model, bodies(ratio, 0.7, -0.4)
    for mode, (factor, power, series) in printed_modes(b.nu, b.delta, b.chi_s, b.chi_a).items():
        assert power == mode[0] + factors.parity(*mode)
        found = expanded_mode(model, precise_bodies(ratio, 0.7, -0.4), mode, len(series) - 1)
        assert found == pytest.approx([factor * c for c in series], abs=1e-10), mode


# The relative power of v through which a mode is exact, where that is not 2: without spin in both
# models, and with spin in the calibrated one.
EXACT_THROUGH = {
    (2, 2): (6, 6), (2, 1): (5, 5), (3, 3): (5, 6), (3, 2): (4, 3), (3, 1): (5, 5),
    (4, 4): (4, 4), (4, 3): (3, 3), (4, 2): (4, 3), (4, 1): (3, 2), (5, 5): (3, 3),
}  # fmt: skip


@pytest.mark.parametrize("mode", factors.MODES)
@pytest.mark.parametrize(("name", "spins"), [("pan2011", (0, 0)), ("calibrated", (0.7, -0.4))])
def test_modes_re_expand_to_the_published_3p5pn_ones(mode, name, spins):
    rows = table("taylor_modes.csv")
    expected = [r["value"] for r in rows if (r["ell"], r["m"], r["spin1"]) == (*mode, spins[0])]
    found = expanded_mode(Variant(name).model, precise_bodies(2.5, *spins), mode, len(expected) - 1)
    errors = (np.array(found) - expected) / expected[0]
    exact = EXACT_THROUGH.get(mode, (2, 2))[name == "calibrated"]
    assert abs(errors[: exact + 1]).max() < 1e-9
    if name == "calibrated" and mode in [(2, 2), (4, 4)]:  # one more amplitude term, but no phase
        assert abs(errors[exact + 1].real) < 1e-9


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("heavy", ["first", "second"])
def test_modes_become_the_papers_test_particle_ones(name, heavy):
    rows = [
        r for r in table("paper_modes.csv") if r["source"] == "L" and r["resummation"] != "taylor"
    ]
    assert len({(row["ell"], row["m"]) for row in rows}) == 35
    for row in rows:
        mode, v, spin = (row["ell"], row["m"]), row["v"], row["spin"]
        b = bodies(1e14, spin, 0.5) if heavy == "first" else bodies(1e-14, 0.5, spin)
        model, power = Variant(name, row["resummation"]).model, row["ell"] + factors.parity(*mode)
        orbit = model.orbit(b, 1 / kerr.radius(v, spin))
        newtonian = factors.newtonian_constant(*mode) * b.c(power) * v**power
        value = complex(*model.radiation(b).mode(mode, orbit)) / newtonian
        assert value == pytest.approx(row["value"], rel=1e-10), row


def test_leading_spin_terms_of_high_modes_are_the_closed_forms():
    model, precise = Variant("pan2011").model, precise_bodies(2.5, 0.7, -0.4)
    for ell, m in [(5, 5), (5, 4), (6, 2), (6, 3), (7, 1), (7, 6), (8, 7)]:
        odd = factors.parity(ell, m)
        order, closed = (1, kerr.odd_parity_spin_term) if odd else (3, kerr.even_parity_spin_term)
        spinning = expanded_mode(model, precise, (ell, m), order)
        spinless = expanded_mode(model, precise_bodies(2.5, 0, 0), (ell, m), order)
        found = (spinning[-1] - spinless[-1]) / spinless[0]
        assert found == pytest.approx(closed(ell, m, 2.5, 0.7, -0.4), abs=1e-10)


def test_tail_equals_its_definition():
    v, mass = np.linspace(0.01, 0.79, 40), 0.97
    for ell, m in factors.MODES:
        k = m * v**3
        expected = loggamma(ell + 1 - 2j * mass * k) - loggamma(ell + 1) + pi * mass * k
        expected += 2j * mass * k * np.log(2 * k * 2 / sqrt(np.e))
        size, phase = factors.tail_squared(ell, m, v, mass), factors.tail_phase(ell, m, v, mass)
        assert np.log(size) / 2 + 1j * phase == pytest.approx(expected, abs=1e-12)


def test_harmonics_equal_lals():
    for ell, m in factors.MODES:
        for signed in (m, -m):
            expected = lal.SpinWeightedSphericalHarmonic(1.1, 0, -2, ell, signed)
            assert harmonic(ell, signed, 1.1) == pytest.approx(expected, abs=1e-12)


@pytest.mark.parametrize("resummation", ["f", "rho", "rho_f"])
@pytest.mark.parametrize(("mode", "power"), [((3, 3), 7), ((3, 3), 8), ((4, 3), 7), ((7, 7), 4)])
def test_a_new_spin_term_is_one_line(mode, power, resummation, monkeypatch):
    old = later_terms.F_SPIN.get(mode, lambda *_: {})
    monkeypatch.setitem(later_terms.F_SPIN, mode, lambda *x: old(*x) | {power: 3 * x[-1]})

    def coefficient(*spins):
        b, model = precise_bodies(2.5, *spins), Variant(resummation=resummation).model
        terms = expand(lambda x: model.radiation(b).residual(mode, x.v), model, b, power, 6)
        return float(terms[power, 0] / b.reduced_c(mode[0] + factors.parity(*mode)))

    assert coefficient(0.7, -0.4) - coefficient(0, 0) == pytest.approx(3 * 0.55)


def test_later_spin_terms_are_in_the_table_of_their_m():
    assert {m % 2 for _, m in later_terms.RHO_SPIN} == {0}
    assert {m % 2 for _, m in later_terms.F_SPIN} == {1}
