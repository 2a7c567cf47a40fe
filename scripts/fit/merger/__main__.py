"""Fit the remnant, the quasinormal frequencies and the merger, and write merger/fitted/*.txt.

It needs pyseobnr (see make_seobnr.py), NRSur7dq2, qnm and other people's data. The references
are made from seeds and kept in the cache. No file of tests/data is read.
"""

import argparse
import os
from pathlib import Path

import numpy as np

from factorized_spin_pn.merger.remnant import mean_spin
from factorized_spin_pn.merger.terms import held_spin
from factorized_spin_pn.theory.bodies import Bodies

from ...references.simulations import Simulation, nonspinning
from . import final_state, stages
from .references import EXTREME, aligned, corners, scattered, seobnr, stored, surrogate
from .targets import Targets, column_of

MODEL_BINARIES = {
    "seobnr_near": scattered(1, 500, (1, 12), EXTREME, crowded=True),
    "seobnr_wide": scattered(2, 400, (8, 100), EXTREME, crowded=True),
    "seobnr_far": scattered(3, 150, (100, 1000), EXTREME, crowded=True),
    "seobnr_corners": corners(),
    "seobnr_aligned": aligned(scattered(5, 450, (1.8, 14), 0.9), 0.1),
}
SURROGATE_BINARIES = scattered(4, 200, (1, 2), 0.8)


def dominant_importance(bodies: Bodies) -> np.ndarray:
    """Of SEOBNRv5HM's (2, 2) mode. It gives way to the surrogate, and far from simulations."""
    ratio, spin = bodies.x1 / bodies.x2, np.maximum(abs(bodies.chi1), abs(bodies.chi2))
    known = np.where((ratio < 2.2) & (spin < 0.85), 0.3, 1)
    return known * np.minimum(1, 12 / ratio) * np.where(abs(bodies.chi1) > 0.92, 0.3, 1)


def higher_importance(bodies: Bodies) -> np.ndarray:
    """Of its other modes, whose phases wander by radians at large mass ratio and spin."""
    held = np.where(mean_spin(bodies) > held_spin(bodies) + 0.02, 0.01, 1)
    return held * np.minimum(1, 30 * bodies.x2 / bodies.x1) ** 3


def fit_merger(
    model: list[Simulation], surrogates: list[Simulation], simulations: list[Simulation]
) -> None:
    def importance(of_model: np.ndarray, of_surrogate: float, of_simulation: float) -> np.ndarray:
        others = np.repeat([of_surrogate, of_simulation], [len(surrogates), len(simulations)])
        return np.append(of_model, others)

    stages.fit_join(model)
    bodies, targets = column_of(model), Targets(model + surrogates + simulations)
    stages.fit_dominant(targets, importance(dominant_importance(bodies), 0.5, 20))
    weights = importance(higher_importance(bodies), 1.5, 0)
    for mode, envelope in targets.higher_envelopes().items():
        stages.fit_higher(targets, mode, envelope, weights)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("cache", type=Path, help="a folder for the references")
    parser.add_argument("--external", type=Path, default=os.environ.get("FSPN_EXTERNAL_DATA"))
    arguments = parser.parse_args()
    cache, external = arguments.cache, arguments.external
    if external is None:
        parser.error("give --external or set FSPN_EXTERNAL_DATA")
    cache.mkdir(parents=True, exist_ok=True)

    final_state.fit_remnant(external)
    final_state.fit_quasinormal(cache)
    sets = [stored(cache / f"{name}.npz", seobnr, rows) for name, rows in MODEL_BINARIES.items()]
    fit_merger(
        [waveform for each in sets for waveform in each],
        stored(cache / "surrogate.npz", surrogate, SURROGATE_BINARIES),
        nonspinning(external, fitted=True),
    )


if __name__ == "__main__":
    main()
