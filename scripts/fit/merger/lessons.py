"""What each source teaches about the higher modes, and how far it is to be trusted."""

from dataclasses import dataclass, replace

import numpy as np

from factorized_spin_pn.merger.model import MODES
from factorized_spin_pn.merger.tables import Tables
from factorized_spin_pn.models.variants import MODELS
from factorized_spin_pn.theory.bodies import Bodies
from factorized_spin_pn.theory.factors import newtonian_constant, parity
from factorized_spin_pn.theory.series import Mode, Real

from ...references.ringdowns import Ringdowns
from ...references.simulations import Simulation, bodies_of, column_of
from .hybrids import Hybrids, Plunge, plunge_bodies
from .inspiral import Inspiral
from .nodes import crowded_times, envelope, log_dominant
from .ours import Ours

HIGHER = MODES[1:]
FAINT = {(2, 1): 0.02, (3, 3): 0.02, (3, 2): 0.01, (4, 4): 0.01, (4, 3): 0.004, (5, 5): 0.004}
"""Of (2, 2). A mode that nearly vanishes is allowed the error of one that is this strong."""
ADIABATIC = 0.85
"""The inspiral's modes are followed up to this part of its last frequency."""
CALIBRATED_SPIN = 0.85
"""Beyond it, few simulations have calibrated SEOBNRv5HM."""
PRODUCT_TURN = 0.2
"""In radians, from the join to 8 M after the peak. See `product_rule`."""


@dataclass(frozen=True)
class Lesson:
    """The envelopes that our modes should have. Every array has a row for each binary."""

    ours: Ours
    times: np.ndarray
    envelopes: dict[Mode, np.ndarray]
    weights: dict[Mode, np.ndarray]
    """Times the errors, they give a row whose norm is 1 for an error as large as the source's."""
    has_phase: bool = True


def inspiral(model: str, binaries: np.ndarray, tables: Tables, error: float) -> Lesson:
    """A mode is the inspiral's of the same frequency, for as long as the orbit is adiabatic."""
    ours = Ours.of(model, bodies_of(*binaries.T[..., None]), tables)
    merger, own = ours.merger(), Inspiral(MODELS[model], ours.bodies)
    last = np.maximum(ADIABATIC * own.end(), ours.join.omega)
    omega = ours.join.omega * (last / ours.join.omega) ** np.linspace(0.2, 1, 5)
    t = crowded_times(merger.clock.start, 20, 200)
    t = np.array([np.interp(*row) for row in zip(omega, merger.phase(t)[1], t, strict=True)])

    orbit = own.orbit_at(omega)
    dominant = own.envelope((2, 2), orbit)
    turn = np.angle(envelope(merger, (2, 2), t) / dominant) / 2
    envelopes = {x: own.envelope(x, orbit) * np.exp(1j * x[1] * turn) for x in HIGHER}
    return Lesson(ours, t, envelopes, _weights(envelopes, dominant, np.ones_like(t), error))


def plunges(runs: list[Plunge], tables: Tables, error: float, error_per_nu: float) -> Lesson:
    """Each mode gets its Newtonian factor of the masses, and still errs at first order in nu."""
    bodies = plunge_bodies(runs)
    ours = Ours.of("teukolsky", bodies, tables)
    hybrids, merger = Hybrids(runs, bodies, ours.join), ours.merger()
    t, dominant = hybrids.times, hybrids.envelopes[2, 2]

    # After t = 0 the plunge's (2, 2) mode may beat with its counter-rotating twin.
    lag = log_dominant(merger, t).imag / 2 + hybrids.phi
    lag = np.where(t < 0, lag, lag[:, t[0] < 0][:, -1:])
    turn = np.exp(1j * (merger.phase(t)[0] - hybrids.phi + lag + np.pi / 2))
    envelopes = {x: hybrids.envelopes[x] * turn ** x[1] * _finite_mass(x, bodies) for x in HIGHER}
    envelopes = _signed(envelopes, ours)

    steps, errors = np.gradient(t, axis=1), error + error_per_nu * bodies.nu
    plunge = _weights(envelopes, dominant, steps * (t < 0) / (100 + abs(t)), errors)
    ringdown = _weights(envelopes, dominant, steps * (t >= 0), errors)
    return Lesson(ours, t, envelopes, {x: plunge[x] + ringdown[x] for x in HIGHER})


def mergers(runs: list[Simulation], tables: Tables, error: float) -> Lesson:
    """Whole mergers, from 100 M before the peak."""
    ours = Ours.of("calibrated", column_of(runs), tables)
    t = crowded_times(np.full((len(runs), 1), -100), 40, 30)
    envelopes, dominant = _against_ours(runs, t, ours)
    weights = _weights(envelopes, dominant, np.gradient(t, axis=1) / (50 + abs(t)), error)
    return Lesson(ours, t, _signed(envelopes, ours), weights)


def peak_amplitudes(runs: list[Simulation], tables: Tables, error: float) -> Lesson:
    """SEOBNRv5HM is calibrated to its amplitudes at the peak, and 10 M later for (5, 5)."""
    ours = Ours.of("calibrated", column_of(runs), tables)
    t = np.tile([-12.0, 0, 10], (len(runs), 1))
    envelopes, dominant = _against_ours(runs, t, ours)
    errors = error * np.where(abs(ours.bodies.chi1) < CALIBRATED_SPIN, 1, 1.5)
    first, later = (_weights(envelopes, dominant, 1.0 * x, errors) for x in (t <= 0, t > 0))
    return Lesson(ours, t, envelopes, first | {(5, 5): later[5, 5]}, has_phase=False)


