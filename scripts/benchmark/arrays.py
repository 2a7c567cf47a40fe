"""A thousand binaries in one call, beside a direct loop over LAL and ripple's vectorised model.

ripple is timed only if it is installed: `pip install ripplegw`.
"""

from collections.abc import Callable
from functools import cache, partial
from importlib.util import find_spec

import astropy.units as u
import numpy as np

import factorized_spin_pn as fspn

from ..tables import print_table
from . import direct
from .timing import SOURCE, median_seconds, milliseconds, ratio

COUNT = 1000
DIRECTIONS = 100
CASES = {
    "inspiral, 5+4 M☉, to 400 Hz": (5.0, 4.0, 400, False),
    "merger, 36+29 M☉": (36.0, 29.0, 1024, True),
    "merger, 12+7 M☉": (12.0, 7.0, 1024, True),
    "merger, 5+4 M☉": (5.0, 4.0, 1024, True),
}


def ours(mass1: np.ndarray, mass2: float, points: np.ndarray, **options: object) -> tuple:
    masses = {"mass1": mass1 * u.Msun, "mass2": mass2 * u.Msun}
    result = fspn.spectrum(**masses, **SOURCE | options, frequencies=points * u.Hz)
    return result.plus, result.cross


def ripple(mass1: np.ndarray, mass2: float, points: np.ndarray) -> None:
    total = mass1 + mass2
    chirp_mass, nu = (mass1 * mass2) ** 0.6 / total**0.2, mass1 * mass2 / total**2
    others = SOURCE["spin1z"], SOURCE["spin2z"], 1.0, 0.0, 0.0, SOURCE["inclination"]
    binaries = np.column_stack(np.broadcast_arrays(chirp_mass, nu, *others))
    for polarization in _compiled_ripple()(points, binaries, 20.0):
        polarization.block_until_ready()


@cache
def _compiled_ripple() -> Callable:
    """In double precision. It is compiled on the first call, which the median leaves out."""
    import jax

    jax.config.update("jax_enable_x64", True)
    from ripplegw.waveforms.cbc.IMRPhenomX.IMRPhenomXAS import gen_IMRPhenomXAS_hphc

    return jax.jit(jax.vmap(gen_IMRPhenomXAS_hphc, (None, 0, None)))


def print_arrays(seconds: float) -> None:
    uniform = np.random.default_rng(0).uniform
    shape = COUNT // DIRECTIONS, DIRECTIONS
    angles = {"inclination": np.arccos(uniform(-1, 1, shape)), "coa_phase": uniform(0, 6, shape)}

    def cells(mass1: float, mass2: float, f_final: float, merger: bool) -> list[str]:
        many = {"mass1": mass1 * uniform(0.9, 1.1, COUNT), "mass2": mass2}
        many["points"] = np.geomspace(20, f_final, 300)
        few = many | angles | {"mass1": many["mass1"][: shape[0], None]}
        own, loop = partial(ours, merger=merger), partial(direct.loop, approximant="IMRPhenomXHM")
        dominant = [partial(own, mode_array=[(2, 2)]), partial(loop, approximant="IMRPhenomXAS")]
        dominant += [ripple] if find_spec("ripplegw") else []
        default = [own, loop, partial(own, workers=2)]
        times = [
            median_seconds([partial(call, **binaries) for call in calls], 3 * seconds)
            for calls, binaries in [(dominant, many), (default, many), ([own, loop], few)]
        ]
        return [
            *(f"{milliseconds(one)}, {ratio(looped, one)}" for one, looped, *_ in times),
            f"{times[1][0] / times[1][2]:.2f}",
            "".join(f"{jax / times[0][0]:.1f}" for jax in times[0][2:]),
        ]

    header = ["case", "(2,2)", "default", f"{DIRECTIONS} directions", "two workers", "ripple"]
    print_table(header, ([label, *cells(*case)] for label, case in CASES.items()))
