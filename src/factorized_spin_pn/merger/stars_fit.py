"""The numbers by which matter moves the ending. `scripts/fit/endings.py` prints them."""

from typing import NamedTuple

from ..theory.series import Real


class EndingFit(NamedTuple):
    """stars.py and tearing.py say where each enters."""

    unequal: Real
    """How much larger a star acts beside a body of another mass."""
    torn_size: Real
    """The size at which a star is torn as much as not."""
    torn_spin: Real
    """How fast its logarithm falls with the spin."""
    peak_omega: Real
    peak_size: Real
    peak_spin: Real
    """The orbital frequency at a torn star's peak: its scale, the size that lowers it, and spin."""
    plunging: Real
    steepening: Real
    """What the plunge, and the tides' haste, add to the braking index of the join."""
    rise: Real
    """The part by which the frequency rises about the peak."""
    amplitude_power: Real
    """Of the frequency, as the amplitude grows."""
    bluntness: Real
    """The depth that is left at the peak."""
    lag: Real
    lifetime: Real
    """The time in which the amplitude then falls by e."""
    sharp: Real
    early_odds: Real
    early: Real
    fainter: Real
    hurry: Real
    hurry_mass: Real
    hurry_spin: Real
    louder: Real
    """The powers of the tides' haste by which a whole plunge is shorter, and its peak higher."""
    mass: tuple[Real, ...]
    spin: tuple[Real, ...]
    """What tearing does to the remnant."""


FITTED_ENDING = EndingFit(
    unequal=2.251,
    torn_size=80.6,
    torn_spin=1.046,
    peak_omega=0.08,
    peak_size=400,
    peak_spin=0.1819,
    plunging=0.05,
    steepening=1,
    rise=0.1913,
    amplitude_power=0.8276,
    bluntness=0.009239,
    lag=3.464,
    lifetime=10.71,
    sharp=1.5,
    early_odds=2,
    early=10,
    fainter=0.3,
    hurry=3,
    hurry_mass=1.5,
    hurry_spin=-1,
    louder=0,
    mass=(-0.5143, -0.2568, 0.5291),
    spin=(-0.5689, -0.1527, 1.117),
)
