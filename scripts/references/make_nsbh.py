"""Draw NSBH binaries, and store what the neutron star changes in the spectra of two models.

    python -m scripts.references.make_nsbh --seed 21 --count 160 --for-fit fit.npz

Each model's array holds its (2,2) spectrum with tides over that without, a row for each binary.
The star has no spin, and its deformability is Lambda_1.4 (1.4 / m)^6. This needs teobresums 4.4.1.
"""

import argparse
from pathlib import Path

import EOBRun_module
import numpy as np
from pycbc.waveform import get_fd_waveform_sequence

PARAMETERS = ("mass1", "mass2", "spin1z", "lambda2")
FREQUENCY = np.arange(150.0, 4001.0, 10.0)
RANGES = [(3, 9), (1.2, 1.8), (-0.5, 0.75), (200, 900)]
WIDER_RANGES = [(2.5, 9), (1.1, 1.8), (-0.6, 0.85), (150, 1150)]
F_START, FADE_IN = 80.0, 0.5  # hertz, and a part of the whole signal
RATE = 32768.0


def teobresums(mass1: float, mass2: float, spin1z: float, lambda2: float) -> np.ndarray:
    """The Fourier transform of its time series, with t = 0 at the peak."""
    times, plus, cross = EOBRun_module.EOBRunPy(
        {
            "M": mass1 + mass2,
            "q": mass1 / mass2,
            "chi1": spin1z,
            "chi2": 0.0,
            "LambdaAl2": 0.0,
            "LambdaBl2": lambda2,
            "distance": 1.0,
            "inclination": 0.0,
            "use_geometric_units": "no",
            "use_mode_lm": [1],
            "domain": 0,
            "initial_frequency": F_START,
            "srate_interp": RATE,
            "interp_uniform_grid": "yes",
            "arg_out": "no",
        }
    )
    times = times - times[np.hypot(plus, cross).argmax()]
    window = np.sin(np.pi / 2 * np.minimum((1 - times / times[0]) / FADE_IN, 1)) ** 2
    return np.array([np.exp(-2j * np.pi * f * times) @ (window * plus) for f in FREQUENCY])


def phenom(*binary: float) -> np.ndarray:
    request = dict(zip(PARAMETERS, binary, strict=True)) | {"sample_points": FREQUENCY}
    return get_fd_waveform_sequence(approximant="IMRPhenomNSBH", **request)[0].numpy()


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("output", type=Path, help="the .npz file to write")
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--count", type=int, required=True, help="the number of binaries")
    parser.add_argument("--for-fit", action="store_true", help="draw more widely")
    parser.add_argument("--spins", type=float, nargs=2, help="the black hole's least and greatest")
    args = parser.parse_args()

    ranges = np.transpose(WIDER_RANGES if args.for_fit else RANGES)
    if args.spins:
        ranges[:, PARAMETERS.index("spin1z")] = args.spins
    binaries = np.random.default_rng(args.seed).uniform(*ranges, (args.count, 4))
    binaries[:, 3] *= (1.4 / binaries[:, 1]) ** 6
    binaries = binaries.round(4)
    changes = {
        name: np.array([model(*x) / model(*x[:3], 0.0) for x in binaries.tolist()], np.complex64)
        for name, model in {"TEOBResumS": teobresums, "IMRPhenomNSBH": phenom}.items()
    }
    columns = dict(zip(PARAMETERS, binaries.T, strict=True))
    np.savez_compressed(args.output, frequency=FREQUENCY, **columns, **changes)


if __name__ == "__main__":
    main()
