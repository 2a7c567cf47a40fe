"""What version 0.3 added or corrected. Run under that version, this file stores what it gave:

PYTHONPATH=tests python -m support.released_0_3 tests/data/released_0.3.npz

Two results that a later version corrected are left out: mergers with matter, and `teukolsky` at a
finite mass ratio.
"""

import sys

import astropy.units as u
import numpy as np
from pycbc import waveform

import factorized_spin_pn as fspn
from factorized_spin_pn import kerr

from .released_0_1 import ANGLES, KEPT, thinned
from .released_0_2 import IMR, PN, STARS, through_pycbc

NSBH = PN | {"mass2": 1.35, "spin1z": 0.9}
# Each has a request, its lowest frequency and its sample rate.
SIGNALS = {
    "BNS, spinning": (STARS | {"spin1z": 0.3, "spin2z": 0.2}, 60, 16384),
    "BNS, quadrupoles": (STARS | {"spin1z": -0.3, "dquad_mon1": 2.0, "dquad_mon2": 9.0}, 60, 8192),
    "BNS, subsolar": (
        STARS | {"mass1": 0.8, "mass2": 0.6, "lambda1": 2e4, "lambda2": 1e5},
        90,
        4096,
    ),
    "NSBH": (NSBH | {"mass1": 14.0, "mass2": 1.4, "spin1z": 0.7, "lambda2": 300.0}, 30, 4096),
    "NSBH, disrupted": (NSBH | {"mass1": 4.05, "lambda2": 800.0}, 50, 8192),
    "NSBH, exchanged": (
        PN | {"mass1": 1.2, "mass2": 7.0, "spin2z": -0.5, "lambda1": 1500},
        40,
        4096,
    ),
    "merger, aliased": (IMR | {"mass1": 16.0, "mass2": 4.0}, 25, 1024),
    "merger, pan2011": (IMR | {"mass1": 30.0, "mass2": 10.0, "fspn_model": "pan2011"}, 20, 4096),
}
BBH = {"mass1": 36 * u.Msun, "mass2": 12 * u.Msun, "spin1z": 0.6, "spin2z": -0.3}
BNS = {"mass1": 1.5 * u.Msun, "mass2": 1.3 * u.Msun, "spin1z": 0.1, "spin2z": -0.05}
BNS |= {"lambda1": 300.0, "lambda2": 700.0}
SEEN = ANGLES | {"distance": 400 * u.Mpc}
# Each has a request and its band in hertz.
SPECTRA = {
    "inspiral": (BBH, (15, 250)),
    "merger": (BBH | {"merger": True}, (15, 900)),
    "BNS": (BNS, (100, 2500)),
    "array": (
        BBH | {"mass1": [[20], [36]] * u.Msun, "spin2z": [-0.3, 0.8], "merger": True},
        (15, 900),
    ),
}


def parts(request, band):
    s = fspn.spectrum(**request, **SEEN, frequencies=np.geomspace(*band, KEPT) * u.Hz)
    for (ell, m), mode in s.modes.items():
        yield f"mode {ell} {m}", mode.value
    for m, harmonic in s.harmonics.items():
        yield f"harmonic {m}", [harmonic.plus.value, harmonic.cross.value]
        yield f"times {m}", harmonic.times.value


def derivatives(request, band):
    names = ["mass1", "mass2", "chirp_mass", "mass_ratio", "spin1z", "spin2z", *SEEN]
    names += ["lambda1", "lambda2", "dquad_mon1", "dquad_mon2"] if "lambda1" in request else []
    frequencies = np.geomspace(*band, KEPT) * u.Hz
    for name, s in fspn.derivatives(by=names, **request, **SEEN, frequencies=frequencies).items():
        yield name, [s.plus.value, s.cross.value]


