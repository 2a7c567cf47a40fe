"""The orbital frequency of a merger with matter, as a function of a BBH's.

It is described under "The plunge" in docs/neutron_stars.md.
"""

from typing import NamedTuple

from ..theory.series import Real


class Stretch(NamedTuple):
    """Omega = offset + factor Omega_B, which runs from our join to our ringdown."""

    offset: Real
    factor: Real

    @classmethod
    def between(cls, bbh: tuple[Real, Real], ours: tuple[Real, Real]) -> "Stretch":
        """Each pair holds the frequencies at the join and in the ringdown."""
        factor = (ours[1] - ours[0]) / (bbh[1] - bbh[0])
        return cls(ours[0] - factor * bbh[0], factor)

    def __call__(self, bbh_omega: Real) -> Real:
        return self.offset + self.factor * bbh_omega

    def ratio(self, omega: Real) -> Real:
        """Omega / Omega_B."""
        return self.factor * omega / (omega - self.offset)

    def log_slope(self, omega: Real) -> Real:
        """d log `ratio` / d log Omega."""
        return self.offset / (self.offset - omega)
