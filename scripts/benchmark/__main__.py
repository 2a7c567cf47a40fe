"""Time our approximants beside their peers, and measure their memory.

The models take turns in one process, with new masses on every call, and medians are compared.
Run it on an idle machine. The output is Markdown, and docs/speed.md rounds some rows of it.
"""

import argparse
from functools import partial

from factorized_spin_pn._kernels import loops

from . import arrays, derivatives, modes, peers, scaling, searches

TABLES = {
    "templates": searches.print_templates,
    "search": searches.print_search,
    "inspirals": partial(peers.print_cases, peers.INSPIRALS),
    "neutron-stars": partial(peers.print_cases, peers.NEUTRON_STARS),
    "mergers": partial(peers.print_cases, peers.MERGERS),
    "teukolsky": peers.print_teukolsky,
    "short": partial(peers.print_cases, peers.SHORT),
    "after-fft": peers.print_after_fft,
    "modes": modes.print_modes,
    "arrays": arrays.print_arrays,
    "derivatives": derivatives.print_derivatives,
    "scaling": scaling.print_scaling,
}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__.splitlines()[0])
    sets = loops.instruction_sets()
    parser.add_argument("--tables", nargs="+", choices=TABLES, default=list(TABLES))
    parser.add_argument("--instruction-set", choices=sets, default=sets[0])
    parser.add_argument("--seconds", type=float, default=1.5, help="for one comparison")
    options = parser.parse_args()
    loops.use_instruction_set(options.instruction_set)
    print(f"Instruction set {options.instruction_set}.\n")
    for name in options.tables:
        print(f"{name}:\n")
        TABLES[name](options.seconds)
