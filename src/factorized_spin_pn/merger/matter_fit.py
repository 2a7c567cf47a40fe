"""The fitted numbers of a merger with matter. docs/neutron_stars.md gives their equations."""

from typing import NamedTuple


class EndingFit(NamedTuple):
    """Each number's docstring starts with its symbol in the manual."""

    disruption: float
    """c_1: the cutoff time of an NSBH, in units of the published disruption time."""
    isco: float
    """c_2: what is taken from it, in units of 1 / Omega at the remnant's last stable orbit."""
    merger: float
    """c_3: the cutoff time of a BNS, in units of 1 / Omega at its published merger."""
    merger_power: float
    """c_4: how quickly that cutoff goes away as the stars become black holes."""
    steepness: float
    """c_5: the window's steepness in a plunge."""
    steepness_per_radian: float
    """c_6: how much steeper it is in a slower chirp."""
    resonance: float
    """c_7: the most that dynamical tides add to dOmega/dt."""
    tide: float
    """c_8: how much the growing tide speeds up the plunge."""
    tide_with_spin: float
    """c_9: how spin changes that."""
    plunge: float
    """c_10: how nearly the late plunge keeps the pace of a BBH's."""
    plunge_power: float
    """c_11: how early it starts to do so."""
    stall: float
    """c_12: how much more slowly the frequency of a BNS rises after its merger."""
    final_mass: tuple[float, ...]
    """m_0 and m_1: the mass that a disrupted star's disc and waves take away."""
    final_spin: tuple[float, ...]
    """s_0 and s_1: what disruption does to the final spin."""


# Printed by scripts/fit/endings.py.
FITTED_ENDING = EndingFit(
    disruption=1.943,
    isco=0.1394,
    merger=1.068,
    merger_power=6.316,
    steepness=3.9,
    steepness_per_radian=0.927,
    resonance=0.1484,
    tide=2.682,
    tide_with_spin=-2.055,
    plunge=0.639,
    plunge_power=3.507,
    stall=1.593,
    final_mass=(0.2374, 0.8282),
    final_spin=(0.3695, 0.126),
)
