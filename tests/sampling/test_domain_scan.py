"""Far outside the fit: a positive flux, a rising frequency, and an end that moves continuously."""

import numpy as np
import pytest
from support.data import MODELS, bodies

from factorized_spin_pn import kerr
from factorized_spin_pn._kernels import loops
from factorized_spin_pn.models.variants import GREATEST_SPINS, Variant
from factorized_spin_pn.sampling.programs import end_program
from factorized_spin_pn.theory import orbits
from factorized_spin_pn.theory.bodies import Bodies
from factorized_spin_pn.theory.factors import MODES
from factorized_spin_pn.theory.universal import resolved_quadrupole

RATIOS = [1, 1.3, 2, 3, 5, 8, 12, 18, 27, 40, 70, 150, 400, 2e3, 3e4, 1e6]


def end(name, ratio, chi1, chi2):
    """u and v at the end."""
    b = bodies(ratio, chi1, chi2)
    variant, inputs = Variant(name), (b.x1, b.x2, chi1, chi2)
    u, omega = loops.find_end(end_program(variant), inputs, *variant.model.end_bracket)
    return u, omega ** (1 / 3)


def greatest_jump(function, low, high):
    """The step that is left after closing in on the steepest part, to an interval below 3e-7."""
    for _ in range(5):
        x = np.linspace(low, high, 101 if high - low > 1 else 23)
        steps = abs(np.diff([function(each) for each in x]))
        low, high = x[steps.argmax() :][:2]
    return steps.max()


@pytest.mark.parametrize("name", MODELS)
def test_the_inspiral_runs_forward_everywhere(name, monkeypatch):
    grid = np.meshgrid(RATIOS, [*np.linspace(-1, 0.9, 20), 0.97, 0.995, 1], [-1, 0, 1])
    ratio, chi1, chi2 = (x.reshape(-1, 1) for x in grid)
    b = bodies(ratio, chi1, chi2)
    u_end = np.vectorize(lambda *x: end(name, *x)[0])(ratio, chi1, chi2)
    u = u_end * np.r_[1e-6, 1e-3, np.linspace(0.03, 0.9999, 40)]
    orbit = Variant(name).model.orbit(b, u)
    assert (np.diff(orbit.v) > 0).all()
    assert (orbit.momentum_slope < 0).all()
    for resummation in ("f", "rho", "rho_f"):
        for kerr_spin in ("q0", "qS"):
            model = Variant(name, resummation, kerr_spin).model
            assert (model.radiation(b).flux(orbit) > 0.1).all()
            assert (model.dt_domega(b, orbit) > 0).all()
    monkeypatch.setattr(orbits, "_NEWTON_STEPS", 10)
    assert abs(Variant(name).model.orbit(b, u).momentum / orbit.momentum - 1).max() < 1e-13


@pytest.mark.parametrize("name", [*MODELS, "teukolsky"])
def test_the_end_moves_continuously(name):
    spins = -GREATEST_SPINS.get(name, 1), GREATEST_SPINS.get(name, 1)
    for ratio in RATIOS:
        for other in (-1, 0, 1):
            assert greatest_jump(lambda x, q=ratio, s=other: end(name, q, x, s)[1], *spins) < 1e-5
        assert greatest_jump(lambda x, q=ratio: end(name, q, x, x)[1], *spins) < 1e-5
    for spin in np.linspace(*spins, 21):
        assert greatest_jump(lambda x, s=spin: end(name, 10**x, s, s)[1], 0, 6) < 1e-5


