"""Describe the binary of a comparison, and estimate its Newtonian time and frequency scales."""

import math
from dataclasses import asdict, dataclass, replace

from ..errors import invalid
from ..inputs.matter import matter_in_range
from ..inputs.rounding import in_range
from ..inputs.units import SOLAR_SECONDS, require_radians
from ..parameter_table import MATTER
from ..sampling.evolution import is_face_on


@dataclass(frozen=True)
class Source:
    """This is a binary with aligned spins, in solar masses and radians."""

    mass1: float
    mass2: float
    spin1z: float = 0.0
    spin2z: float = 0.0
    inclination: float = 0.0
    coa_phase: float = 0.0
    lambda1: float = 0.0
    lambda2: float = 0.0
    dquad_mon1: float = 0.0
    dquad_mon2: float = 0.0

    def __post_init__(self) -> None:
        for name, value in asdict(self).items():
            if not math.isfinite(value):
                raise invalid(name, value, "finite")
            if name.startswith("mass") and not 1e-6 <= value <= 1e12:
                raise invalid(name, value, "from 1e-6 to 1e12 solar masses")
        require_radians("inclination", self.inclination)
        moved = {name: in_range(name, getattr(self, name), -1, 1) for name in ("spin1z", "spin2z")}
        moved.update(zip(MATTER, matter_in_range(self.matter), strict=True))
        for name, value in moved.items():  # LAL's models allow for no rounding
            object.__setattr__(self, name, value)

    @property
    def matter(self) -> dict[str, float]:
        """These are the deformabilities and quadrupoles that are set. As in LAL, zero is unset."""
        return {name: value for name in MATTER if (value := getattr(self, name))}

    @property
    def keywords(self) -> dict[str, float]:
        """These are the binary's parameters as pycbc takes them."""
        return {name: x for name, x in asdict(self).items() if x or name not in MATTER}

    @property
    def exchanged(self) -> "Source":
        """This is the binary with the labels of its bodies exchanged."""
        swap = str.maketrans("12", "21")
        return replace(self, **{name.translate(swap): x for name, x in asdict(self).items()})

    @property
    def face_on(self) -> bool:
        return is_face_on(self.inclination)

    @property
    def isco(self) -> float:
        """This is the (2,2) frequency at the Schwarzschild ISCO of the total mass."""
        return self.frequency(6**-0.5)

    def frequency(self, speed: float) -> float:
        """Return the (2,2) frequency at an orbital speed in units of c."""
        return speed**3 / (math.pi * (self.mass1 + self.mass2) * SOLAR_SECONDS)

    def time_left(self, frequency: float) -> float:
        """Return the Newtonian time from a (2,2) frequency to coalescence."""
        mass = self.mass1 + self.mass2
        speed = (frequency / self.frequency(1)) ** (1 / 3)
        return 5 / 256 * SOLAR_SECONDS * mass**3 / (self.mass1 * self.mass2) / speed**8

    def frequency_before(self, frequency: float, seconds: float) -> float:
        """Return the Newtonian (2,2) frequency some time before another."""
        return frequency * (1 + seconds / self.time_left(frequency)) ** (-3 / 8)

    def stationary_time(self, frequency: float) -> float:
        """Return 1 / sqrt(df/dt), the time in which the signal builds up its spectrum there."""
        return math.sqrt(8 / 3 * self.time_left(frequency) / frequency)
