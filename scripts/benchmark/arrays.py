"""A thousand binaries in one call, beside a direct loop over LAL and ripple's vectorised model.

ripple is timed only if it is installed: `pip install ripplegw`.
"""

from collections.abc import Callable, Iterator
from functools import cache, partial
from importlib.util import find_spec

import astropy.units as u
import numpy as np

import factorized_spin_pn as fspn

from ..tables import print_table
from . import direct
from .timing import SOURCE, median_seconds, milliseconds

COUNT = 1000
DIRECTIONS = 100
CASES = {
    "inspiral, near 5+4 M☉, to 400 Hz": (5.0, 4.0, 400, False),
    "inspiral, near 1.5+1.3 M☉, to 1024 Hz": (1.5, 1.3, 1024, False),
    "merger, near 36+29 M☉, to 1024 Hz": (36.0, 29.0, 1024, True),
    "merger, near 12+7 M☉, to 1024 Hz": (12.0, 7.0, 1024, True),
    "merger, near 5+4 M☉, to 1024 Hz": (5.0, 4.0, 1024, True),
}
PEERS = {"(2,2)": ([(2, 2)], "IMRPhenomXAS"), "default": (None, "IMRPhenomXHM")}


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
    def rows() -> Iterator[list[str]]:
        for label, (mass1, mass2, f_final, merger) in CASES.items():
            masses = mass1 * np.random.default_rng(0).uniform(0.9, 1.1, COUNT)
            binaries = {"mass1": masses, "mass2": mass2, "points": np.geomspace(20, f_final, 300)}
            for name, (modes, peer) in PEERS.items():
                own = partial(ours, **binaries, mode_array=modes, merger=merger)
                loop = partial(direct.loop, **binaries, approximant=peer)
                calls = [own, partial(own, workers=2), loop]
                if modes and find_spec("ripplegw"):
                    calls.append(partial(ripple, **binaries))
                one, two, looped, *jax = median_seconds(calls, 3 * seconds)
                ratios = f"**{looped / one:.2f}**", f"**{one / two:.2f}**"
                times = milliseconds(one), f"{peer}, {milliseconds(looped)}"
                yield [label, name, *times, *ratios, "".join(f"{x / one:.1f}" for x in jax)]

    header = ["case", "modes", "ours", "loop", "ratio", "gain of two workers", "ratio to ripple"]
    print_table(header, rows())


def print_directions(seconds: float) -> None:
    """The same number of spectra, with the default modes, from fewer binaries."""
    uniform = np.random.default_rng(0).uniform
    shape = COUNT // DIRECTIONS, DIRECTIONS
    angles = {"inclination": np.arccos(uniform(-1, 1, shape)), "coa_phase": uniform(0, 6, shape)}

    def rows() -> Iterator[list[str]]:
        for label, (mass1, mass2, f_final, merger) in CASES.items():
            binaries = {"mass1": mass1 * uniform(0.9, 1.1, (shape[0], 1)), "mass2": mass2, **angles}
            binaries["points"] = np.geomspace(20, f_final, 300)
            loop = partial(direct.loop, **binaries, approximant="IMRPhenomXHM")
            own, looped = median_seconds([partial(ours, **binaries, merger=merger), loop], seconds)
            yield [label, milliseconds(own), milliseconds(looped), f"**{looped / own:.1f}**"]

    print_table(["case", "ours", "loop over IMRPhenomXHM", "ratio"], rows())
