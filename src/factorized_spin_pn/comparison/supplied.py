"""Let a user's own waveform, a series or a simulation, stand in for an approximant."""

import math
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TypeAlias

import numpy as np
from pycbc.types import FrequencySeries, TimeSeries

from ..files.signal_files import Series, read_signal
from ..files.simulations import Simulation
from ..inputs.matter import resolve_quadrupoles
from ..inputs.rounding import ROUNDING
from ..inputs.spellings import selected_modes
from ..inputs.units import SOLAR_MEGAPARSECS, SOLAR_SECONDS
from ..parameter_table import BODIES, MATTER
from ..plugins.pycbc_entry import APPROXIMANT
from . import conditioning
from .alignment import Reals, Spectrum
from .conditioning import CLEAN_FRACTION, Chirp, Grid, StartsLate
from .mode_content import Content, Modes
from .models import Harmonics, Model, Signal
from .source import Source

Supplied: TypeAlias = str | os.PathLike[str] | TimeSeries | FrequencySeries

_QUOTED = 2e-3  # a simulation's mass ratio and spins are quoted to three digits, and drift a little
_CIRCULAR = 0.02  # a greater eccentricity is meant, and is no remainder of imperfect initial data
_BELOW_NYQUIST = 0.8  # the part of a series' frequencies that its maker's filter has left alone


def supplied_model(name: str, waveform: Supplied) -> Model:
    """Return the model of a series or a file."""
    if isinstance(waveform, TimeSeries | FrequencySeries):
        with _named(name):
            return StoredSeries(name, given=Series.of(waveform))
    path = Path(waveform).absolute()
    if isinstance(read_signal(path), Simulation):
        return StoredSimulation(name, path=path)
    return StoredSeries(name, path=path)


@dataclass(frozen=True, kw_only=True)
class StoredSeries(Model):
    """This is one h+, whose modes cannot be told apart."""

    given: Series | None = field(default=None, repr=False)
    distance: float | None = None
    """A series without a header is taken to be at this many Mpc."""

    @property
    def series(self) -> Series:
        series = read_signal(self.path) if self.path else self.given
        assert isinstance(series, Series)
        return series

    @property
    def content(self) -> Content:
        """Without a header, the modes that are asked for are taken as the user's word."""
        if listed := self.series.header.get("mode_array"):
            return Content(selected_modes(listed, None), separable=False)
        return Content(self.asked, separable=False)

    def with_modes(self, asked: Modes | None) -> "StoredSeries":
        return super().with_modes(asked) if self.series.header else replace(self, asked=asked)

    @property
    def has_all_its_modes(self) -> bool:
        return self.modes is None

    @property
    def mode_names(self) -> str:
        return super().mode_names if self.modes else "unknown"

    @property
    def frequency_step(self) -> float | None:
        return self.series.step if self.series.is_spectrum else None

    def require_binary(self, source: Source, f_lower: float) -> None:
        if not (header := self.series.header):
            return
        given = {name: getattr(source, name) for name in (*BODIES, "inclination", *MATTER)}
        resolve_quadrupoles(given)
        stated = {name: float(header.get(name, 0)) for name in given}
        _require_agreement(self.name, stated, given, 10 * ROUNDING)
        if header["approximant"] == APPROXIMANT and "end" in header["fspn_taper"]:
            raise ValueError(f"{self.name} is tapered in its last cycles; make it without that")

    def end(self, source: Source) -> float:
        series = self.series
        if series.is_spectrum:
            return series.step * np.flatnonzero(series.values)[-1] / self.band_ratio
        nyquist = 0.5 / series.step / self.band_ratio
        return min(CLEAN_FRACTION * self._chirp().cut_off, _BELOW_NYQUIST * nyquist)

    def signal(self, source: Source, grid: Grid, end: float) -> Signal:
        series = self.series
        distance = float(series.header.get("distance", self.distance or 1))
        if series.is_spectrum:
            start = series.step * np.flatnonzero(series.values)[0]
            if start > grid.f_lower + series.step:
                raise StartsLate(self.name, start, grid.f_lower, start)
            return Signal(distance * grid.cut(series.values[:: round(grid.step / series.step)]))
        chirp, plus = self._chirp(), distance * np.trim_zeros(series.values)
        fade = chirp.fade(self.name, source, grid.f_lower, self.band_ratio)
        spectrum = _spectrum(plus, series.step, source, grid, fade.seconds, chirp, self.band_ratio)
        spectrum[grid.frequencies > chirp.cut_off * self.highest_harmonic(source) / 2] = 0
        return Signal(spectrum, fade=fade)

    def _chirp(self) -> Chirp:
        with _named(self.name):
            return Chirp(np.trim_zeros(self.series.values), self.series.step, self.band_ratio)


