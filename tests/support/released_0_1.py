"""The public calls of version 0.1. Run under that version, this file stores what it gave:

python tests/support/released_0_1.py tests/data/released_0.1.npz
"""

import sys
from itertools import product

import astropy.units as u
import numpy as np
from pycbc import waveform

import factorized_spin_pn as fspn
from factorized_spin_pn import kerr
from factorized_spin_pn.plugins.bilby import binary_black_hole

NAME = "FactorizedSpinPN"
ANGLES = {"inclination": 0.9, "coa_phase": 0.4, "long_asc_nodes": 0.2, "distance": 400.0}
BINARIES = {
    "equal": {"mass1": 10.0, "mass2": 10.0},
    "light": {"mass1": 1.5, "mass2": 1.3, "spin1z": 0.3, "spin2z": -0.2},
    "aligned": {"mass1": 3.0, "mass2": 30.0, "spin1z": -0.6, "spin2z": 0.95},
    "opposed": {"mass1": 20.0, "mass2": 12.0, "spin1z": -0.9, "spin2z": -0.7},
}
VARIANTS = {
    "calibrated": {},
    "pan2011": {"fspn_model": "pan2011"},
    "q0 f": {"fspn_kerr_spin": "q0", "fspn_resummation": "f", "ell_max": 8},
    "pan2011 rho": {"fspn_model": "pan2011", "fspn_resummation": "rho", "ell_max": 3},
}
KEPT = 24


def thinned(series):
    """Some samples from all over, and the length."""
    index = np.linspace(0, len(series[0]) - 1, KEPT).astype(int)
    return np.array([np.asarray(x)[index] for x in series]), len(series[0])


def through_pycbc(request):
    """Each harmonic is taken up to its own end, and their sum up to the first of those ends."""
    request = request | ANGLES | {"approximant": NAME, "f_lower": 25.0, "f_ref": 30.0}
    f_end = waveform.get_waveform_end_frequency(**request | {"inclination": 0})
    yield "end", waveform.get_waveform_end_frequency(**request)
    yield "length", waveform.get_waveform_filter_length_in_time(**request)
    for taper in (None, "startend"):
        series = waveform.get_td_waveform(**request, delta_t=1 / 4096, fspn_taper=taper)
        yield from zip((f"td {taper}", f"td {taper} size"), thinned(series), strict=True)
    yield "fd size", len(waveform.get_fd_waveform(**request, delta_f=0.25)[0])
    yield "fd", thinned(waveform.get_fd_waveform(**request, delta_f=0.25, f_final=f_end / 2))[0]
    for m in range(1, 6):
        points = np.geomspace(25, 0.9999 * f_end * m / 2, KEPT)
        modes = {"mode_array": [(ell, m) for ell in range(max(m, 2), 7)], "ell_max": None}
        pair = waveform.get_fd_waveform_sequence(**request | modes, sample_points=points)
        yield f"sequence {m}", thinned(pair)[0]


def through_astropy():
    masses = {"mass1": 12 * u.Msun, "mass2": 7 * u.Msun, "spin1z": 0.3, "inclination": 2.0}
    w = fspn.waveform(**masses, f_lower=30 * u.Hz, delta_t=u.s / 2048)
    for name in ("plus", "cross", "times", "frequency"):
        yield name, thinned([getattr(w, name).value])[0]
    yield "modes", thinned([x.value for x in w.modes.values()])[0]
    s = fspn.spectrum(**masses, frequencies=np.geomspace(20, 120, KEPT) * u.Hz)
    yield "spectrum", [s.plus.value, s.cross.value]


def through_bilby():
    for model in ("calibrated", "pan2011"):
        source = (12, 7, 400, 0.3, 0, 0.2, np.pi, 0.9, 0.4)
        result = binary_black_hole(np.linspace(0, 115, KEPT), *source, model=model)
        yield model, [result["plus"], result["cross"]]


def through_kerr():
    v, spin = np.array([[0.1], [0.3], [0.33]]), np.array([-0.9, 0, 0.95])
    for name in ("energy", "angular_momentum", "radius"):
        yield name, getattr(kerr, name)(v, spin)
    yield "orbits", [kerr.last_stable_orbit(spin), kerr.light_ring(spin)]
    for resummation, source in product(("taylor", "f", "rho", "rho_f"), "LH"):
        yield f"flux {resummation} {source}", kerr.flux(v, spin, resummation, source)
    for ell, m in [(2, 2), (2, -1), (3, 2), (5, 5), (8, 3)]:
        for name in ("mode", "f", "rho", "delta", "spheroidal_mode"):
            yield f"{name} {ell} {m}", getattr(kerr, name)(ell, m, v, spin)
        yield f"tail {ell} {m}", kerr.tail(ell, m, v)
    yield "pade", kerr.mode(2, 2, v, spin, "pade")
    yield "mixing", kerr.mixing(3, 2, 2, 0.2)
    yield "odd spin", kerr.odd_parity_spin_term(4, 3, 2.5, 0.7, -0.4)
    yield "odd 1pn", kerr.odd_parity_1pn_term(4, 3, 2.5)
    yield "even spin", kerr.even_parity_spin_term(4, 2, 2.5, 0.7, -0.4)


def groups():
    """Lazy groups of (label, value), by name."""
    result = {"astropy": through_astropy(), "bilby": through_bilby(), "kerr": through_kerr()}
    for binary, variant in product(BINARIES, VARIANTS):
        result[f"{binary}, {variant}"] = through_pycbc(BINARIES[binary] | VARIANTS[variant])
    return result


if __name__ == "__main__":
    values = {f"{name}: {label}": x for name, group in groups().items() for label, x in group}
    np.savez_compressed(sys.argv[1], **values)