@pytest.mark.parametrize("kerr_spin", ["qS", "q0"])
def test_teukolsky_runs_forward_everywhere(kerr_spin, monkeypatch):
    grid = np.meshgrid(RATIOS, [-0.99, *np.linspace(-0.9, 0.9, 19), 0.97, 0.99], [-1, 0, 1])
    ratio, chi1, chi2 = (x.reshape(-1, 1) for x in grid)
    b, model = bodies(ratio, chi1, chi2), Variant("teukolsky", kerr_spin=kerr_spin).model
    u_end = np.vectorize(lambda *x: end("teukolsky", *x)[0])(ratio, chi1, chi2)
    u = u_end * np.r_[1e-6, 1e-3, np.linspace(0.03, 0.9999, 30)]
    orbit, radiation = model.orbit(b, u), model.radiation(b)
    assert (np.diff(orbit.v) > 0).all()
    assert (orbit.momentum_slope < 0).all()
    assert (model.dt_domega(b, orbit) > 0).all()
    flux = radiation.flux(orbit)
    assert 0.4 < flux.min() < flux.max() < 1.4  # a test particle's runs from 0.41 to 1.2
    assert radiation._particle_orbit(orbit.v, radiation.kerr_spin)[0].max() < 1.1
    first, *others = (np.hypot(*radiation.mode(mode, orbit)) for mode in MODES[:14])
    assert (others / first).max() < 0.6
    monkeypatch.setattr(orbits, "_NEWTON_STEPS", 10)
    assert abs(model.orbit(b, u).momentum / orbit.momentum - 1).max() < 1e-11


@pytest.mark.parametrize("name", MODELS)
@pytest.mark.parametrize("spin", [-1, 0, 0.5, 0.95, 0.99])
def test_a_small_body_ends_at_kerrs_last_stable_orbit(name, spin):
    assert end(name, 1e6, spin, 0)[1] == pytest.approx(kerr.last_stable_orbit(spin), rel=1e-4)


def drawn_stars(count, name):
    """Rows of log10 of the mass ratio, spins, Lambdas and dquad_mons, many of them on an edge."""
    rng = np.random.default_rng(0)

    def column(*choices):
        return np.choose(rng.integers(len(choices), size=count), choices)

    def within(low, high):
        return rng.uniform(low, high, count)

    rows = np.transpose(
        [
            column(0, within(-0.5, 0.5), within(-1.5, 1.5), within(-6, 6)),
            *(column(-1, 1, within(-1, 1), within(-1, 1)) for _ in range(2)),
            *(column(0, 1e6, 10 ** within(-3, 6), 10 ** within(1, 4)) for _ in range(2)),
            *(column(0, 0, 0, -1, 100, within(-1, 0), within(0, 100)) for _ in range(2)),
        ]
    )
    rows[:, 1:3] *= GREATEST_SPINS.get(name, 1)
    return rows.tolist()


def star_inputs(log_ratio, chi1, chi2, lambda1, lambda2, dquad1, dquad2):
    b = bodies(10**log_ratio)
    quadrupoles = resolved_quadrupole(lambda1, dquad1), resolved_quadrupole(lambda2, dquad2)
    return b.x1, b.x2, chi1, chi2, lambda1, lambda2, *quadrupoles


def star_end(name, *row):
    """u and Omega at the end."""
    variant = Variant(name, matter=True)
    return loops.find_end(end_program(variant), star_inputs(*row), *variant.model.end_bracket)


@pytest.mark.parametrize(
    ("name", "resummation"),
    [("calibrated", "f"), ("calibrated", "rho"), ("calibrated", "rho_f"), ("teukolsky", "rho_f")],
)
def test_stars_run_forward_everywhere(name, resummation):
    rows, model = drawn_stars(1500, name), Variant(name, resummation, matter=True).model
    b = Bodies(*np.transpose([star_inputs(*row) for row in rows])[..., None])
    u = np.outer([star_end(name, *row)[0] for row in rows], [1e-3, *np.linspace(0.05, 0.9999, 15)])
    orbit = model.orbit(b, u)
    assert (np.diff(orbit.v) > 0).all()
    assert (np.array(model.margins(b, orbit, u)) > 0).all()
    assert (model.radiation(b).flux(orbit) > 0.1).all()
    assert (model.dt_domega(b, orbit) > 0).all()


@pytest.mark.parametrize(
    ("column", "values"),
    [
        (0, lambda x: 6 * x),
        (1, lambda x: 0.99 * x),
        (3, lambda x: 10 ** (1.5 + 4.5 * x)),
        (5, lambda x: -1 + 101 * ((x + 1) / 2) ** 3),
    ],
)
@pytest.mark.parametrize("name", ["calibrated", "teukolsky"])
def test_the_end_of_stars_moves_continuously(name, column, values):
    for row in drawn_stars(60, name):

        def log_end(x, row=row):
            return np.log(star_end(name, *row[:column], float(values(x)), *row[column + 1 :])[1])

        assert greatest_jump(log_end, -1, 1) < 1e-4
