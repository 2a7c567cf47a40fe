"""Fit the terms in nu of the model `teukolsky`, and write models/self_force_fit.txt.

1. The Hamiltonian's terms in nu follow the Kerr redshift and the secondary's spin precession,
   through the first law of binary mechanics.
2. The flux of the secondary's spin follows Teukolsky solutions.
3. The Hamiltonian's terms in nu^2 and nu^3 follow the energy of `calibrated`, at mass ratios up to
   10. That model's own fit saw SEOBNRv5HM up to 40.
4. The other terms follow the second-order self-force without spin, and SEOBNRv5HM up to 10.

It takes under a minute, and never reads the files named "unseen". With --spread it writes
nothing. It then repeats the fit with other choices, and prints how far the phase moves.
"""

import argparse
from pathlib import Path

import numpy as np

from factorized_spin_pn.models.self_force_fit import TABLE, Fit, stored
from factorized_spin_pn.models.teukolsky import with_fit

from ...references import self_force as references
from ...report.measures.self_force import SPINS, phase_difference
from ...tables import print_table
from .energy import with_energy
from .flux import Choices, reference, with_flux
from .known import known_terms

HEADER = """\
# Written by `python -m scripts.fit.self_force`. The fit reads SEOBNRv5HM (pyseobnr), and the
# self-force data of van de Meent, Piovano, Wardell, Mathews, Honet and others in the Black Hole
# Perturbation Toolkit's WaSABI.
# Each line is a `Term` of self_force_fit.py, and then its number:
# quantity, power of u or v, and exponents of nu, the primary spin and the secondary spin.
"""
VARIATIONS = {
    "degree": (5, 6, 10),
    "prior": (0.007, 0.06),
    "higher_ridge": (3e-7, 3e-6),
    "energy_ridge": (5e-4, 3e-3),
    "poor_mismatch": (1,),
}
"""Other values of each of the `Choices`."""


def calibrate(external: Path, choices: Choices) -> Fit:
    """The whole fit. No stage changes what an earlier one has fixed."""
    return with_flux(with_energy(known_terms(external), choices.energy_ridge), external, choices)


def text(fit: Fit) -> str:
    lines = (
        "{:10} {:2} {} {} {} {:20.11e}\n".format(*term, number)
        for term, number in sorted(fit.items(), key=lambda item: (item[0][0], *item[0][:0:-1]))
    )
    return HEADER + "".join(lines)


def mismatches(fit: Fit) -> str:
    """The median and the worst of the binaries that the fit reads."""
    values = np.sum(reference("seobnrv5hm_22.npz").residuals(with_fit(fit)) ** 2, axis=1)
    return f"{np.median(values):.1e} / {values.max():.1e}"


def print_spread(external: Path) -> None:
    """For each variation, the radians by which an extreme inspiral parts from the stored fit."""

    def row(name: str, value: float) -> list[str]:
        fit = calibrate(external, Choices()._replace(**{name: value}))
        moved = (phase_difference(with_fit(fit), with_fit(stored()), spin) for spin in SPINS)
        return [f"{name} = {value:g}", mismatches(fit), *(f"{x:.2f}" for x in moved)]

    rows = (row(name, value) for name, values in VARIATIONS.items() for value in values)
    print_table(["choice", "mismatch", *(f"spin {spin:g}" for spin in SPINS)], rows)


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m scripts.fit.self_force", description=__doc__)
    parser.add_argument(
        "--external",
        type=Path,
        required=True,
        help=f"the folder that holds {' and '.join(references.FILES)}",
    )
    parser.add_argument("--spread", action="store_true", help="estimate the error of the fit")
    args = parser.parse_args()
    for name in references.FILES:
        if not (args.external / name).is_file():
            parser.error(f"the external data in {args.external} lack {name}")
    if args.spread:
        print_spread(args.external)
        return
    fit = calibrate(args.external, Choices())
    TABLE.write_text(text(fit))
    print(f"Wrote {len(fit)} numbers to {TABLE}. Mismatches: {mismatches(fit)}")


if __name__ == "__main__":
    main()
