"""The numbers by which matter moves the ending. Times are in M, and sizes are values of Lambda."""

from typing import NamedTuple


class EndingFit(NamedTuple):
    """tearing.py and stars.py show where each enters."""

    hurry: float
    hurry_spin: float
    late: float
    """How tides shorten a plunge, how spin changes that, and how much more they do at its end."""
    unequal: float
    """How much larger a star acts beside a heavier body."""
    torn_size: float
    torn_spin: float
    """The size at which a star is as much torn as not, and how spin lowers it."""
    barely: float
    early: float
    low: float
    """How soon a star is barely torn, and how much earlier and lower it then peaks."""
    plunge: float
    torn_hurry: float
    """What a torn star's chirp has left, against a whole plunge."""
    peak_omega: float
    peak_size: float
    rise: float
    """Its frequency at the peak, the size that lowers it, and the part by which it then rises."""
    amplitude_power: float
    bluntness: float
    lifetime: float
    """Its amplitude as a power of its frequency, the shape of its peak, and its time to fall."""
    mass: tuple[float, ...]
    spin: tuple[float, ...]
    """What tearing does to the remnant."""


# Printed by scripts/fit/endings.py.
FITTED_ENDING = EndingFit(
    hurry=4.73,
    hurry_spin=-1.231,
    late=4.372,
    unequal=0.9113,
    torn_size=103.4,
    torn_spin=0.8757,
    barely=4.534,
    early=26.61,
    low=0.483,
    plunge=0.05329,
    torn_hurry=1.49,
    peak_omega=0.08018,
    peak_size=422.7,
    rise=0.1551,
    amplitude_power=0.753,
    bluntness=0.009654,
    lifetime=10.77,
    mass=(-0.6869, -0.1538, 0.7206),
    spin=(-1.522, -0.2372, 2.239),
)