def windows():
    cases = {
        "month": {"f_lower": 50 * u.mHz, "delta_t": 2 * u.s, "duration": 30 * u.day},
        "tapered": {"f_lower": 10 * u.Hz, "delta_t": u.s / 4096, "duration": 2 * u.s},
    }
    for label, case in cases.items():
        w = fspn.waveform(**BBH, **SEEN, **case, merger=True, taper="startend")
        yield f"{label} size", len(w.plus)
        yield f"{label} strain", thinned([w.plus.value, w.cross.value])[0]
        yield f"{label} modes", thinned([w.modes[2, 2].value, w.modes[3, -3].value])[0]
        yield f"{label} times", thinned([w.times.value])[0]
        yield f"{label} frequency", thinned([w.frequency.value])[0]
    pair = waveform.get_td_waveform(**STARS, **ANGLES, f_lower=30, delta_t=1e-3, fspn_duration=4)
    yield from zip(("pycbc", "pycbc size"), thinned(pair), strict=True)
    yield "pycbc start", float(pair[0].start_time)


def remnants():
    spins = {"spin1z": [[-0.95], [0], [0.99]], "spin2z": 0.4}
    for label, case in {
        "one": BBH,
        "array": BBH | spins | {"mass1": [3, 12, 900] * u.Msun},
    }.items():
        hole = fspn.remnant(**case)
        yield f"{label} mass", hole.mass.value
        yield f"{label} spin", hole.spin
        yield f"{label} frequency", [x.value for x in hole.frequency.values()]
        yield f"{label} damping time", [x.value for x in hole.damping_time.values()]


def gwsignal_modes():
    from lalsimulation import gwsignal

    from factorized_spin_pn.plugins.gwsignal import FactorizedSpinIMR, FactorizedSpinPN

    source = {"mass1": 20 * u.Msun, "mass2": 12 * u.Msun, "spin1z": 0.3 * u.one}
    source |= {"distance": 400 * u.Mpc, "f22_start": 24 * u.Hz}
    source |= {"deltaF": u.Hz / 8, "f_max": 512 * u.Hz}
    for generator in (FactorizedSpinPN, FactorizedSpinIMR):
        modes = gwsignal.GenerateFDModes(source, generator())
        for key in [(2, 2), (2, -2), (3, 3), (2, -1)]:
            yield f"{generator.__name__} {key}", modes[key].value[::97]


def horizon_flux():
    yield "values", kerr.horizon_flux(np.array([[0.1], [0.3], [0.33]]), np.array([-0.9, 0, 0.95]))


def particle_limit(spin):
    """`teukolsky` as nu -> 0, by linear extrapolation from the two largest mass ratios.

    Each mode is taken on the same orbits, where its phase against (2, 2) is that of its source.
    """
    total, v = 1e6 * u.Msun, np.linspace(0.4, 0.9, 8) * kerr.last_stable_orbit(spin)
    orbital = v**3 / (2 * np.pi * 4.925490947641267) * u.Hz

    def at(nu):
        request = {"mass1": total * (1 - nu), "mass2": total * nu, "spin1z": spin}
        frequencies = np.arange(1, 6)[:, None] * orbital
        s = fspn.spectrum(
            **request, frequencies=frequencies, f_ref=2 * orbital[-1], model="teukolsky"
        )
        main, times = s.modes[2, -2].value[1], s.harmonics[2].times.value[1]
        yield "times", nu * np.diff(times)
        for ell, m in [(2, 2), (2, 1), (3, 3), (3, 2), (4, 4), (5, 5)]:
            mode = s.modes[ell, -m].value[m - 1]
            yield f"amplitude {ell} {m}", abs(mode) / np.sqrt(nu)
            yield f"phase {ell} {m}", (mode / abs(mode)) ** 2 / (main / abs(main)) ** m

    for (label, near), (_, far) in zip(at(1e-6), at(2e-6), strict=True):
        yield label, 2 * near - far


def groups():
    """Lazy groups of (label, value), by name."""
    result = {name: through_pycbc(*case) for name, case in SIGNALS.items()}
    for name, case in SPECTRA.items():
        result |= {f"parts, {name}": parts(*case), f"derivatives, {name}": derivatives(*case)}
    result |= {f"particle, spin {spin}": particle_limit(spin) for spin in (-0.9, 0, 0.9, 0.99)}
    calls = (windows, remnants, gwsignal_modes, horizon_flux)
    return result | {call.__name__: call() for call in calls}


if __name__ == "__main__":
    values = {f"{name}: {label}": x for name, group in groups().items() for label, x in group}
    np.savez_compressed(sys.argv[1], **values)