@dataclass(frozen=True)
class StoredSimulation(Model):
    """This is a simulation, which serves for any total mass and any observer."""

    @property
    def simulation(self) -> Simulation:
        simulation = self.path and read_signal(self.path)
        assert isinstance(simulation, Simulation)
        return simulation

    @property
    def content(self) -> Content:
        return Content(self.simulation.modes)

    def require_binary(self, source: Source, f_lower: float) -> None:
        self._in_its_order(source)

    def end(self, source: Source) -> float:
        return CLEAN_FRACTION * self._chirp(source).cut_off

    def signal(self, source: Source, grid: Grid, end: float) -> Signal:
        chirp, (times, delta_t) = self._chirp(source), self._times(source)
        fade = chirp.fade(self.name, source, grid.f_lower, self.band_ratio)
        observer = source.inclination, self._in_its_order(source).coa_phase
        scale = (source.mass1 + source.mass2) * SOLAR_MEGAPARSECS
        harmonics: Harmonics = {}
        for ell, m in self.seen_modes(source):
            plus = scale * self.simulation.plus((ell, m), times, *observer)
            part = _spectrum(plus, delta_t, source, grid, fade.seconds, chirp, m / 2)
            part[grid.frequencies > chirp.cut_off * m / 2] = 0
            harmonics[m] = harmonics.get(m, 0) + part
        return Signal.of(harmonics, fade)

    def _times(self, source: Source) -> tuple[Reals, float]:
        """Return the times of the samples in units of the total mass, and their step in seconds."""
        delta_t = conditioning.time_step(source, higher_modes=True) / 2
        total_mass = (source.mass1 + source.mass2) * SOLAR_SECONDS
        return np.arange(*self.simulation.span, delta_t / total_mass), delta_t

    def _chirp(self, source: Source) -> Chirp:
        times, delta_t = self._times(source)
        with _named(self.name):
            return Chirp(self.simulation.plus((2, 2), times, 0.0, 0.0), delta_t)

    def _in_its_order(self, source: Source) -> Source:
        """Return the binary with its bodies labelled as in the file, or refuse another binary."""
        exchanged = replace(source.exchanged, coa_phase=source.coa_phase + np.pi)
        ratio = self.simulation.mass_ratio
        nearer, other = sorted((source, exchanged), key=lambda x: abs(x.mass1 / x.mass2 - ratio))
        for order in (nearer, other):  # at equal masses, only the spins tell which it is
            with suppress(ValueError):
                return self._required(order)
        return self._required(nearer)  # which raises the more telling error

    def _required(self, source: Source) -> Source:
        """Return a binary if it is that of the file, or else raise."""
        simulation = self.simulation
        stated = {"mass1 / mass2": simulation.mass_ratio, **simulation.spins}
        given = {"mass1 / mass2": source.mass1 / source.mass2}
        given |= {name: getattr(source, name, 0.0) for name in simulation.spins}
        if simulation.eccentricity > _CIRCULAR:
            stated["eccentricity"], given["eccentricity"] = simulation.eccentricity, 0
        _require_agreement(self.name, stated, given, _QUOTED)
        for body, is_star in enumerate(simulation.stars, 1):
            if is_star != bool(tide := getattr(source, f"lambda{body}")):
                raise ValueError(
                    f"body {body} of {self.name} is a {'neutron star' if is_star else 'black hole'}"
                    f", but the given binary has lambda{body} = {tide:g}"
                )
        return source


def _spectrum(
    plus: Reals, delta_t: float, source: Source, grid: Grid, rise: float, chirp: Chirp, ratio: float
) -> Spectrum:
    faded = conditioning.faded_in(plus, delta_t, rise)
    whole = conditioning.continued(faded, delta_t, source, chirp.cut_off, ratio)
    return conditioning.transform(whole, delta_t, -len(plus) * delta_t, grid)


def _require_agreement(
    name: str, stated: Mapping[str, float], given: Mapping[str, float], tolerance: float
) -> None:
    for key, value in stated.items():
        if not math.isclose(value, given[key], rel_tol=tolerance, abs_tol=tolerance):
            raise ValueError(
                f"{name} has {key} = {value:.7g}, but the given binary has {given[key]:.7g}"
            )


@contextmanager
def _named(name: str) -> Iterator[None]:
    try:
        yield
    except ValueError as error:
        raise ValueError(f"cannot use the waveform {name}: {error}") from error
