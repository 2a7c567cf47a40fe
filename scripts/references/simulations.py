"""The one reader of stored modes: simulations, and evaluations of models of them."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np
from scipy.interpolate import CubicSpline

from factorized_spin_pn.theory.bodies import Bodies
from factorized_spin_pn.theory.series import Mode, Real


@dataclass(frozen=True)
class Simulation:
    """One binary's modes, r h_lm / M, against time in M from the peak of (2, 2).

    A mode is its envelope times exp(-i m phase / 2), where ``phase`` is -arg h_22. Both vary
    slowly, so they may be interpolated where the modes may not.
    """

    mass_ratio: float
    chi1: float
    chi2: float
    times: np.ndarray
    phase: np.ndarray
    envelopes: dict[Mode, np.ndarray]
    lambda1: float = 0.0
    lambda2: float = 0.0

    @classmethod
    def from_modes(
        cls, binary: Sequence[float], times: np.ndarray, modes: dict[Mode, np.ndarray]
    ) -> "Simulation":
        """From the mass ratio and the spins, and modes that are sampled many times a cycle."""
        phase = -np.unwrap(np.angle(modes[2, 2]))
        envelopes = {mode: h * np.exp(0.5j * mode[1] * phase) for mode, h in modes.items()}
        return cls(*binary, times, phase, envelopes)

    @property
    def modes(self) -> dict[Mode, np.ndarray]:
        return {x: e * np.exp(-0.5j * x[1] * self.phase) for x, e in self.envelopes.items()}

    def at(self, times: np.ndarray) -> "Simulation":
        """The same signal at other times."""
        envelopes = {x: CubicSpline(self.times, e)(times) for x, e in self.envelopes.items()}
        phase = CubicSpline(self.times, self.phase)(times)
        return replace(self, times=times, phase=phase, envelopes=envelopes)

    def only(self, modes: Sequence[Mode]) -> "Simulation":
        return replace(self, envelopes={mode: self.envelopes[mode] for mode in modes})

    @property
    def has_paper_sign(self) -> bool:
        """Sources differ by an overall sign. With the paper's, h_44 / h_22^2 starts positive."""
        early = self.envelopes.get((4, 4), np.ones_like(self.times))[self.times < 0]
        return bool(np.median(early.real) > 0)

    def __neg__(self) -> "Simulation":
        envelopes = {x: -(1j ** x[1]) * e for x, e in self.envelopes.items()}
        return replace(self, phase=self.phase + np.pi, envelopes=envelopes)


def bodies_of(mass_ratio: Real, chi1: Real, chi2: Real) -> Bodies:
    """The binary that a simulation's three numbers describe."""
    return Bodies(mass_ratio / (1 + mass_ratio), 1 / (1 + mass_ratio), chi1, chi2)


def read(path: Path) -> Simulation:
    """A file of one binary, from the time at which its initial data have relaxed."""
    data = dict(np.load(path))
    keep = data["t"] >= data.get("t_relax", -np.inf)
    modes = {
        (int(name[2]), int(name[4])): h[keep] for name, h in data.items() if name.startswith("h_")
    }
    if "mass1" in data:
        binary = data["mass1"] / data["mass2"], data["spin1z"], data["spin2z"]
    else:
        binary = data.get("mass_ratio", np.inf), data["chi1z"], data.get("chi2z", 0)
    tides = {name: float(data[name]) for name in ("lambda1", "lambda2") if name in data}
    simulation = Simulation.from_modes([float(x) for x in binary], data["t"][keep], modes)
    return replace(simulation if simulation.has_paper_sign else -simulation, **tides)


def read_all(path: Path) -> list[Simulation]:
    """A file with a row for each binary."""
    data = dict(np.load(path))
    modes = [tuple(mode) for mode in data["modes"].tolist()]
    columns = (data[name] for name in ("mass_ratio", "chi1z", "chi2z", "t", "phase", "envelope"))
    runs = [
        Simulation(*binary, dict(zip(modes, envelopes, strict=True)))
        for *binary, envelopes in zip(*columns, strict=True)
    ]
    # Most rows decide, since near a fast-spinning black hole (4, 4) turns far against (2, 2).
    return runs if np.mean([run.has_paper_sign for run in runs]) > 0.5 else [-run for run in runs]


def nonspinning(external: Path, fitted: bool) -> list[Simulation]:
    """The SpEC runs without spin. Every second one is kept out of the merger's fit."""
    return read_all(external / "mergers" / "spec_nonspinning_modes.npz")[0 if fitted else 1 :: 2]


def write_all(path: Path, simulations: Sequence[Simulation]) -> None:
    """The file that `read_all` reads. All must have the same modes and number of times."""
    np.savez_compressed(
        path,
        mass_ratio=[each.mass_ratio for each in simulations],
        chi1z=[each.chi1 for each in simulations],
        chi2z=[each.chi2 for each in simulations],
        modes=list(simulations[0].envelopes),
        t=[each.times for each in simulations],
        phase=[each.phase for each in simulations],
        envelope=np.array([list(each.envelopes.values()) for each in simulations], np.complex64),
    )


def column_of(references: Sequence[Simulation]) -> Bodies:
    """Their binaries, in arrays of one column."""
    return bodies_of(*np.transpose([(x.mass_ratio, x.chi1, x.chi2) for x in references])[..., None])
