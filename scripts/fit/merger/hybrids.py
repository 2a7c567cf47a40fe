"""Plunges of a test particle, fitted onto the inspiral and the remnant of a binary.

A plunge lacks the self-force, and its black hole keeps its mass and spin. The model's inspiral and
remnant know better. So a plunge teaches only the way from one to the other: its frequency is
stretched to run from the model's join to the model's ringdown.
"""

from dataclasses import replace

import numpy as np
from numpy.polynomial import Polynomial
from scipy.integrate import cumulative_trapezoid

from factorized_spin_pn.merger.model import MODES, Join, usual_duration
from factorized_spin_pn.merger.remnant import Remnant, remnant
from factorized_spin_pn.merger.ringdown import quasinormal
from factorized_spin_pn.models.teukolsky import TEUKOLSKY
from factorized_spin_pn.theory.bodies import Bodies

from ...references.simulations import Simulation, bodies_of
from .inspiral import Inspiral
from .nodes import crowded_times

LEAD = 12
"""t = 0 is the peak of a plunge, but at most this long before light from the light ring arrives."""
LAST = 90


class Plunge:
    """A plunge from the join on, with our t = 0."""

    def __init__(self, run: Simulation) -> None:
        self.mass_ratio, self.spin = run.mass_ratio, run.chi1
        bodies = bodies_of(run.mass_ratio, run.chi1, 0)
        size = abs(run.envelopes[2, 2])
        fine = np.arange(-LEAD * 5, LEAD, 0.05)
        peak = fine[abs(run.at(fine).envelopes[2, 2]).argmax()]
        run = replace(run, times=run.times - LEAD * np.tanh(peak / LEAD))

        start = -usual_duration(bodies)
        near = abs(run.times / start - 1) < 0.3  # a smooth curve, to take two derivatives
        omega = Polynomial.fit(run.times[near], run.phase[near], 5).deriv() / 2
        self.join_omega, self.join_size = omega(start), np.interp(start, run.times, size)
        self.final_omega = quasinormal((2, 2), Remnant(1, self.spin))[0] / 2
        self.haste = omega.deriv()(start) * -start / (self.final_omega - self.join_omega)
        """The share of the way to the ringdown that the chirp at the join would cover by t = 0."""
        self.run = run.at(np.append(crowded_times(start, -40, 60)[:-1], np.arange(-40.0, LAST)))


def plunge_bodies(plunges: list[Plunge], chi2: float = 0) -> Bodies:
    return bodies_of(*np.array([(x.mass_ratio, x.spin, chi2) for x in plunges]).T[..., None])


def join_omegas(plunges: list[Plunge], bodies: Bodies) -> np.ndarray:
    """For a column of binaries, where the model's inspiral has the `Plunge.haste` of each."""
    inspiral = Inspiral(TEUKOLSKY, bodies)
    own = np.array([[x.join_omega] for x in plunges])
    omega = np.minimum(own * np.linspace(0.7, 1.15, 91), inspiral.end())
    final = quasinormal((2, 2), remnant(bodies))[0] / 2
    haste = inspiral.chirp(inspiral.orbit_at(omega)) * usual_duration(bodies) / (final - omega)
    rows = zip(plunges, np.maximum.accumulate(haste, axis=1), omega, strict=True)
    return np.array([[np.interp(x.haste, *row)] for x, *row in rows])


class Hybrids:
    """Rows of ``times``, of ``phi``, and of the ``envelopes`` of a `Simulation` over nu."""

    def __init__(self, plunges: list[Plunge], bodies: Bodies, join: Join) -> None:
        self.times = t = np.array([x.run.times for x in plunges])
        phi = np.array([x.run.phase - x.run.phase[0] for x in plunges]) / 2
        first, last = np.transpose([[(x.join_omega, x.final_omega)] for x in plunges], (2, 0, 1))
        omega = np.array([np.gradient(*row) for row in zip(phi, t, strict=True)])
        way = np.maximum.accumulate(np.clip((omega - first) / (last - first), 0, 1), axis=1)

        re, im, re_dot, im_dot = join.modes[2, 2]
        our_first = join.omega - ((re_dot + 1j * im_dot) / (re + 1j * im)).imag / 2
        our_last = quasinormal((2, 2), remnant(bodies))[0] / 2
        shift = (our_first - first) * (1 - way) + (our_last - last) * way
        self.phi = phi + cumulative_trapezoid(shift, t, initial=0)
        """Half of the phase of (2, 2)."""

        louder = np.hypot(re, im) * bodies.nu / np.array([[x.join_size] for x in plunges])
        scale = louder ** (1 - way) / bodies.nu
        self.envelopes = {x: scale * [each.run.envelopes[x] for each in plunges] for x in MODES}
