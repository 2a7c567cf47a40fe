"""Draw aligned-spin binaries and store the (2,2) spectrum of SEOBNRv5HM for each.

    python -m scripts.references.make_seobnr --seed 1 --count 400 narrow.npz
    python -m scripts.references.make_seobnr --seed 2 --count 120 --wide wide.npz
    python -m scripts.references.make_seobnr --seed 5 --count 200 --late late.npz

Total mass and both spins are uniform, and the mass ratio is uniform in its logarithm. The file
holds `mass1`, `mass2` (solar masses), `spin1z` and `spin2z`, one value per binary, and `frequency`
(Hz), `amplitude` (1/Hz) and `phase` (unwrapped), 128 values per binary. They describe the Fourier
transform of face-on h+ at 1 Mpc. Time and phase offsets are arbitrary.

pyseobnr is not a dependency of the package, so install it into an environment of its own:

1. Install the GSL headers (`libgsl-dev` on Debian).
2. Put `setuptools==75.8.0` in a file, since pygsl-lite does not build with the newest setuptools,
   and run `pip install --build-constraint FILE pygsl-lite`.
3. Run `pip install pyseobnr==0.3.7`, without the constraint.
"""

import argparse
from pathlib import Path

import lal
import numpy as np
from pyseobnr.generate_waveform import GenerateWaveform
from scipy.fft import next_fast_len, rfft, rfftfreq
from scipy.interpolate import CubicSpline
from scipy.special import expit

PARAMETERS = ("mass1", "mass2", "spin1z", "spin2z")
# The ranges of total mass and of mass ratio.
NARROW = (10.0, 30.0), (1.0, 10.0)
WIDE = (25.0, 50.0), (10.0, 40.0)
MAX_SPIN = 0.9
NODES = 128
LATE_V = 0.6  # beyond the end of any of our inspirals with these mass ratios
# In Hz: the waveform starts, its taper ends, and the stored band starts.
F_START, F_TAPERED, F_LOW = 15.0, 18.5, 20.0
# In units of the total mass; short enough to resolve any (2,2) ringdown.
TIME_STEP = 2.4


def draw(seed: int, count: int, wide: bool, late: bool) -> np.ndarray:
    """One row of PARAMETERS per binary. A larger count extends the same sequence."""
    masses, ratios = WIDE if wide else NARROW
    low, high = np.transpose([masses, np.log(ratios), *2 * [(-MAX_SPIN, MAX_SPIN)]])
    total, log_ratio, spin1z, spin2z = np.random.default_rng(seed).uniform(low, high, (count, 4)).T
    mass2 = total / (1 + np.exp(log_ratio))
    if late:  # crowd the spins toward their greatest value, where the inspiral goes furthest
        spin1z, spin2z = (MAX_SPIN - (MAX_SPIN - x) ** 2 / (2 * MAX_SPIN) for x in (spin1z, spin2z))
    return np.column_stack([total - mass2, mass2, spin1z, spin2z]).round(4)


def final_frequency(mass1: float, mass2: float, spin1z: float, spin2z: float) -> float:
    """The Schwarzschild ISCO frequency, or the Kerr one for the effective spin if that is lower."""
    total = mass1 + mass2
    chi = min((mass1 * spin1z + mass2 * spin2z) / total, 0.0)
    z1 = 1 + np.cbrt(1 - chi**2) * (np.cbrt(1 + chi) + np.cbrt(1 - chi))
    z2 = np.sqrt(3 * chi**2 + z1**2)
    radius = 3 + z2 + np.sqrt(max(3 - z1, 0.0) * (3 + z1 + 2 * z2))
    return float(1 / (np.pi * total * lal.MTSUN_SI * (radius**1.5 + chi)))


def spectrum(mass1: float, mass2: float, spin1z: float, spin2z: float, late: bool) -> np.ndarray:
    """Rows of frequency, amplitude and phase for one binary."""
    step = TIME_STEP * (mass1 + mass2) * lal.MTSUN_SI
    time, modes = GenerateWaveform(
        {
            "approximant": "SEOBNRv5HM",
            "mass1": mass1,
            "mass2": mass2,
            "spin1z": spin1z,
            "spin2z": spin2z,
            "distance": 1.0,
            "f22_start": F_START,
            "deltaT": step,
            "mode_array": [(2, 2)],
        }
    ).generate_td_modes()
    mode = modes[2, 2]
    plus = np.sqrt(5 / (4 * np.pi)) * mode.real

    # A Planck taper keeps the abrupt start from leaking into the band.
    rate = abs(np.angle(mode[1:] * mode[:-1].conj())) / (2 * np.pi * step)
    x = np.linspace(0, 1, np.argmax(rate > F_TAPERED))[1:-1]
    window = np.r_[0, expit(1 / (1 - x) - 1 / x)]
    plus[: len(window)] *= window

    # With twice the length and the peak at t = 0, the phase moves by under pi from bin to bin.
    size = next_fast_len(2 * len(plus), real=True)
    f_late = LATE_V**3 / (np.pi * (mass1 + mass2) * lal.MTSUN_SI)
    f_final = f_late if late else final_frequency(mass1, mass2, spin1z, spin2z)
    nodes = np.geomspace(F_LOW, f_final, NODES)
    frequency = rfftfreq(size, step)
    band = (frequency > nodes[0] - 1) & (frequency < nodes[-1] + 1)
    frequency = frequency[band]
    strain = step * rfft(plus, size)[band] * np.exp(-2j * np.pi * frequency * time[0])
    polar = CubicSpline(frequency, [abs(strain), np.unwrap(np.angle(strain))], axis=1)
    return np.vstack([nodes, polar(nodes)])


def main() -> None:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("output", type=Path, help="the .npz file to write")
    parser.add_argument("--seed", type=int, required=True)
    parser.add_argument("--count", type=int, required=True, help="the number of binaries")
    parser.add_argument(
        "--wide",
        action="store_true",
        help="mass ratio 10-40 at 25-50 solar masses, in place of 1-10 at 10-30",
    )
    parser.add_argument(
        "--late",
        action="store_true",
        help=f"mostly aligned spins, and a band up to v = {LATE_V} in place of the ISCO",
    )
    args = parser.parse_args()
    if args.seed < 0 or args.count < 1:
        parser.error("--seed must be at least 0 and --count at least 1")
    args.output.parent.mkdir(parents=True, exist_ok=True)

    binaries = draw(args.seed, args.count, args.wide, args.late)
    spectra = [spectrum(*row, args.late) for row in binaries.tolist()]
    frequency, amplitude, phase = np.stack(spectra, axis=1)
    columns = dict(zip(PARAMETERS, binaries.T, strict=True))
    np.savez_compressed(
        args.output, **columns, frequency=frequency, amplitude=amplitude, phase=phase
    )


if __name__ == "__main__":
    main()
