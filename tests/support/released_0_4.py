"""The (2,2) mode of mergers, and more inspirals, as version 0.4 gave them. Under that version:

PYTHONPATH=tests python -m support.released_0_4 tests/data/released_0.4.npz

These are the parts that stay of the signals that `released_0_5` corrects.
"""

import sys
from itertools import product

import astropy.units as u
import numpy as np
from pycbc import waveform

import factorized_spin_pn as fspn
from factorized_spin_pn.plugins.bilby import binary_black_hole

from . import released_0_2, released_0_4_teukolsky
from .released_0_1 import ANGLES, KEPT, thinned
from .released_0_2 import IMR, PN
from .released_0_3 import BBH, BNS, derivatives, parts
from .released_0_4_matter import NAMES

MAIN = {"mode_array": [(2, 2)]}
# Each has the values of NAMES, a band in hertz and a sample rate. With matter, the band ends below
# the ringdown.
BBHS = {
    "BBH": ((36, 29, 0.3, -0.2), (15, 500), 4096),
    "BBH, equal": ((10, 10, 0, 0), (25, 1500), 16384),
    "BBH, exchanged": ((8, 40, 0, 0.95), (20, 900), 8192),
    "BBH, opposed": ((60, 20, -0.9, 0), (12, 300), 4096),
    "BBH, extreme": ((300, 1, 0.5, 0), (10, 80), 2048),
    "BBH, aliased": ((16, 4, 0, 0), (25, 1200), 1024),
    "BBH, starting late": ((250, 200, 0.6, 0.4), (25, 80), 1024),
}
WITH_MATTER = {
    "BNS": ((1.5, 1.3, 0.05, -0.02, 300, 700), (100, 2200), 16384),
    "BNS, unequal": ((1.2, 1.9, 0.2, 0.3, 1500, 80), (100, 1800), 8192),
    "BNS, light": ((1.1, 1.1, -0.5, 0.5, 2000, 2000), (150, 1800), 8192),
    "NSBH, plunge": ((14, 1.4, 0.7, 0, 0, 300), (30, 1000), 8192),
    "NSBH, partly disrupted": ((5, 1.4, 0.3, 0, 0, 600), (50, 2000), 16384),
    "NSBH, disrupted": ((4.05, 1.35, 0.9, 0, 0, 800), (50, 2000), 16384),
    "quadrupole": ((40, 8, 0.4, 0, 0, 0, 3), (15, 300), 4096),
}


def main_mode(request, band, rate):
    request = request | IMR | MAIN | ANGLES | {"f_lower": band[0], "f_ref": 1.2 * band[0]}
    for taper in (None, "startend"):
        series = waveform.get_td_waveform(**request, delta_t=1 / rate, fspn_taper=taper)
        yield from zip((f"td {taper}", f"td {taper} size"), thinned(series), strict=True)
        peak = round(-float(series[0].start_time) * rate)
        yield f"td {taper} late", thinned([x.numpy()[max(peak - 100, 0) :] for x in series])[0]
    grid = waveform.get_fd_waveform(**request, delta_f=band[0] / 64, f_final=band[1])
    yield "fd", thinned([x.numpy()[64:] for x in grid])[0]
    pair = waveform.get_fd_waveform_sequence(**request, sample_points=np.geomspace(*band, KEPT))
    yield "sequence", thinned(pair)[0]


def other_front_ends():
    w = fspn.waveform(**BBH, f_lower=20 * u.Hz, delta_t=u.s / 8192, merger=True)
    yield "astropy", thinned([w.modes[2, 2].value[-600:]])[0]
    masses = {"mass1": [5, 30, 400] * u.Msun, "mass2": [9, 25, 300] * u.Msun}
    s = fspn.spectrum(**masses, **MAIN, merger=True, frequencies=np.geomspace(20, 1500) * u.Hz)
    yield "arrays", [s.plus.value, s.cross.value]
    options = MAIN | {"reference_frequency": 30.0, "waveform_approximant": IMR["approximant"]}
    source = (36, 12, 400, 0.3, 0, 0.2, np.pi, 0.9, 0.4)
    result = binary_black_hole(np.linspace(0, 600, KEPT), *source, **options)
    yield "bilby", [result["plus"], result["cross"]]


def inspiral(request, f_lower):
    """Each harmonic is taken up to its own end, so that no tail is among the values."""
    request = request | PN | ANGLES | {"f_ref": f_lower}
    f_end = waveform.get_waveform_end_frequency(**request | {"inclination": 0})
    yield "end", f_end
    for m in range(1, 6):
        points = np.geomspace(f_lower, 0.9999 * f_end, KEPT) * m / 2
        modes = [(ell, m) for ell in range(max(m, 2), 7)]
        pair = waveform.get_fd_waveform_sequence(**request, mode_array=modes, sample_points=points)
        yield f"sequence {m}", thinned(pair)[0]


def groups():
    """Lazy groups of (label, value), by name."""
    result, teukolsky = {}, released_0_4_teukolsky.MODEL
    for name, (values, band, rate) in (BBHS | WITH_MATTER).items():
        request = dict(zip(NAMES, values, strict=False))
        result[name] = main_mode(request, band, rate)
        if name in WITH_MATTER:
            result[f"inspiral, {name}"] = released_0_2.through_pycbc(request | PN, band[0], rate)
        else:
            result[f"{name}, pan2011"] = main_mode(request | {"fspn_model": "pan2011"}, band, rate)
    for name, model in product(["BBH", "BBH, extreme"], ["calibrated", "pan2011", "teukolsky"]):
        request = dict(zip(NAMES, BBHS[name][0], strict=False)) | {"fspn_model": model}
        result[f"inspiral, {name}, {model}"] = inspiral(request, 8)
    for name, (ratio, spin1z, spin2z, band) in released_0_4_teukolsky.EMRIS.items():
        request = {"mass1": 1e6, "mass2": 1e6 / ratio, "spin1z": spin1z, "spin2z": spin2z}
        result[name] = inspiral(request | teukolsky, band[0])
    for name, (request, band) in {"BBH": (BBH, (15, 900)), "BNS": (BNS, (100, 2000))}.items():
        case = request | MAIN | {"merger": True}, band
        result |= {f"parts, {name}": parts(*case), f"derivatives, {name}": derivatives(*case)}
    return result | {"other front ends": other_front_ends()}


if __name__ == "__main__":
    values = {f"{name}: {label}": x for name, group in groups().items() for label, x in group}
    np.savez_compressed(sys.argv[1], **values)
