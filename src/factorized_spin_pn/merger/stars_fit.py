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
    unequal=5.326,
    torn_size=110.7,
    torn_spin=0.6207,
    peak_omega=0.104,
    peak_size=120.3,
    peak_spin=0.00576,
    plunging=0.04565,
    steepening=2.045,
    rise=0.2507,
    amplitude_power=0.8281,
    bluntness=0.008628,
    lag=1.955,
    lifetime=10.56,
    sharp=2.502,
    early_odds=3.607,
    early=20.97,
    fainter=0.3171,
    hurry=4.149,
    hurry_mass=0.4734,
    hurry_spin=-1.494,
    louder=0.06279,
    mass=(-0.5064, -0.1893, 0.6727),
    spin=(-0.05004, -0.1301, 0.5835),
)
