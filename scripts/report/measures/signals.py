"""Whole signals, through merger and ringdown, against stored modes."""

from collections.abc import Sequence
from pathlib import Path

import lal
import numpy as np
from pycbc.waveform import get_fd_waveform_sequence
from scipy import fft
from scipy.special import expit

from factorized_spin_pn.comparison.alignment import align
from factorized_spin_pn.inputs.units import SOLAR_SECONDS

from ...references.simulations import Mode, Simulation, nonspinning, read, read_all
from ...references.spectra import DATA, noise
from .modes import MODELS, relative_error, signal

OURS = "FactorizedSpinIMR"
UNSEEN = {
    "q 1-10": DATA / "seobnrv5hm_modes.npz",
    "q 10-40": DATA / "seobnrv5hm_modes_wide.npz",
    "the edge": DATA / "seobnrv5hm_modes_edge.npz",
}
TOTAL_MASSES = (20, 50, 100, 200)
STEP = 1.5  # in M
TURNS = 12  # orbital phases, which separate the harmonics up to m = 5


def unseen_relativity(external: Path) -> dict[str, list[Simulation]]:
    """The sets of simulations, and of their surrogate, that the fit leaves out."""
    return {
        "SpEC, no spin": nonspinning(external, fitted=False),
        "NRSur7dq2": read_all(external / "mergers" / "nrsur7dq2_modes.npz"),
    }


def unseen_runs(external: Path) -> dict[str, Simulation]:
    """Single runs with higher modes, which the fit leaves out too."""
    files = {
        "SXS:BBH:2325": "nr/SXS_BBH_2325_Lev3.npz",
        "SXS:BBH:1450": "mergers/SXS_BBH_1450_merger_only.npz",
        "test particle": "mergers/teukolsky_plunge_a0.7.npz",
    }
    return {name: read(external / file) for name, file in files.items()}


def mismatches(
    references: Sequence[Simulation], approximant: str, all_modes: bool, **options: object
) -> np.ndarray:
    """For each reference, the worst mismatch of h+ over `TOTAL_MASSES`, for Advanced LIGO.

    Time, a constant phase and the orbital phase are maximised. All modes are seen from 60 degrees.
    """
    inclination = np.pi / 3 if all_modes else 0.0
    if approximant == OURS and not all_modes:
        options["mode_array"] = [(2, 2)]
    options |= {"approximant": approximant, "inclination": inclination}
    result = []
    for k, reference in enumerate(references):
        modes = list(reference.envelopes) if all_modes else [(2, 2)]
        spectrum = _spectrum(reference, modes, inclination, azimuth=0.7 * k)
        result.append(max(_mismatch(reference, *spectrum, x, options) for x in TOTAL_MASSES))
    return np.array(result)


def mode_errors(run: Simulation) -> dict[Mode, float]:
    """For each mode, |ours - theirs| / |theirs| in the norm over 250 M before the peak to 60 after.

    Envelopes are compared, so a mode's phase counts relative to (2, 2). The only freedom is half a
    turn of the orbit, which changes the sign of all odd modes at once. A particle has q = 1000,
    and its flat peak gives way to the time that fits the amplitude of (2, 2).
    """
    times, ratio = np.arange(-250.0, 60), min(run.mass_ratio, 1000)
    is_particle, nu = ratio != run.mass_ratio, ratio / (1 + ratio) ** 2
    model = MODELS["teukolsky" if is_particle else "calibrated"]
    ours = signal((ratio, run.chi1, run.chi2), 0.024 / (4 * nu) ** (1 / 4), **model)
    theirs = {x: (nu if is_particle else 1) * e for x, e in run.at(times).envelopes.items()}

    def error(shift: float) -> float:
        return relative_error(ours.only([(2, 2)]).at(times + shift).envelopes[2, 2], theirs[2, 2])

    ours = ours.at(times + (min(np.arange(-8, 4, 0.1), key=error) if is_particle else 0))
    pairs = {x: (e, theirs[x]) for x, e in ours.envelopes.items() if x in theirs}
    sign = -1 if sum(np.vdot(*pairs[x]).real for x in pairs if x[1] % 2) < 0 else 1
    return {mode: relative_error(sign ** mode[1] * a, b) for mode, (a, b) in pairs.items()}


def _spectrum(
    reference: Simulation, modes: list[Mode], inclination: float, azimuth: float
) -> tuple[np.ndarray, np.ndarray]:
    """A few thousand frequencies in 1/M, above every harmonic's taper, and h+ at them."""
    run = reference.only(modes).at(np.arange(reference.times[0], reference.times[-1], STEP))
    plus = 0
    for (ell, m), h in run.modes.items():
        y = [lal.SpinWeightedSphericalHarmonic(inclination, azimuth, -2, ell, k) for k in (m, -m)]
        plus = plus + (y[0] * h + y[1] * (-1) ** ell * h.conj()).real

    frequency = np.diff(run.phase) / (2 * np.pi * STEP)
    ramp = np.linspace(0, 1, np.argmax(frequency > 1.15 * frequency[0]))[1:-1]
    plus[: len(ramp) + 1] *= np.append(0, expit(1 / (1 - ramp) - 1 / ramp))  # Planck's taper

    size = fft.next_fast_len(max(len(plus), 2**15), real=True)
    lowest = 1.25 * frequency[0] * max(m for _, m in modes) / 2
    first, last = (int(np.ceil(f * size * STEP)) for f in (lowest, 0.25))
    bins = np.arange(first, last, max(1, (last - first) // 4096))
    f = bins / (size * STEP)
    return f, fft.rfft(plus, size)[bins] * np.exp(-2j * np.pi * f * run.times[0])


def _mismatch(
    reference: Simulation, scaled: np.ndarray, target: np.ndarray, total: float, options: dict
) -> float:
    f = scaled / (total * SOLAR_SECONDS)
    f, target = f[f >= 20], target[f >= 20]
    mass2 = total / (1 + reference.mass_ratio)
    request = options | {"mass1": total - mass2, "mass2": mass2, "f_ref": 400 / total}
    request |= {"spin1z": reference.chi1, "spin2z": reference.chi2, "sample_points": f}
    turns = TURNS if options["inclination"] else 1
    plus = [
        get_fd_waveform_sequence(**request, coa_phase=2 * np.pi * k / turns)[0].numpy()
        for k in range(turns)
    ]
    orders = np.rint(fft.fftfreq(turns, 1 / turns)).astype(int)
    harmonics = dict(zip(orders, fft.fft(plus, axis=0), strict=True))
    largest = max(map(np.linalg.norm, harmonics.values()))
    present = {m: h for m, h in harmonics.items() if np.linalg.norm(h) > 1e-6 * largest}
    return align(f, 1 / noise(f), present, target)[0]
