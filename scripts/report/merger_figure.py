"""Draw the figure of docs/merger.md: each mode beside a simulation and beside a plunge."""

import argparse
import os
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np

from factorized_spin_pn.merger.model import MODES

from ..references.simulations import Mode, read_all
from .measures import modes, signals

FIGURE = Path(__file__).parents[2] / "docs" / "figures" / "merger_modes.png"
PEER, OURS_COLOR, PEER_COLOR = "IMRPhenomTPHM", "tab:blue", "tab:orange"
Modes = dict[Mode, np.ndarray]


def draw(axes: np.ndarray, t: np.ndarray, truth: Modes, ours: Modes, peer: Modes) -> None:
    """A column of the real parts, over the greatest amplitude of (2, 2)."""
    scale = abs(truth[2, 2]).max()
    for ax, mode in zip(axes, MODES, strict=True):
        ax.plot(t, truth[mode].real / scale, color="0.75", linewidth=3.5, label="reference")
        if mode in peer:
            ax.plot(t, peer[mode].real / scale, "--", color=PEER_COLOR, linewidth=1, label=PEER)
        ax.plot(t, ours[mode].real / scale, color=OURS_COLOR, linewidth=1, label=signals.OURS)
        ax.set_xlim(-50, 50)


def main(external: Path) -> None:
    figure, axes = plt.subplots(len(MODES), 2, figsize=(10, 9), sharex=True, layout="constrained")

    run, t = signals.unseen_runs(external)["SXS:BBH:1450"], np.arange(-50, 50, 0.25)
    binary, truth = (run.mass_ratio, run.chi1, run.chi2), run.at(t).modes
    found = (modes.signal(binary, 0.03, **modes.MODELS[x]).at(t) for x in ("calibrated", PEER))
    draw(axes[:, 0], t, truth, *(modes.aligned(x.modes, truth) for x in found))
    axes[0, 0].set_title("SXS:BBH:1450: q = 4.07, spins $-0.28$ and $-0.80$")

    (plunge,) = (x for x in read_all(modes.PLUNGES) if (x.mass_ratio, x.chi1) == (100, 0.7))
    (_, ours, truth), (_, peer, _) = (modes.beside_plunge(plunge, x) for x in ("teukolsky", PEER))
    draw(axes[:, 1], modes.PLUNGE_TIMES, truth, ours, peer)
    axes[0, 1].set_title("A test particle's plunge: q = 100, spin 0.7")

    for ax, (ell, m) in zip(axes[:, 0], MODES, strict=True):
        ax.set_ylabel(f"Re $h_{{{ell}{m}}}$")
    for ax in axes[-1]:
        ax.set_xlabel("t / M")
    figure.legend(*axes[0, 0].get_legend_handles_labels(), loc="outside lower center", ncols=3)
    figure.savefig(FIGURE, dpi=90)


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--external", type=Path, default=os.environ.get("FSPN_EXTERNAL_DATA"))
    folder = parser.parse_args().external
    if folder is None:
        parser.error("give --external or set FSPN_EXTERNAL_DATA")
    main(folder)
