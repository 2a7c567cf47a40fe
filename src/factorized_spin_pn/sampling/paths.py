"""How each parameter moves a binary. Every number may be an array, with one for each binary."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from math import inf
from typing import NamedTuple

import numpy as np

from ..theory.series import Real
from ..theory.universal import resolved_quadrupole
from .binary import Binary

MASSES = ("mass1", "mass2", "chirp_mass", "mass_ratio")


class Path(NamedTuple):
    """A line of binaries, along which one parameter changes."""

    at: Callable[[Real], Binary]
    """The binary whose parameter has changed by so much."""
    scale: Real
    """The change over which its effect stays roughly linear."""
    share: Real
    """Roughly, the part of the point masses' phase that it acts on."""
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


def path_of(name: str, binary: Binary, follows: np.ndarray) -> Path:
    """For one of `MASSES`, an angle, a spin, or else a number of a binary that has matter.

    ``follows`` says for each body whether its quadrupole follows from its deformability.
    """
    body = int("2" in name)
    if name in MASSES:
        value = _mass_parameters(binary)[name]
        return Path(
            partial(_with_mass, binary, name, value), value, 1, only_scales=name == "chirp_mass"
        )
    if name in ("inclination", "coa_phase"):
        return Path(partial(_with_field, binary, name), 1, 0)
    if name.startswith("spin"):
        spin, at = getattr(binary, name), partial(_with_field, binary, name)
        return Path(at, 1, binary.bodies[body], 1 + spin, 1 - spin)
    tide, dquad_mon = binary.matter[body::2]
    if name.startswith("dquad_mon"):
        return Path(partial(_with_matter, binary, body, 0, 1), 10 + dquad_mon, 0)
    slope = _quadrupole_slope(tide) * follows[body]
    faint = np.minimum(5 / binary.bodies[body] ** 2, 1e5)  # a light body's tide must grow far
    return Path(partial(_with_matter, binary, body, 1, slope), faint + tide, 0, tide)


def chain_rule(binary: Binary, name: str) -> tuple[Real, Real]:
    """The derivatives of the chirp mass and of the mass ratio by one of the two masses."""
    values, body = _mass_parameters(binary), int("2" in name)
    by_logarithm = (3 - binary.bodies[body]) / 5, 1 if body else -1
    return (
        by_logarithm[0] * values["chirp_mass"] / values[name],
        by_logarithm[1] * values["mass_ratio"] / values[name],
    )


def _mass_parameters(binary: Binary) -> dict[str, Real]:
    mass1, mass2 = binary.mass1, binary.mass2
    chirp_mass = (mass1 * mass2) ** 0.6 / (mass1 + mass2) ** 0.2
    return dict(zip(MASSES, (mass1, mass2, chirp_mass, mass2 / mass1), strict=True))


def _with_mass(binary: Binary, name: str, value: Real, change: Real) -> Binary:
    factor = 1 + change / value
    if name == "mass_ratio":  # not along a tangent: any drift of the chirp mass would dominate
        one = (1 + binary.bodies[1] * change / value) ** 0.2 / factor**0.6
        two = one * factor
    else:
        one, two = 1 if name == "mass2" else factor, 1 if name == "mass1" else factor
    mass1, mass2 = binary.mass1 * one, binary.mass2 * two
    total = (mass1 + mass2) / (binary.mass1 + binary.mass2)
    seconds, strain_scale = binary.seconds * total, binary.strain_scale * one * two / total
    return binary._replace(mass1=mass1, mass2=mass2, seconds=seconds, strain_scale=strain_scale)


def _with_field(binary: Binary, name: str, change: Real) -> Binary:
    return binary._replace(**{name: getattr(binary, name) + change})


def _with_matter(binary: Binary, body: int, tide: Real, dquad_mon: Real, change: Real) -> Binary:
    matter = list(binary.matter)
    matter[body] = matter[body] + tide * change
    matter[2 + body] = matter[2 + body] + dquad_mon * change
    return binary._replace(matter=tuple(matter))


def _quadrupole_slope(tide: Real) -> Real:
    """A path follows this tangent, since the quadrupole's own curve is pieced together."""
    step = 1e-6 * (1 + tide)
    return (resolved_quadrupole(tide + step) - resolved_quadrupole(tide - step)) / (2 * step)
