"""The paper's Figs. 10 and 11: equal masses and spins, with the terms of its Sec. IV."""

from dataclasses import replace
from pathlib import Path
from typing import NamedTuple

import numpy as np
from matplotlib.figure import Figure
from scipy.optimize import brentq

from factorized_spin_pn.models.variants import Variant
from factorized_spin_pn.theory import closed_forms
from factorized_spin_pn.theory.bodies import Bodies
from factorized_spin_pn.theory.factors import newtonian_constant, parity
from factorized_spin_pn.theory.series import Mode

from ...references import simulations as stored
from .output import Table, line_key, name, panels

MODEL = Variant("pan2011", "rho", "q0").model
MODES = ((2, 2), (4, 4), (3, 2), (6, 6), (4, 2))
NR_FILES = {
    0.4: "NRSur7dq2_q1_p0.40_p0.40.npz",
    0.0: "SXS_BBH_2325_Lev3.npz",
    -0.4: "NRSur7dq2_q1_m0.40_m0.40.npz",
}
HIGH_SPIN = 0.95
PAPER_SPINS = (0.43655, -0.43757)
"""Those of the paper's two simulations."""


class Binary:
    """Two equal bodies, on circular orbits up to the end of the model's inspiral."""

    def __init__(self, spin: float) -> None:
        self.bodies = Bodies(0.5, 0.5, spin, spin)
        u = np.linspace(*MODEL.end_bracket, 200)
        with np.errstate(invalid="ignore"):  # the last values of u lie inside the light ring
            first = np.argmax(self._beyond_end(u) > 0)
        end = brentq(self._beyond_end, u[first - 1], u[first])
        self.orbit = MODEL.orbit(self.bodies, np.linspace(0.02, end, 400))
        self.v = self.orbit.v

    def amplitude(self, mode: Mode, kerr_spin: float | None = None) -> np.ndarray:
        """R |h_lm| / M. The test-particle terms get q_0, unless ``kerr_spin`` is given."""
        radiation = MODEL.radiation(self.bodies)
        if kerr_spin is not None:
            radiation = replace(radiation, kerr_spin=kerr_spin)
        return self.bodies.nu * np.hypot(*radiation.mode(mode, self.orbit))

    def change(self, mode: Mode, kerr_spin: float) -> np.ndarray:
        """The relative change of an amplitude when ``kerr_spin`` takes the place of q_0."""
        return self.amplitude(mode, kerr_spin) / self.amplitude(mode) - 1

    def taylor(self, mode: Mode) -> np.ndarray:
        """R |h_lm| / M from the closed forms: to 1.5PN for even parity, and to 1PN for odd."""
        (ell, m), bodies, v = mode, self.bodies, self.v
        index = ell + parity(*mode)
        if parity(*mode):
            spinless = 1 + closed_forms.odd_1pn(ell, m, bodies) * v**2
            spin = closed_forms.odd_spin(ell, bodies) * v
        else:
            spinless = 1 + closed_forms.even_1pn(ell, m, bodies) * v**2 + m * np.pi * v**3
            spin = closed_forms.even_spin(ell, m, bodies) * v**3
        size = bodies.nu * newtonian_constant(*mode) * v**index
        return abs(size * (bodies.c(index) * spinless + spin))

    def _beyond_end(self, u: np.ndarray) -> np.ndarray:
        orbit = MODEL.orbit(self.bodies, u)
        return np.maximum(orbit.momentum_slope, orbit.v - MODEL.greatest_v(self.bodies))


class Simulation(NamedTuple):
    """Numerical amplitudes against v, and the model of the same binary."""

    v: np.ndarray
    amplitudes: dict[Mode, np.ndarray]
    binary: Binary

    def error(self, mode: Mode, analytical: np.ndarray) -> np.ndarray:
        """The relative error of an amplitude of `binary`, at each of the simulation's v."""
        return np.interp(self.v, self.binary.v, analytical) / self.amplitudes[mode] - 1


