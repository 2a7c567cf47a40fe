"""The calls that version 0.2 added. Run under that version, this file stores what it gave:

PYTHONPATH=tests python -m support.released_0_2 tests/data/released_0.2.npz

Results that a later version corrected are left out.
"""

import sys

import astropy.units as u
import numpy as np
from pycbc import waveform

import factorized_spin_pn as fspn
from factorized_spin_pn.plugins.bilby import binary_black_hole, binary_neutron_star

from .released_0_1 import ANGLES, KEPT, thinned

PN, IMR = {"approximant": "FactorizedSpinPN"}, {"approximant": "FactorizedSpinIMR"}
STARS = PN | {"mass1": 1.5, "mass2": 1.3, "lambda1": 300.0, "lambda2": 700.0}
# Each has a request, its lowest frequency and its sample rate.
SIGNALS = {
    "merger": (IMR | {"mass1": 36.0, "mass2": 29.0, "spin1z": 0.3, "spin2z": -0.2}, 15, 4096),
    "merger, equal": (IMR | {"mass1": 10.0, "mass2": 10.0}, 25, 16384),
    "merger, exchanged": (IMR | {"mass1": 8.0, "mass2": 40.0, "spin2z": 0.95}, 20, 8192),
    "merger, opposed": (IMR | {"mass1": 60.0, "mass2": 20.0, "spin1z": -0.9}, 12, 4096),
    "merger, extreme": (IMR | {"mass1": 300.0, "mass2": 1.0, "spin1z": 0.5}, 10, 2048),
    "stars": (STARS, 60, 16384),
    "stars, equal": (STARS | {"mass1": 1.3, "lambda1": 1200.0, "lambda2": 1200.0}, 60, 16384),
    "stars, compact": (
        STARS | {"mass1": 2.0, "mass2": 1.9, "lambda1": 25, "lambda2": 40},
        60,
        8192,
    ),
    "stars, exchanged": (
        STARS | {"mass1": 1.2, "mass2": 1.7, "lambda1": 1500, "lambda2": 150},
        60,
        8192,
    ),
    "quadrupole": (PN | {"mass1": 12.0, "mass2": 7.0, "spin1z": 0.5, "dquad_mon1": 3.0}, 25, 4096),
}


def through_pycbc(request, f_lower, rate):
    request = request | ANGLES | {"f_lower": f_lower, "f_ref": 1.2 * f_lower}
    end = waveform.get_waveform_end_frequency(**request)
    yield "end", end
    yield "length", waveform.get_waveform_filter_length_in_time(**request)
    for taper in (None, "startend"):
        series = waveform.get_td_waveform(**request, delta_t=1 / rate, fspn_taper=taper)
        yield from zip((f"td {taper}", f"td {taper} size"), thinned(series), strict=True)
        yield f"td {taper} last", thinned([x.numpy()[-200:] for x in series])[0]
    grid = waveform.get_fd_waveform(**request, delta_f=f_lower / 64)
    yield from zip(("fd", "fd size"), thinned(grid), strict=True)
    points = np.geomspace(f_lower, 0.9 * end, KEPT)
    for modes in (None, "22", "21", "32 33", "44 43 55"):
        pair = waveform.get_fd_waveform_sequence(**request, mode_array=modes, sample_points=points)
        yield f"sequence {modes}", thinned(pair)[0]


def through_astropy():
    source = {"mass1": 36 * u.Msun, "mass2": 12 * u.Msun, "spin1z": 0.3, "inclination": 2.0}
    w = fspn.waveform(**source, f_lower=20 * u.Hz, delta_t=u.s / 8192, merger=True)
    for name in ("plus", "cross", "times", "frequency"):
        yield name, thinned([getattr(w, name).value])[0]
    yield "modes", thinned([x.value[-600:] for x in w.modes.values()])[0]


def through_arrays():
    frequencies = np.geomspace(20, 1500, KEPT) * u.Hz
    seen = {"inclination": [[0.4], [2.0]], "coa_phase": [[0.1], [3.0]], "frequencies": frequencies}
    holes = {
        "mass1": [5, 30, 400] * u.Msun,
        "mass2": [9, 25, 300] * u.Msun,
        "spin1z": [0.5, 0, -0.9],
    }
    stars = {"mass1": [1.4, 1.6] * u.Msun, "mass2": 1.3 * u.Msun, "lambda1": [[500], [0]]}
    cases = {
        "inspirals": holes,
        "mergers": holes | {"merger": True, "workers": 2},
        "stars": stars | {"lambda2": [[800], [0]]},
    }
    for label, case in cases.items():
        s = fspn.spectrum(**case, **seen)
        yield label, [s.plus.value, s.cross.value]
        yield f"{label} empty", s.empty.astype(float)


def through_bilby():
    grid, seen = np.linspace(0, 1500, 3 * KEPT), (0.9, 0.4)
    holes = (36, 12, 400, 0.3, 0, 0.2, np.pi, *seen)
    stars = (1.5, 1.3, 40, 0, 0, 0, 0, *seen, 300, 700)
    options = {"reference_frequency": 30.0}
    results = {
        "merger": binary_black_hole(
            grid, *holes, **options, waveform_approximant=IMR["approximant"]
        ),
        "stars": binary_neutron_star(
            grid, *stars, **options, waveform_approximant=PN["approximant"]
        ),
    }
    for label, result in results.items():
        yield label, [result["plus"], result["cross"]]


def through_gwsignal():
    from lalsimulation import gwsignal

    from factorized_spin_pn.plugins.gwsignal import FactorizedSpinIMR, FactorizedSpinPN

    source = {"mass1": 20 * u.Msun, "mass2": 12 * u.Msun, "spin1z": 0.3 * u.one}
    source |= {"distance": 400 * u.Mpc, "inclination": 0.9 * u.rad, "phi_ref": 0.4 * u.rad}
    source |= {"f22_start": 24 * u.Hz, "deltaT": u.s / 8192, "deltaF": u.Hz / 8}
    for generator in (FactorizedSpinPN, FactorizedSpinIMR):
        for condition in (0, 1):
            request, label = source | {"condition": condition}, f"{generator.__name__} {condition}"
            series = gwsignal.GenerateTDWaveform(request, generator())
            yield from zip((f"{label} td", f"{label} size"), thinned(series), strict=True)
            spectra = gwsignal.GenerateFDWaveform(request, generator())
            yield f"{label} fd", thinned([x[160:1600] for x in spectra])[0]
        modes = gwsignal.GenerateTDModes(source, generator())
        yield f"{generator.__name__} modes", thinned([modes[2, 2], modes[3, -3], modes[2, 1]])[0]


def groups():
    """Lazy groups of (label, value), by name."""
    result = {name: through_pycbc(*case) for name, case in SIGNALS.items()}
    calls = (through_astropy, through_arrays, through_bilby, through_gwsignal)
    return result | {call.__name__.removeprefix("through_"): call() for call in calls}


if __name__ == "__main__":
    values = {f"{name}: {label}": x for name, group in groups().items() for label, x in group}
    np.savez_compressed(sys.argv[1], **values)
