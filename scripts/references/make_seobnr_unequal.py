"""Store whole inspirals of SEOBNRv5HM at mass ratios 10 to 100, which no fit reads.

The file's layout, and how to install pyseobnr, are in make_seobnr.py.
"""

from pathlib import Path

import numpy as np

from .make_seobnr import MAX_SPIN, PARAMETERS, spectrum

OUTPUT = Path(__file__).resolve().parents[2] / "tests" / "data" / "seobnrv5hm_22_unequal.npz"
RATIOS = (10, 20, 40, 70, 100)
TOTAL_MASS = 50
SPINS = 19


def main() -> None:
    light_spins = np.random.default_rng(9).uniform(-MAX_SPIN, MAX_SPIN, SPINS).round(2)
    ratio, spin1z = np.meshgrid(RATIOS, np.linspace(-MAX_SPIN, MAX_SPIN, SPINS).round(2))
    mass2 = TOTAL_MASS / (1 + ratio.ravel())
    columns = TOTAL_MASS - mass2, mass2, spin1z.ravel(), light_spins.repeat(len(RATIOS))
    spectra = np.stack([spectrum(*row, late=True) for row in np.transpose(columns).tolist()], 1)
    names = (*PARAMETERS, "frequency", "amplitude", "phase")
    np.savez_compressed(OUTPUT, **dict(zip(names, (*columns, *spectra), strict=True)))


if __name__ == "__main__":
    main()
