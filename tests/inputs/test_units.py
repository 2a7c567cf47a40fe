"""Whatever carries a unit is converted, in every call."""

from datetime import timedelta

import astropy.units as u
import numpy as np
import pytest
from astropy.nddata import NDData, NDDataArray
from astropy.table import Column, MaskedColumn, Table
from astropy.time import TimeDelta
from support.data import NAME, difference, td

import factorized_spin_pn as fspn
from factorized_spin_pn import kerr
from factorized_spin_pn.plugins.bilby import binary_black_hole

REQUEST = {
    "mass1": ([12, 30] * u.Msun).to(u.kg),
    "mass2": [7, 8] * u.Msun,
    "spin1z": [30, -20] * u.percent,
    "inclination": [60, 5] * u.deg,
    "distance": [0.4, 1] * u.Gpc,
    "frequencies": [0.03, 0.05, 0.07] * u.kHz,
}


class Foreign(np.ndarray):
    """An array that names its unit as those of unyt and xarray do."""


def foreign(x):
    array = x.value.view(Foreign)
    array.units = str(x.unit)
    return array


def objects(x):
    array = np.empty(len(x), object)
    for k, item in enumerate(x):
        array[k] = item
    return array


FORMS = {
    "column": lambda x: Table({"x": x})["x"],
    "masked column": lambda x: MaskedColumn(x.value, unit=x.unit),
    "NDDataArray": lambda x: NDDataArray(x.value, unit=x.unit),
    "list": list,
    "tuple": tuple,
    "objects": objects,
    "foreign": foreign,
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_arrays_with_a_unit_give_what_quantities_give(form):
    request = {name: form(x) for name, x in REQUEST.items()}
    assert np.array_equal(fspn.spectrum(**request).plus, fspn.spectrum(**REQUEST).plus)
    found, expected = (fspn.derivatives(by="mass1", **x)["mass1"] for x in (request, REQUEST))
    assert np.array_equal(found.plus, expected.plus)
    names = "mass1", "mass2", "spin1z"
    found, expected = (fspn.remnant(**{k: x[k] for k in names}) for x in (request, REQUEST))
    assert np.array_equal(found.spin, expected.spin)
    assert kerr.energy(0.2, request["spin1z"]) == pytest.approx(kerr.energy(0.2, [0.3, -0.2]))


def test_a_column_may_have_a_logarithmic_unit():
    column = Table({"mass": np.log10([12, 30]) * u.dex(u.Msun)})["mass"]
    found = fspn.spectrum(**REQUEST | {"mass1": column})
    assert difference(found.plus.value, fspn.spectrum(**REQUEST).plus.value) < 1e-9


def test_single_values_with_a_unit_are_converted_through_pycbc_and_bilby():
    angle = NDData(np.array(60.0), unit=u.deg)
    assert difference(td(inclination=angle), td(inclination=np.pi / 3)) < 1e-12
    with pytest.raises(ValueError, match=r"^tilt_1 = 30"):
        td(tilt_1=30 * u.deg)
    options = {"waveform_approximant": NAME, "reference_frequency": 30}
    grid = REQUEST["frequencies"]
    found = binary_black_hole(grid, 12 * u.Msun, 7, 1 * u.Gpc, 0, 0, 0, 0, angle, 0, **options)
    expected = binary_black_hole([30, 50, 70], 12, 7, 1000, 0, 0, 0, 0, np.pi / 3, 0, **options)
    assert difference(found["plus"], expected["plus"]) < 1e-9


@pytest.mark.parametrize(
    "minute",
    [u.min, timedelta(minutes=1), np.timedelta64(60 * 10**9, "ns"), TimeDelta(60 * u.s)],
    ids=lambda x: type(x).__name__,
)
def test_a_time_may_be_a_unit_or_a_time_difference(minute):
    masses = {"mass1": 1 * u.Msun, "mass2": 1 * u.Msun}
    found = fspn.waveform(**masses, f_lower=0.1 * u.Hz, delta_t=0.7 * u.s, duration=minute)
    assert len(found.plus) == 86


@pytest.mark.parametrize(
    ("changes", "message"),
    [
        ({"mass1": Column([12.0, 30])}, r"Quantity, such as a number times u\.Msun"),
        ({"inclination": Column([1.0, 2], unit=u.m)}, "unit of angle"),
        ({"inclination": Column([1.0, 2], unit="degrees")}, "unit of angle"),
        ({"inclination": MaskedColumn([1.0, 2], unit=u.deg, mask=[0, 1])}, "nothing is masked"),
        ({"inclination": [60 * u.deg, 0.5]}, "all have units of one kind"),
    ],
)
def test_a_unit_that_cannot_be_used_is_refused(changes, message):
    with pytest.raises(ValueError, match=message):
        fspn.spectrum(**REQUEST | changes)


def test_the_refusal_of_a_pandas_series_says_that_pandas_drops_units():
    pandas = pytest.importorskip("pandas")
    for name, unit in ("mass1", "Msun"), ("frequencies", "Hz"), ("inclination", "deg"):
        with pytest.raises(ValueError, match=rf"^{name} .* pandas drops units.* u\.{unit}$"):
            fspn.spectrum(**REQUEST | {name: pandas.Series([60.0, 30])})
    found = fspn.spectrum(**REQUEST | {"inclination": pandas.Series(np.radians([60, 5]))})
    assert u.allclose(found.plus, fspn.spectrum(**REQUEST).plus, rtol=1e-12)
