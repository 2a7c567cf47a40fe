"""As nu -> 0, both models are the paper's test particle."""

import numpy as np
import pytest
from support.data import MODELS, bodies, table

from factorized_spin_pn import kerr
from factorized_spin_pn.models.variants import Variant


@pytest.fixture(params=MODELS)
def limit(request):
    rows = table("teukolsky_flux.csv")
    v, spin = (np.array([row[key] for row in rows]) for key in ("v", "spin"))
    model, b = Variant(request.param).model, bodies(1e15, spin, -0.5)
    return model, b, model.orbit(b, 1 / kerr.radius(v, spin)), v, spin


def test_orbits_are_kerr_geodesics(limit):
    _, _, orbit, v, spin = limit
    assert orbit.v == pytest.approx(v, rel=1e-12)
    assert orbit.energy == pytest.approx(kerr.energy(v, spin), rel=1e-12)
    assert orbit.momentum == pytest.approx(kerr.angular_momentum(v, spin), rel=1e-12)


def test_flux_is_the_papers(limit):
    model, b, orbit, v, spin = limit
    assert model.radiation(b).flux(orbit) == pytest.approx(kerr.flux(v, spin), rel=1e-11)


def test_nothing_fitted_is_left_in_the_balance_law(limit):
    model, b, orbit, v, spin = limit
    de_domega = (kerr.energy(v + 1e-6, spin) - kerr.energy(v - 1e-6, spin)) / 2e-6 / (3 * v**2)
    expected = -de_domega / (32 / 5 * b.nu * v**10 * kerr.flux(v, spin))
    inside = v < 0.99 * kerr.last_stable_orbit(spin)
    assert model.dt_domega(b, orbit)[inside] == pytest.approx(expected[inside], rel=1e-6)