def simulations(folder: Path) -> dict[float, Simulation]:
    """The inspirals of NR_FILES by spin, with v from the frequency of the (2,2) mode."""

    def read(spin: float) -> Simulation:
        binary, run = Binary(spin), stored.read(folder / NR_FILES[spin])
        v = np.cbrt(np.gradient(run.phase, run.times) / 2)
        keep = (run.times < 0) & (v <= binary.v[-1])
        modes = {mode: abs(run.envelopes[mode][keep]) for mode in MODES if mode in run.envelopes}
        return Simulation(v[keep], modes, binary)

    return {spin: read(spin) for spin in NR_FILES}


def nr_figure(runs: dict[float, Simulation]) -> Figure:
    """Numerical, rho-resummed and Taylor amplitudes, and the errors of the resummed ones."""
    figure, grid = panels([3.8, 2.2], len(runs))
    for (top, bottom), (spin, run) in zip(grid.T, runs.items(), strict=True):
        for mode, exact in run.amplitudes.items():
            color, resummed = f"C{MODES.index(mode)}", run.binary.amplitude(mode)
            top.semilogy(run.v, exact, color, linewidth=1, label=name(mode))
            top.plot(run.binary.v, resummed, color + "--")
            top.plot(run.binary.v, run.binary.taylor(mode), color + ":")
            bottom.plot(run.v, 100 * run.error(mode, resummed), color, linewidth=1)
        origin = "surrogate" if spin else "simulation"
        top.set(title=rf"$\chi_1 = \chi_2 = {spin:g}$ ({origin})", ylim=(1e-5, 1))
        bottom.set(xlabel="$v$", xlim=(run.v.min(), run.v.max()), ylim=(-40, 40))
    grid[0, 0].set_ylabel(r"$R \, |h_{\ell m}| \, / \, M$")
    grid[1, 0].set_ylabel(r"Error of $\rho$ (%)")
    line_key(grid[0, 0], {"numerical": "-", r"$\rho$": "--", "Taylor": ":"}, "lower right")
    figure.legend(*grid[0, 1].get_legend_handles_labels(), loc="outside right center")
    return figure


def nr_table(runs: dict[float, Simulation]) -> Table:
    def row(spin: float, run: Simulation, v: float) -> list[str]:
        def cell(mode: Mode) -> str:
            forms, near = (
                (run.binary.amplitude(mode), run.binary.taylor(mode)),
                abs(run.v - v) < 0.005,
            )
            return "{:+.1%} ({:+.0%})".format(*(run.error(mode, x)[near].mean() for x in forms))

        cells = (cell(mode) if mode in run.amplitudes else "no data" for mode in MODES)
        return [f"{spin:g}", f"{v:.2f}", *cells]

    return Table(
        "Errors against numerical relativity: rho (Taylor)",
        ["spins", "v", *map(name, MODES)],
        (row(spin, run, v) for spin, run in runs.items() for v in (0.3, 0.35, 0.39)),
    )


def kerr_spin_figure() -> Figure:
    """What q_S, and what no spin at all, in the test-particle terms does to each amplitude."""
    binary = Binary(HIGH_SPIN)
    figure, (row,) = panels([3.6], 2)
    for axes, (label, q) in zip(
        row, {"q_S": binary.bodies.total_spin, "0": 0}.items(), strict=True
    ):
        for mode in MODES:
            axes.plot(binary.v, 100 * binary.change(mode, q), label=name(mode))
        axes.set(xlabel="$v$", xlim=(0.2, binary.v[-1]), title=f"$q = {label}$ in place of $q_0$")
    row[0].set_ylabel(r"Change of $|h_{\ell m}|$ (%)")
    row[0].legend()
    return figure


def kerr_spin_table() -> Table:
    def row(binary: Binary, label: str, v: float) -> list[str]:
        q = binary.bodies.total_spin if label == "qS" else 0
        changes = (np.interp(v, binary.v, binary.change(mode, q)) for mode in MODES)
        return [f"{binary.bodies.chi1:g}", label, f"{v:.3f}", *(f"{x:+.1%}" for x in changes)]

    high = Binary(HIGH_SPIN)
    rows = [row(each, "qS", min(0.45, each.v[-1])) for each in map(Binary, PAPER_SPINS)]
    rows += [row(high, label, v) for label in ("qS", "0") for v in (0.45, high.v[-1])]
    return Table("Changes of amplitude from q0", ["spins", "q", "v", *map(name, MODES)], rows)
