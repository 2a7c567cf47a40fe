"""How each parameter moves a binary. Every number may be an array, with one for each binary."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np

from ..parameter_table import DEFORMABILITIES, PARAMETERS, QUADRUPOLES
from ..theory.series import Real
from ..theory.universal import resolved_quadrupole
from .binary import Binary

# Each pair is for body 1 and body 2, so a name's index is that of its body.
_COMPONENT_MASSES = ("mass1", "mass2")
_SPINS = ("spin1z", "spin2z")
_DEFORMABILITIES, _QUADRUPOLES = tuple(DEFORMABILITIES), tuple(QUADRUPOLES)

MASSES = (*_COMPONENT_MASSES, "chirp_mass", "mass_ratio")

_GREATEST_LAMBDA_SCALE = 1e5  # a tenth of the greatest Lambda


class Path(NamedTuple):
    """A line of binaries, along which one parameter changes."""

    at: Callable[[Real], Binary]
    """The binary whose parameter has changed by so much."""
    scale: Real
    """The change over which its effect stays roughly linear."""
    phase_share: Real
    """Roughly, the fraction of the point-particle phase that it acts on."""
    below: Real = inf
    above: Real = inf
    """How far it may fall and rise."""
    only_scales: bool = False
    """Whether it changes nothing but the total mass."""

    def short_of(self, change: Real) -> Path:
        """The part of the path that lies on this side of a change."""
        below, above = (np.where(x > 0, x, inf) for x in (-change, change))
        return self._replace(
            below=np.minimum(self.below, below), above=np.minimum(self.above, above)
        )


def path_of(name: str, binary: Binary, universal: np.ndarray) -> Path:
    """For one of `MASSES`, or any other of the binary's `parameters` that has a scale.

    ``universal`` says for each body whether its quadrupole follows from its tidal deformability.
    """
    if name in MASSES:
        value = _mass_parameters(binary)[name]
        at = partial(_with_mass, binary, name, value)
        return Path(at, scale=value, phase_share=1, only_scales=name == "chirp_mass")
    value, (_, limits, _, scale) = binary.parameters[name], PARAMETERS[name]
    low, high = limits.physical or limits[:2]
    path = Path(partial(_moved, binary, {name: 1}), scale, 0, value - low, high - value)
    if name in _SPINS:
        return path._replace(phase_share=binary.bodies[_SPINS.index(name)])
    if name in _QUADRUPOLES:
        return path._replace(scale=scale + value)
    if name in _DEFORMABILITIES:
        body = _DEFORMABILITIES.index(name)
        slopes = {name: 1, _QUADRUPOLES[body]: _quadrupole_slope(value) * universal[body]}
        # Rounding would hide a light body's tide, unless its scale were greater.
        at_zero = np.minimum(path.scale / binary.bodies[body] ** 2, _GREATEST_LAMBDA_SCALE)
        return path._replace(at=partial(_moved, binary, slopes), scale=at_zero + value)
    return path


def chain_rule(binary: Binary, name: str) -> tuple[Real, Real]:
    """The derivatives of the chirp mass and of the mass ratio by one of `MASSES`."""
    if name not in _COMPONENT_MASSES:
        return (1, 0) if name == "chirp_mass" else (0, 1)
    values, body = _mass_parameters(binary), _COMPONENT_MASSES.index(name)
    by_logarithm = (3 - binary.bodies[body]) / 5, 1 if name == "mass2" else -1
    return (
        by_logarithm[0] * values["chirp_mass"] / values[name],
        by_logarithm[1] * values["mass_ratio"] / values[name],
    )


def _mass_parameters(binary: Binary) -> dict[str, Real]:
    mass1, mass2 = binary.mass1, binary.mass2
    chirp_mass = (mass1 * mass2) ** (3 / 5) / (mass1 + mass2) ** (1 / 5)
    return dict(zip(MASSES, (mass1, mass2, chirp_mass, mass2 / mass1), strict=True))


def _with_mass(binary: Binary, name: str, value: Real, change: Real) -> Binary:
    factor = 1 + change / value
    if name == "mass_ratio":  # the chirp mass stays exactly, since any drift of it would dominate
        one = (1 + binary.bodies[1] * change / value) ** (1 / 5) / factor ** (3 / 5)
        two = one * factor
    else:
        one, two = 1 if name == "mass2" else factor, 1 if name == "mass1" else factor
    mass1, mass2 = binary.mass1 * one, binary.mass2 * two
    total = (mass1 + mass2) / (binary.mass1 + binary.mass2)
    seconds, strain_scale = binary.seconds * total, binary.strain_scale * one * two / total
    return binary._replace(mass1=mass1, mass2=mass2, seconds=seconds, strain_scale=strain_scale)


def _moved(binary: Binary, slopes: dict[str, Real], change: Real) -> Binary:
    values = binary.parameters
    return binary.with_values({name: values[name] + x * change for name, x in slopes.items()})


def _quadrupole_slope(tide: Real) -> Real:
    """A path follows this tangent, since the universal relation has a joint at Lambda = 1."""
    step = 1e-6 * (1 + tide)
    return (resolved_quadrupole(tide + step) - resolved_quadrupole(tide - step)) / (2 * step)
