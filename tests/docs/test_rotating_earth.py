"""The example's response, harmonic by harmonic, is pycbc's projection of the time series."""

import runpy

import astropy.units as u
import numpy as np
import pytest
from pycbc.types import TimeSeries
from support.data import ROOT

import factorized_spin_pn as fspn

RATE = 128
BAND = (6.2, 16)  # from where the time series has m = 3, to where LAL's interpolation begins to err


@pytest.mark.parametrize("modes", [None, "33"])
def test_the_example_follows_the_earth_for_hours(modes):
    example = runpy.run_path(str(ROOT / "docs" / "examples" / "rotating_earth.py"))
    source, end = example["stars"] | {"mode_array": modes}, example["end"]
    series = fspn.waveform(**source, f_lower=4 * u.Hz, delta_t=u.s / RATE, taper="start")
    first = series.times[0].to_value(u.s)
    pair = (TimeSeries(x.value, 1 / RATE, epoch=end + first) for x in (series.plus, series.cross))
    sky = example["ra"], example["dec"], example["polarization"]
    projected = example["detector"].project_wave(*pair, *sky, method="lal")

    f = np.fft.rfftfreq(2**21, 1 / RATE)
    shift = np.exp(-2j * np.pi * f * float(projected.start_time - end))
    band = np.flatnonzero((f > BAND[0]) & (f < BAND[1]))[::32]
    expected = (np.fft.rfft(projected.numpy(), 2**21) * shift / RATE)[band]
    spectrum = fspn.spectrum(**source, frequencies=f[band] * u.Hz)

    def mismatch(found):
        """In white noise, which weighs the earliest part most. Nothing is maximised."""
        return 1 - np.vdot(found, expected).real / np.linalg.norm(found) / np.linalg.norm(expected)

    found = example["observed"](spectrum)
    assert first < -3 * 3600
    assert mismatch(found) < 1e-4
    assert np.linalg.norm(found) == pytest.approx(np.linalg.norm(expected), rel=1e-3, abs=0)
    assert mismatch(example["observed"](spectrum, turning=False)) > 0.1
