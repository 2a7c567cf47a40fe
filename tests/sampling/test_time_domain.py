"""The Nyquist fade, the tapers, and the shortest outputs."""

import tracemalloc

import astropy.units as u
import numpy as np
import pytest
from support.data import MODELS, SOURCE_WITH_UNITS, arrays, difference, td

import factorized_spin_pn as fspn


def test_a_harmonic_fades_out_before_the_nyquist_frequency():
    request = SOURCE_WITH_UNITS | {"mass1": 2 * u.Msun, "mass2": 1 * u.Msun, "f_lower": 40 * u.Hz}
    coarse, fine = (fspn.waveform(**request, delta_t=u.s / rate) for rate in (256, 4096))
    for m in (2, 3, 5):
        band = coarse.frequency.value * m / 2 / 128
        assert not coarse.modes[m, m].value[band >= 1].any()
        whole = fine.modes[m, m].value[::-16][::-1]
        window, band = coarse.modes[m, m].value[band < 2] / whole[band < 2], band[band < 2]
        assert window[band < 0.9] == pytest.approx(1, abs=1e-9)
        assert (band >= 1).any()
        assert -0.02 < np.diff(window.real).min() <= np.diff(window.real).max() < 1e-9


@pytest.mark.parametrize("taper", ["start", "end", "startend"])
def test_a_taper_is_one_smooth_window_whatever_the_phase(taper):
    windows = [
        arrays(td(fspn_taper=taper, coa_phase=phase)) / arrays(td(coa_phase=phase))
        for phase in (0.4, 1.7)
    ]
    window = windows[0][0]
    assert np.array(windows) == pytest.approx(np.broadcast_to(window, (2, 2, len(window))))
    assert (window[0], window[-1]) == ("start" not in taper, "end" not in taper)
    assert (window[len(window) // 3 : -len(window) // 10] == 1).all()
    assert abs(np.diff(window, 2)).max() < 0.005


def test_pycbcs_own_taper_keyword_is_left_to_pycbc():
    assert difference(td(taper="start"), td()) == 0


@pytest.mark.parametrize("name", MODELS)
def test_signals_of_a_few_samples_are_the_end_of_a_long_one(name):
    request = {"fspn_model": name, "f_ref": 30.0}
    long = arrays(td(**request))
    w = fspn.waveform(**SOURCE_WITH_UNITS, f_lower=30 * u.Hz, delta_t=u.s / 4096, model=name)
    for count in (1, 2, 3, 7, 8, 9, 127, 129):
        f_lower = w.frequency.value[-count - 1 :][:2].mean()
        short = arrays(td(**request, f_lower=f_lower))
        assert short.shape == (2, count)
        assert abs(short - long[:, -count:]).max() < 1e-11 * abs(long).max()
        assert np.isfinite(arrays(td(**request, f_lower=f_lower, fspn_taper="startend"))).all()


def test_python_allocates_little_beside_the_outputs():
    request = {"mass1": 1.5, "mass2": 1.3, "f_lower": 20.0, "fspn_taper": "startend"}
    td(**request)
    tracemalloc.start()
    plus, _ = td(**request)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2 * plus.nbytes + 1e6
