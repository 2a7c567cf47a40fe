"""Redraw the figures of Pan et al. (2011), and print the tables of docs/paper.md as Markdown."""

import argparse
import os
import sys
from importlib.util import find_spec
from pathlib import Path

from tqdm import tqdm

from ...tables import print_table
from . import equal_mass, particle_figures, particle_tables, teukolsky
from .output import save

FIGURES = Path(__file__).resolve().parents[3] / "docs" / "figures"


def arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument(
        "--output", type=Path, default=FIGURES, help="the folder for the figures (docs/figures)"
    )
    parser.add_argument(
        "--external",
        type=Path,
        default=os.environ.get("FSPN_EXTERNAL_DATA") or None,
        help="the folder whose nr/ holds the numerical-relativity modes ($FSPN_EXTERNAL_DATA)",
    )
    parser.add_argument(
        "--dense",
        action="store_true",
        help=f"solve the Teukolsky equation with pybhpt in steps of {teukolsky.STEP} in v",
    )
    args = parser.parse_args()
    if args.dense and not find_spec("pybhpt"):
        parser.error("--dense needs pybhpt: pip install '.[pybhpt]'")
    for file in equal_mass.NR_FILES.values() if args.external else ():
        if not (args.external / "nr" / file).is_file():
            parser.error(f"the external data in {args.external} lack nr/{file}")
    try:
        args.output.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        parser.error(f"--output must be a folder: {error}")
    return args


def main() -> None:
    args = arguments()
    family = teukolsky.stored()
    tables = list(particle_tables.tables(family))
    if args.dense:
        progress = tqdm(family.items(), "Teukolsky", unit="spin", disable=None)
        family = {spin: teukolsky.refined(orbits) for spin, orbits in progress}
        title = "Errors just short of the last stable orbit"
        tables.append(particle_tables.errors(family, title, particle_tables.ROUND_V))
    figures = dict(particle_figures.figures(family))

    if args.external:
        runs = equal_mass.simulations(args.external / "nr")
        figures["equal_mass"] = equal_mass.nr_figure(runs)
        tables.append(equal_mass.nr_table(runs))
    else:
        notice = "Skipping the numerical-relativity figure: give --external or FSPN_EXTERNAL_DATA."
        print(notice, file=sys.stderr)
    figures["kerr_spin"] = equal_mass.kerr_spin_figure()
    tables.append(equal_mass.kerr_spin_table())

    for title, header, rows in tables:
        print(title, end="\n\n")
        print_table(header, rows)
    for name, figure in figures.items():
        save(figure, args.output / f"paper_{name}.png")


if __name__ == "__main__":
    main()
