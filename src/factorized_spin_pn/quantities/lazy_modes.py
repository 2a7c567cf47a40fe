"""What the modes of a time series and of a spectrum share."""

from collections.abc import Iterator, Mapping

import astropy.units as u

from ..theory.series import Mode


class LazyModes(Mapping[Mode, u.Quantity]):
    """Modes that are computed when they are read, and not when they are listed or looked for."""

    _keys: list[Mode]

    def __contains__(self, key: object) -> bool:
        return key in self._keys

    def __iter__(self) -> Iterator[Mode]:
        return iter(self._keys)

    def __len__(self) -> int:
        return len(self._keys)
