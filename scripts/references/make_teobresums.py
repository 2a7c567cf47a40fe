"""Draw neutron-star binaries and store the (2,2) spectrum of TEOBResumS for each.

    python -m scripts.references.make_teobresums --seed 11 --count 240 --spin 0.45 --for-fit fit.npz
    python -m scripts.references.make_teobresums --seed 12 --count 150 --spin 0.05 unseen.npz

Masses are uniform from 1.1 to 2 solar masses, and so are the spins within their limit. Each
deformability is Lambda_1.4 (1.4 / m)^6, with Lambda_1.4 uniform from 150 to 900. The arrays are
those of make_seobnr.py, with `lambda1` and `lambda2`. The band runs from 20 Hz to 0.8 of the
frequency at the peak of TEOBResumS's amplitude, whose scale is arbitrary.

teobresums is not a dependency of the package. Install version 4.4.1 into an environment of its own.
"""

import argparse
from pathlib import Path

import EOBRun_module
import numpy as np
from scipy.interpolate import CubicSpline

PARAMETERS = ("mass1", "mass2", "spin1z", "spin2z", "lambda1", "lambda2")
NODES = 128
F_START, F_LOW = 18.0, 20.0
SOLAR_SECONDS = 4.925491e-6
BARE_LAMBDA = 10.0
"""Stands for no tides. Without any, TEOBResumS turns to other terms, fitted to black holes."""
KERR_MOMENTS = {f"C_{name}{body}": 1.0 for name in ("Q", "Oct", "Hex") for body in (1, 2)}


def draw(seed: int, count: int, spin: float, for_fit: bool) -> np.ndarray:
    """One row of PARAMETERS per binary, the heavier star first."""
    rng = np.random.default_rng(seed)
    masses = rng.uniform(*((1.0, 2.2) if for_fit else (1.1, 2.0)), (count, 2))
    masses = np.sort(masses)[:, ::-1]
    spins = rng.uniform(-spin, spin, (count, 2))
    if for_fit:  # a third spin slowly, and the stars need not share an equation of state
        spins[::3] /= 10
        typical = rng.uniform(50, 1100, (count, 2))
    else:
        typical = rng.uniform(150, 900, (count, 1))
    return np.hstack([masses, spins, typical * (1.4 / masses) ** 6]).round(4)


def run(binary: list[float], **options: float) -> tuple[CubicSpline, float]:
    """The amplitude and phase as a function of log f, and the frequency at the peak."""
    mass1, mass2, spin1z, spin2z, lambda1, lambda2 = binary
    frequency, *_, spectra, modes, _ = EOBRun_module.EOBRunPy(
        {
            "M": mass1 + mass2,
            "q": mass1 / mass2,
            "chi1": spin1z,
            "chi2": spin2z,
            "LambdaAl2": lambda1,
            "LambdaBl2": lambda2,
            "distance": 1.0,
            "inclination": 0.0,
            "use_geometric_units": "no",
            "use_mode_lm": [1],
            "domain": 1,
            "initial_frequency": F_START,
            "df": 0.25,
            "srate_interp": 8192.0,
            "interp_uniform_grid": "yes",
            "arg_out": "yes",
            **options,
        }
    )
    amplitude, phase = modes["1"]
    omega = np.gradient(phase, modes["t"])[amplitude.argmax()]
    polar = CubicSpline(np.log(frequency), np.multiply(spectra["1"], [[1], [-1]]), axis=1)
    return polar, omega / (2 * np.pi * (mass1 + mass2) * SOLAR_SECONDS)


def spectrum(binary: list[float], for_fit: bool) -> dict[str, np.ndarray]:
    """One row of each array."""
    polar, f_peak = run(binary)
    nodes = np.geomspace(F_LOW, 0.8 * f_peak, NODES)

    def sampled(polar: CubicSpline) -> tuple[np.ndarray, np.ndarray]:
        """With t = 0 near the end, where a spline then follows the phase best."""
        amplitude, phase = polar(np.log(nodes))
        slope = (phase[-1] - phase[-2]) / (nodes[-1] - nodes[-2])
        return amplitude.astype(np.float32), phase - phase[-1] - slope * (nodes - nodes[-1])

    amplitude, phase = sampled(polar)
    row = {"frequency": nodes, "amplitude": amplitude, "phase": phase}
    if for_fit:
        bare, _ = run(binary[:4] + 2 * [BARE_LAMBDA], **KERR_MOMENTS)
        row["bare_amplitude"], row["bare_phase"] = sampled(bare)
        row["bare_lambda"] = BARE_LAMBDA
    return row


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("output", type=Path, help="the .npz file to write")
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--count", type=int, required=True, help="the number of binaries")
    parser.add_argument("--spin", type=float, required=True, help="the greatest size of a spin")
    parser.add_argument(
        "--for-fit",
        action="store_true",
        help="draw more widely, and add each spectrum with hardly any matter, as bare_*",
    )
    args = parser.parse_args()
    if args.seed < 0 or args.count < 1 or not 0 <= args.spin <= 0.7:
        parser.error("--seed must be at least 0, --count at least 1 and --spin from 0 to 0.7")
    args.output.parent.mkdir(parents=True, exist_ok=True)

    binaries = draw(args.seed, args.count, args.spin, args.for_fit)
    rows = [spectrum(binary, args.for_fit) for binary in binaries.tolist()]
    arrays = {name: [row[name] for row in rows] for name in rows[0]}
    np.savez_compressed(args.output, **dict(zip(PARAMETERS, binaries.T, strict=True)), **arrays)


if __name__ == "__main__":
    main()