def ringdowns(runs: Ringdowns, tables: Tables, error: float) -> Lesson:
    """The sign of the odd modes is open, until `with_signs` chooses it."""
    ours = Ours.of("calibrated", bodies_of(*runs.binaries.T[..., None]), tables)
    t, merger = np.tile(runs.times, (len(runs.binaries), 1)), ours.merger()
    modes, phi = {x: h / ours.bodies.nu for x, h in runs.modes.items()}, merger.phase(t)[0]
    overlap = envelope(merger, (2, 2), t) * np.exp(-2j * phi) * modes[2, 2].conj()
    turn = np.exp(1j * (phi + np.angle(overlap.sum(axis=1, keepdims=True)) / 2))
    envelopes = {x: modes[x] * turn ** x[1] for x in HIGHER}

    weights = _weights(envelopes, modes[2, 2], np.ones_like(t), 1)
    for mode in HIGHER:  # an error of (2, 2) turns every other mode
        square = error**2 + runs.errors[mode] ** 2 + (mode[1] * runs.errors[2, 2]) ** 2
        weights[mode] /= np.sqrt(square)[:, None]
    return Lesson(ours, t, envelopes, weights)


def product_rule(binaries: np.ndarray, tables: Tables, error: float) -> Lesson:
    """No source has the (5, 5) mode of comparable masses at the peak. ``tables`` has the others.

    In a plunge, h_55 h_22 / (h_33 h_44) keeps its size until after the peak, to 7% for spins to 0.8
    and to 20% beyond. It turns by about `PRODUCT_TURN`. This takes that to hold at any mass ratio.
    """
    ours = Ours.of("teukolsky", bodies_of(*binaries.T[..., None]), tables)
    merger, bodies = ours.merger(), ours.bodies
    t = np.hstack([merger.clock.start, crowded_times(np.full_like(bodies.nu, -60), 8, 10)])
    e22, e33, e44 = (envelope(merger, (ell, ell), t) for ell in (2, 3, 4))
    n2, n3, n4, n5 = (newtonian_constant(x, x) * bodies.reduced_c(x) for x in (2, 3, 4, 5))
    product = n5 * n2 / (n3 * n4) * e33 * e44 / e22

    re, im, *_ = ours.join.modes[5, 5]
    rest = (re + 1j * im - product[:, :1]) * e44 / e44[:, :1]  # what the inspiral has beyond it
    rise = np.log(merger.phase(t)[1] / ours.join.omega)
    turn = np.exp(1j * PRODUCT_TURN * rise / rise[:, -1:])
    envelopes = {(5, 5): (product + rest) * turn}
    return Lesson(ours, t, envelopes, _weights(envelopes, e22, np.ones_like(t), error))


def with_signs(lesson: Lesson, tables: Tables) -> Lesson:
    """The same, with the sign of the odd modes that brings them nearer to those of ``tables``."""
    merger, overlap = lesson.ours.merger(higher=tables.higher), 0
    for mode in (x for x in tables.higher if x[1] % 2):
        product = envelope(merger, mode, lesson.times) * lesson.envelopes[mode].conj()
        overlap += np.sum(lesson.weights[mode] ** 2 * product.real, axis=1, keepdims=True)
    return replace(lesson, envelopes=_flipped(lesson.envelopes, overlap < 0))


def _finite_mass(mode: Mode, bodies: Bodies) -> np.ndarray:
    """The Newtonian mode's factor c, over a test particle's."""
    return abs(bodies.c(mode[0] + parity(*mode)))


def _against_ours(runs: list[Simulation], t: np.ndarray, ours: Ours) -> tuple[dict, np.ndarray]:
    """The envelopes that have the runs' phases against our (2, 2) mode, and the runs' (2, 2)."""
    found = [run.at(times).envelopes for run, times in zip(runs, t, strict=True)]
    own = {x: np.array([each[x] for each in found]) / ours.bodies.nu for x in found[0]}
    turn = np.exp(0.5j * (np.angle(-envelope(ours.merger(), (2, 2), t)) + np.pi))
    return {x: e * turn ** x[1] for x, e in own.items() if x != (2, 2)}, own[2, 2]


def _signed(envelopes: dict[Mode, np.ndarray], ours: Ours) -> dict[Mode, np.ndarray]:
    """The phase of (2, 2) leaves one sign open, which all odd modes share. The inspiral has it."""
    own = {x: re - 1j * im for x, (re, im, _, _) in ours.join.modes.items()}
    overlap = sum((own[x] * e[:, :1]).real for x, e in envelopes.items() if x[1] % 2)
    return _flipped(envelopes, overlap < 0)


def _flipped(envelopes: dict[Mode, np.ndarray], where: np.ndarray) -> dict[Mode, np.ndarray]:
    """Half an orbit later."""
    return {x: e * np.where(where, -1, 1) ** x[1] for x, e in envelopes.items()}


def _weights(
    envelopes: dict[Mode, np.ndarray], dominant: np.ndarray, steps: np.ndarray, error: Real
) -> dict[Mode, np.ndarray]:
    """Those of each mode's relative error, in the norm that ``steps`` give."""

    def norm(mode: Mode) -> np.ndarray:
        square = abs(envelopes[mode]) ** 2 + abs(FAINT[mode] * dominant) ** 2
        return np.sum(steps * square, axis=1, keepdims=True)

    return {mode: np.sqrt(steps / norm(mode)) / error for mode in envelopes}
