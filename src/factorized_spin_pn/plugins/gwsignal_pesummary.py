"""Answer the private calls that PESummary makes, which otherwise only pyseobnr's models have."""

from dataclasses import dataclass
from typing import Any

import lal


@dataclass(frozen=True)
class Polarizations:
    """This answers one request to a generator with LAL's series."""

    generator: Any
    parameters: dict[str, Any]

    def generate_td_polarizations(self) -> tuple[Any, ...]:
        pair = self.generator.generate_td_waveform(**self.parameters)
        return tuple(_copy(lal.CreateREAL8TimeSeries, x, x.t0.value) for x in pair)

    def generate_fd_polarizations(self) -> tuple[Any, ...]:
        pair = self.generator.generate_fd_waveform(**self.parameters)
        return tuple(_copy(lal.CreateCOMPLEX16FrequencySeries, x, 0.0) for x in pair)


def _copy(create: Any, series: Any, epoch: float) -> Any:
    copy = create(series.name, epoch, 0.0, series.dx.value, lal.DimensionlessUnit, len(series))
    copy.data.data = series.value
    return copy
