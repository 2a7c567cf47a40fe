"""The numbers by which matter moves the ending. Times are in M, and sizes are values of Lambda."""

from typing import NamedTuple


class EndingFit(NamedTuple):
    """tearing.py and stars.py show where each enters."""

    hurry: float
    hurry_spin: float
    late: float
    """How tides shorten a plunge, how spin changes that, and how much more they do at its end."""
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
    hurry=4.812,
    hurry_spin=-1.464,
    late=4.106,
    torn_size=135.1,
    torn_spin=1.179,
    barely=5.362,
    early=38.33,
    low=0.6057,
    plunge=0.071,
    torn_hurry=1.599,
    peak_omega=0.06939,
    peak_size=924.9,
    rise=0.1845,
    amplitude_power=0.7702,
    bluntness=0.01016,
    lifetime=10.88,
    mass=(0.03617, -0.08753, -0.1664),
    spin=(1.075, 0.1479, -0.8163),
)
