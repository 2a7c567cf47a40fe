"""List the modes of a time series or a spectrum without computing them."""

from collections.abc import Iterator, Mapping

import astropy.units as u

from ..theory.factors import ELL_MAX
from ..theory.series import Mode


class LazyModes(Mapping[Mode, u.Quantity]):
    """These modes are computed when they are read, and not when they are listed or looked for."""

    _keys: list[Mode]

    def __contains__(self, key: object) -> bool:
        return key in self._keys

    def __iter__(self) -> Iterator[Mode]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)

    def _why_missing(self, key: object, is_merger: bool) -> str:
        """Return the message for a key that is not listed, which says how to get that mode."""
        if is_merger:
            from ..merger.ringdown import MODES  # an inspiral does not pay for loading it

            known = " ".join(f"{ell}{m}" for ell, m in MODES)
            advice = (
                f"A merger has only the modes {known}. Choose among them with mode_array, or make "
                "the inspiral alone with merger=False to get the others"
            )
        else:
            advice = f"Ask for any with l <= {ELL_MAX} and m != 0 with mode_array or ell_max"
        listed = ", ".join(map(str, self))
        return f"there is no mode {key!r}, only {listed}. {advice}"
