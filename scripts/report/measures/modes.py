"""Each mode of a merger, against simulations, plunges and the inspiral, and the modes' recoil.

Signals come through pycbc, with a total mass of `TOTAL`, and are then put in units of that mass.
"""

from collections.abc import Callable
from functools import cache

import lal
import numpy as np
from pycbc.waveform import get_td_waveform_modes
from scipy.interpolate import CubicSpline
from scipy.optimize import minimize
from scipy.special import expit

from factorized_spin_pn.merger.model import MODES

from ...references.remnants import Catalogue
from ...references.ringdowns import Ringdowns
from ...references.simulations import Mode, Simulation
from ...references.spectra import DATA

PLUNGES = DATA / "teukolsky_plunges.npz"
TOTAL, STEP = 100, 0.5
SECOND, STRAIN = TOTAL * lal.MTSUN_SI, TOTAL * lal.MRSUN_SI / (1e6 * lal.PC_SI)
MODELS = {
    "calibrated": {"approximant": "FactorizedSpinIMR", "fspn_model": "calibrated"},
    "teukolsky": {"approximant": "FactorizedSpinIMR", "fspn_model": "teukolsky"},
    "IMRPhenomTPHM": {"approximant": "IMRPhenomTPHM"},
}
PEER_MODES = (2, 2), (2, 1), (3, 3), (4, 4), (5, 5)
USABLE, USABLE_22, LEAST_ODD_RATIO = 0.1, 0.03, 1.1
"""A simulation's mode counts if its own quasinormal fit and that of (2, 2) are this good. The odd
modes nearly vanish below that mass ratio."""
PLUNGE_TIMES = np.arange(-300, 60.1, STEP)


def signal(binary: tuple[float, float, float], omega: float, **options: object) -> Simulation:
    """The modes of `MODES` that a model has, from a (2, 2) frequency, with the paper's sign."""
    ratio, chi1, chi2 = binary
    pairs = get_td_waveform_modes(
        **{"mass1": TOTAL * ratio / (1 + ratio), "mass2": TOTAL / (1 + ratio)},
        **{"spin1z": chi1, "spin2z": chi2, "distance": 1, **options},
        f_lower=omega / (2 * np.pi * SECOND),
        f_ref=omega / (2 * np.pi * SECOND),
        delta_t=STEP * SECOND,
    )
    times = pairs[2, 2][0].sample_times.numpy() / SECOND
    is_ours = "fspn_model" in options
    own = MODES if is_ours else PEER_MODES
    modes = {x: (pairs[x][0].numpy() + 1j * pairs[x][1].numpy()) / STRAIN for x in own}
    found = Simulation.from_modes(binary, times, modes)
    return -found if is_ours or not found.has_paper_sign else found


def aligned(ours: dict[Mode, np.ndarray], truth: dict[Mode, np.ndarray]) -> dict[Mode, np.ndarray]:
    """Turned to the orbital phase that fits (2, 2), which leaves half a turn to the other modes."""
    angle = np.angle(np.vdot(ours[2, 2], truth[2, 2])) / 2
    both = ({x: h * np.exp(1j * x[1] * a) for x, h in ours.items()} for a in (angle, angle + np.pi))
    return min(both, key=lambda each: np.linalg.norm([each[x] - truth[x] for x in each]))


def relative_error(ours: np.ndarray, truth: np.ndarray) -> float:
    return float(np.linalg.norm(ours - truth) / np.linalg.norm(truth))


def ringdown_errors(runs: Ringdowns, model: str) -> dict[Mode, list[float]]:
    """For each mode, those of the usable runs. Only the orbital phase is adjusted."""
    errors: dict[Mode, list[float]] = {}
    for k in np.flatnonzero(runs.errors[2, 2] < USABLE_22):
        binary, truth = tuple(runs.binaries[k]), {x: h[k] for x, h in runs.modes.items()}
        ours = aligned(signal(binary, 0.05, **MODELS[model]).at(runs.times).modes, truth)
        for mode in ours:
            if runs.errors[mode][k] < USABLE and (mode[1] % 2 == 0 or binary[0] > LEAST_ODD_RATIO):
                errors.setdefault(mode, []).append(relative_error(ours[mode], truth[mode]))
    return errors


