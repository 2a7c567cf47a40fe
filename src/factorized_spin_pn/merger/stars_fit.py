"""The numbers by which matter moves the ending. Times are in M, and sizes are values of Lambda."""

from typing import NamedTuple


class EndingFit(NamedTuple):
    """tearing.py and stars.py show where each enters."""

    hurry: float
    hurry_mass: float
    hurry_spin: float
    """How tides shorten a plunge, and how that changes with the mass ratio and the spin."""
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
    hurry=4.062,
    hurry_mass=0.5,
    hurry_spin=-1.275,
    unequal=6.04,
    torn_size=117.1,
    torn_spin=0.7397,
    barely=3.582,
    early=19.56,
    low=0.3754,
    plunge=0.03691,
    torn_hurry=1.728,
    peak_omega=0.1071,
    peak_size=107,
    rise=0.2003,
    amplitude_power=0.7695,
    bluntness=0.007831,
    lifetime=10.31,
    mass=(-0.5376, -0.1869, 0.7431),
    spin=(0.147, -0.1809, 0.2843),
)
