"""The fitted modes and fluxes of `kerr`, against solutions that the fit never reads."""

import numpy as np
import pytest
from scripts.report.teukolsky import flux_errors, hughes_fluxes
from support.data import DATA, table

from factorized_spin_pn import kerr
from factorized_spin_pn.theory.factors import MODES

UNSEEN = dict(np.load(DATA / "teukolsky_unseen.npz"))
STORED = table("teukolsky_modes.csv")
CALLS = [
    lambda v, spin: kerr.flux(v, spin, "teukolsky"),
    lambda v, spin: kerr.mode(2, 1, v, spin, "teukolsky"),
    lambda v, spin: kerr.mode(7, 7, v, spin, "teukolsky"),
    kerr.horizon_flux,
]


def test_fluxes_are_pybhpts():
    assert np.less(flux_errors(UNSEEN), [1e-8, 1e-5, 1e-7]).all()


def test_fluxes_are_hughess(external):
    orbits = hughes_fluxes(external)
    assert len(orbits["v"]) > 500
    assert np.less(flux_errors(orbits), [1e-7, 1e-6, 1e-7]).all()


def test_absorption_is_that_of_the_stored_low_multipoles():
    for row in table("teukolsky_flux.csv"):
        assert kerr.horizon_flux(row["v"], row["spin"]) / row["horizon"] == pytest.approx(
            1, rel=1e-4
        )


@pytest.mark.parametrize("mode", MODES[:14])
def test_modes_are_exact(mode):
    rows = [row for row in STORED if (row["ell"], row["m"]) == mode]
    stored = ([row[key] for row in rows] for key in ("v", "spin", "value"))
    unseen = UNSEEN["v"], UNSEEN["spin"], UNSEEN["modes"][:, MODES.index(mode)]
    for v, spin, exact in (stored, unseen):
        found = kerr.mode(*mode, v, spin, "teukolsky")
        assert abs(found / exact - 1).max() < {2: 3e-4, 3: 5e-4, 4: 1e-3, 5: 2e-3}[mode[0]]


def test_other_modes_follow_the_usual_rules():
    place = 0.4, 0.7
    fitted = kerr.mode(3, 2, *place, "teukolsky")
    assert kerr.mode(3, -2, *place, "teukolsky") == np.conj(fitted)
    assert kerr.mode(3, 2, *place, "teukolsky", "H") == fitted
    for source in "LH":
        assert kerr.mode(6, 5, *place, "teukolsky", source) == kerr.mode(
            6, 5, *place, source=source
        )


@pytest.mark.parametrize("v", [1e-4, 1e-30])
def test_slow_orbits_have_the_leading_terms(v):
    spin = np.array([-0.99, 0.3, 0.99])
    assert kerr.flux(v, spin, "teukolsky") == pytest.approx(kerr.flux(v, spin), rel=1e-15)
    assert kerr.horizon_flux(v, spin) / v**5 == pytest.approx(-spin / 4 - 3 / 4 * spin**3, rel=1e-6)
    assert kerr.horizon_flux(v, 0) / v**8 == pytest.approx(1, rel=1e-6)


def test_absorption_changes_sign_where_the_orbit_turns_with_the_horizon():
    spin = 0.2
    v = np.cbrt(spin / (2 + 2 * np.sqrt(1 - spin**2)))
    assert kerr.horizon_flux(v * (1 - 1e-9), spin) < 0 < kerr.horizon_flux(v * (1 + 1e-9), spin)


@pytest.mark.parametrize("call", CALLS)
def test_the_whole_range_is_accepted_and_broadcasts(call):
    spin = np.array([-0.99, 0, np.float32(0.99)])
    last = kerr.last_stable_orbit(spin)
    found = call([last, last.round(6), np.full(3, 1e-100)], spin)
    assert np.isfinite(found).all()
    assert found[0, 1] == pytest.approx(call(6**-0.5, 0), rel=1e-12)
    assert call([], 0).shape == (0,)


@pytest.mark.parametrize("call", CALLS)
@pytest.mark.parametrize(
    ("v", "spin", "message"),
    [
        (0.3, [0, 0.991], "spin = 0.991, but it must be from -0.99 to 0.99"),
        (0.3, -1, "spin = -1.0, but it must be from -0.99 to 0.99"),
        (0.3, np.nan, "spin = nan"),
        (0.4083, [0.5, 0], "v = 0.4083, but it must be at most 0.408248.*last stable.*spin = 0.0"),
        (0, 0, "v = 0.0, but it must be positive"),
    ],
)
def test_the_rest_is_refused(call, v, spin, message):
    with pytest.raises(ValueError, match=message):
        call(v, spin)
