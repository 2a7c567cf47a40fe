"""A value that a conversion leaves just beyond a limit is taken for the limit, by every route."""

import astropy.units as u
import numpy as np
import pytest
from pycbc import conversions
from support.data import SOURCE_WITH_UNITS, sequence

import factorized_spin_pn as fspn
from factorized_spin_pn.comparison.source import Source
from factorized_spin_pn.files.binary_tables import read_table

POINTS = [30.0, 60.0]
OVERSHOOTS = [
    ("lambda1", -3e-14, 0.0),
    ("lambda2", 1e6 + 0.1, 1e6),
    ("dquad_mon1", -1 - 2e-16, -1.0),
    ("dquad_mon2", 100.00001, 100.0),
    ("spin1z", 1 + 3e-6, 1.0),
    ("spin2z", -1 - 2e-16, -1.0),
]
LIGHT = {"mass1": 1.5, "mass2": 1.3}


def plus(**changes):
    source = SOURCE_WITH_UNITS | LIGHT | changes
    source |= {name: source[name] * u.Msun for name in LIGHT}
    return fspn.spectrum(**source, frequencies=POINTS * u.Hz).plus


@pytest.mark.parametrize(("name", "value", "limit"), OVERSHOOTS)
def test_an_overshoot_gives_exactly_the_result_of_its_limit(name, value, limit):
    found, expected = (sequence(POINTS, **LIGHT, **{name: x})[0].numpy() for x in (value, limit))
    np.testing.assert_array_equal(found, expected)
    np.testing.assert_array_equal(*plus(**{name: [value, limit]}))
    assert Source(**LIGHT, **{name: value}) == Source(**LIGHT, **{name: limit})


@pytest.mark.parametrize("options", [{"merger": True}, {"model": "pan2011"}])
def test_a_rounded_black_hole_is_no_star(options):
    holes = plus(**options)
    np.testing.assert_array_equal(plus(lambda1=-3e-14, **options), holes)
    np.testing.assert_array_equal(*plus(lambda1=[-3e-14, 0], **options))


@pytest.mark.parametrize("precision", [np.float64, np.float32])
def test_a_hole_survives_the_round_trip_through_the_combined_tides(precision):
    mass1 = 1.4 * (1 + np.geomspace(1e-8, 5, 200))
    bodies = mass1, np.full(200, 1.4), np.zeros(200), np.full(200, 5000.0)
    with np.errstate(invalid="ignore"):  # pycbc gives NaN where eta rounds to over 1/4
        combined = conversions.delta_lambda_tilde(*bodies), conversions.lambda_tilde(*bodies)
        stored = (x.astype(precision) for x in (*combined, *bodies[:2]))
        rebuilt = conversions.lambda1_from_delta_lambda_tilde_lambda_tilde(*stored)
    below = rebuilt < 0
    assert below.sum() > 20
    stars = {"mass1": mass1[below], "lambda2": 5000}
    np.testing.assert_array_equal(plus(lambda1=rebuilt[below], **stars), plus(**stars))
    assert Source(**LIGHT, lambda1=float(rebuilt[below].min()), lambda2=5000).lambda1 == 0


def test_the_limit_of_the_mass_ratio_allows_for_single_precision():
    assert np.all(plus(mass1=20, mass2=0.02 * (1 - 6e-5), merger=True) != 0)
    with pytest.raises(ValueError, match="mass1 / mass2"):
        plus(mass1=20, mass2=0.02 * (1 - 1e-3), merger=True)


@pytest.mark.parametrize(
    "changes",
    [
        {"lambda1": -0.01},
        {"lambda1": -1.0, "lambda2": 700.0},
        {"lambda2": np.inf},
        {"spin1z": 1.0001},
        {"dquad_mon1": -1.0001},
    ],
)
def test_more_than_rounding_is_refused(changes):
    name, value = next(iter(changes.items()))
    for call in (plus, lambda **x: plus(**x | {name: [0, value]}), lambda **x: Source(9, 8, **x)):
        with pytest.raises(ValueError, match=f"^{name} = {value}, but"):
            call(**changes)


def test_columns_that_restate_a_limit_may_be_rounded():
    columns = {"spin1x": np.sin(np.float32(np.pi)), "lambda_1": -3e-14}
    np.testing.assert_array_equal(sequence(POINTS, **columns)[0], sequence(POINTS)[0])


def test_a_table_of_converted_samples_is_read(tmp_path):
    path = tmp_path / "samples.csv"
    path.write_text(
        "mass1,mass2,spin1x,spin1z,lambda1,lambda2,inclination\n"
        "8,1.4,1.2e-16,-1.0000001,-3e-14,500,6.2831855\n"
    )
    expected = Source(8, 1.4, -1, lambda2=500, inclination=6.2831855)
    assert Source(**read_table(path).binary(0)) == expected
