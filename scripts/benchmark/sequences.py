"""One merger at 300 frequencies, without pycbc: through bilby, and mode by mode."""

from collections.abc import Callable, Iterator
from functools import partial
from importlib.util import find_spec

import astropy.units as u
import numpy as np

import factorized_spin_pn as fspn
from factorized_spin_pn.plugins.bilby import binary_black_hole

from ..tables import print_table
from . import direct
from .arrays import PEERS
from .peers import IMR
from .timing import SOURCE, median_seconds, milliseconds

POINTS = np.geomspace(20, 1024, 300)
MASSES = {"36+29 M☉": {"mass1": 36.0, "mass2": 29.0}, "12+7 M☉": {"mass1": 12.0, "mass2": 7.0}}


def through_bilby(model: Callable, mass1: float, mass2: float, **arguments: object) -> None:
    """A source model, as the multibanded likelihood calls it."""
    source = {"mass_1": mass1, "mass_2": mass2, "luminosity_distance": 1.0, "phase": 0.0}
    spins = {"a_1": SOURCE["spin1z"], "tilt_1": 0.0, "a_2": -SOURCE["spin2z"], "tilt_2": np.pi}
    band = {"frequencies": POINTS, "reference_frequency": direct.F_REF}
    model(POINTS, **source, **spins, theta_jn=SOURCE["inclination"], **band, **arguments)


def print_bilby(seconds: float) -> None:
    """It is timed only if bilby is installed."""
    if not find_spec("bilby"):
        return
    from bilby.gw.source import binary_black_hole_frequency_sequence

    ours = partial(through_bilby, binary_black_hole, waveform_approximant=IMR)
    theirs = partial(through_bilby, binary_black_hole_frequency_sequence, phi_12=0.0, phi_jl=0.0)

    def cells(masses: dict[str, float]) -> Iterator[str]:
        for modes, peer in PEERS.values():
            calls = [partial(ours, **masses, mode_array=modes)]
            calls += [partial(theirs, **masses, waveform_approximant=peer)]
            own, other = median_seconds(calls, seconds)
            yield from (milliseconds(own), f"{peer}, {milliseconds(other)}")
            yield f"**{other / own:.3g}**"

    header = ["case", "(2,2)", "peer", "ratio", "default modes", "peer", "ratio"]
    print_table(header, ([f"merger, {label}", *cells(x)] for label, x in MASSES.items()))


def print_modes(seconds: float) -> None:
    """Our times are those of the spectrum and of what is then read from it."""
    frequencies, vector = POINTS * u.Hz, direct.vector(POINTS)

    def spectrum(mass1: float, mass2: float) -> fspn.Spectrum:
        masses = {"mass1": mass1 * u.Msun, "mass2": mass2 * u.Msun}
        return fspn.spectrum(**masses, **SOURCE, frequencies=frequencies, merger=True)

    def modes(**masses: float) -> list:
        return list(spectrum(**masses).modes.values())

    def harmonics(**masses: float) -> list:
        return [(x.plus, x.cross, x.times) for x in spectrum(**masses).harmonics.values()]

    def cells(masses: dict[str, float]) -> list[str]:
        calls = spectrum, harmonics, modes, partial(direct.modes, f=vector)
        alone, *both, peer = median_seconds([partial(x, **masses) for x in calls], seconds)
        longer = [f"{milliseconds(x)} ({x / alone:.2f})" for x in both]
        return [milliseconds(alone), *longer, milliseconds(peer), f"**{peer / both[1]:.3g}**"]

    header = ["case", "spectrum", "with harmonics and times", "with seven modes"]
    header += ["IMRPhenomXHM's five", "ratio"]
    print_table(header, ([f"merger, {label}", *cells(x)] for label, x in MASSES.items()))