def beside_plunge(plunge: Simulation, model: str) -> tuple[float, dict, dict]:
    """A model's delay, and its modes and the plunge's at the `PLUNGE_TIMES`.

    Both start at one frequency. A plunge lacks the self-force, so a shift in time and a change of
    the total mass within 2 / q are fitted to (2, 2).
    """
    first = float(CubicSpline(plunge.times, plunge.phase)(plunge.times[0], 1))
    found = signal((plunge.mass_ratio, plunge.chi1, 0), first, **MODELS[model])
    truth, ours = plunge.at(PLUNGE_TIMES).modes, _interpolated(found)

    def moved(x: np.ndarray) -> dict[Mode, np.ndarray]:
        return ours(x[0] + PLUNGE_TIMES * (1 + 2 / plunge.mass_ratio * np.sin(x[1])))

    def mismatch(x: np.ndarray) -> float:
        h = moved(x)[2, 2]
        return 1 - abs(np.vdot(h, truth[2, 2])) / np.linalg.norm(h) / np.linalg.norm(truth[2, 2])

    guess = _faded(found) - _faded(plunge)
    options = {"initial_simplex": [[guess, 0], [guess + 3, 0], [guess, 0.5]], "fatol": 1e-9}
    best = minimize(mismatch, [guess, 0], method="Nelder-Mead", options=options).x
    return best[0] - found.times[0] + plunge.times[0], aligned(moved(best), truth), truth


def plunge_errors(plunge: Simulation, model: str) -> tuple[float, dict, dict]:
    """The delay, and each mode's error before and after light from the light ring arrives."""
    delay, ours, truth = beside_plunge(plunge, model)
    before, after = (
        {x: relative_error(ours[x][k], truth[x][k]) for x in ours}
        for k in (PLUNGE_TIMES < 0, PLUNGE_TIMES >= 0)
    )
    return delay, before, after


def departures(binary: tuple[float, float, float], model: str) -> dict[Mode, float]:
    """How far each envelope strays from the inspiral's, up to 0.85 of its last frequency."""
    inspiral = MODELS[model] | {"approximant": "FactorizedSpinPN", "fspn_duration": 3000 * SECOND}
    own = signal(binary, 0, **inspiral)
    rates = [np.gradient(own.phase, STEP)]
    merging = signal(binary, rates[0][0], **MODELS[model])
    rates.append(np.gradient(merging.phase, STEP))
    omega = np.linspace(rates[0][2], max(0.85 * rates[0].max(), rates[0][2]), 200)
    a, b = (
        {x: np.interp(omega, np.maximum.accumulate(rate), each.envelopes[x]) for x in MODES}
        for each, rate in zip((own, merging), rates, strict=True)
    )
    sign = -1 if np.vdot(a[3, 3], b[3, 3]).real < 0 else 1
    return {x: abs(sign ** x[1] * b[x] - a[x]).max() / abs(a[x]).max() for x in MODES}


def recoils(runs: Catalogue, model: str) -> tuple[np.ndarray, np.ndarray]:
    """A model's and the simulations', in km/s."""
    columns = ["mass_ratio", "chi1z", "chi2z", "remnant_mass"]
    ours = [_recoil(tuple(binary), mass, model) for *binary, mass in runs.rows[columns].tolist()]
    return np.array(ours) * lal.C_SI / 1e3, runs.rows["kick_over_c"] * lal.C_SI / 1e3


def _recoil(binary: tuple[float, float, float], final_mass: float, model: str) -> float:
    """The final black hole's speed over c, from the momentum that the modes carry away."""
    found = signal(binary, 0.04, **MODELS[model])
    rates = {x: CubicSpline(found.times, h)(found.times, 1) for x, h in found.modes.items()}
    rates |= {(ell, -m): (-1) ** ell * h.conj() for (ell, m), h in rates.items()}
    table = np.array(list(rates.values()))
    flux = np.einsum("it,ij,jt->t", table, _couplings(tuple(rates)), table.conj(), optimize=True)
    # The binary's momentum circles about zero at first, so the flux is faded in.
    fade = expit(24 * (0.7 - found.times / found.times[0]))
    return float(abs(np.sum(fade * flux)) * STEP / (16 * np.pi * final_mass))


@cache
def _couplings(modes: tuple[Mode, ...]) -> np.ndarray:
    """The integrals over the sky of two harmonics and of the direction n_x + i n_y."""
    cosines, weights = np.polynomial.legendre.leggauss(12)
    angles, orders = np.arccos(cosines), np.array([m for _, m in modes])
    y = np.array([[lal.SpinWeightedSphericalHarmonic(a, 0, -2, *x) for a in angles] for x in modes])
    return 2 * np.pi * (y * weights * np.sin(angles)) @ y.conj().T * (orders[:, None] + 1 == orders)


def _faded(run: Simulation) -> float:
    size = abs(run.envelopes[2, 2])
    return run.times[size > size.max() / 3][-1]


def _interpolated(run: Simulation) -> Callable[[np.ndarray], dict[Mode, np.ndarray]]:
    """The modes at any times. They are zero once the signal has ended."""
    spline = CubicSpline(run.times, list(run.modes.values()), axis=1, extrapolate=False)
    return lambda t: dict(zip(run.envelopes, np.nan_to_num(spline(t)), strict=True))
