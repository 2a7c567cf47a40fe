"""Do the command's comparisons in the sandbox, and reduce each to what its output keeps."""

import hashlib
from dataclasses import dataclass, replace
from typing import NamedTuple

import astropy.units as u

from ..files.results import Outcome, Run
from ..inputs.spellings import selected_modes
from ..plugins.pycbc_entry import IMR
from ..theory.series import Mode
from .alignment import Spectrum
from .mode_content import known_content
from .models import Model
from .result import Comparison
from .sandbox import sandbox
from .source import Source
from .study import Study

_ALWAYS = ("different_modes", "distinguishable_snr")


class Drawable(NamedTuple):
    """This is a comparison, with both signals for each m if they could be split."""

    comparison: Comparison
    harmonics: dict[int, tuple[Spectrum, Spectrum]]


@dataclass(frozen=True)
class Job:
    """This is a study, with what else the command was asked."""

    study: Study
    timeout: float
    by_mode: bool = False

    def run(self, has_distances: bool = False) -> Run:
        """Return what a file of results records of the job. A table may have its own distances."""
        study, band = self.study, self.study.band
        modes = study.modes
        if isinstance(modes, tuple):
            modes = "+".join(f"{ell}{m}" for ell, m in modes)
        later = {
            "merger": band.merger and study.first.name != IMR,  # which implies it
            "distance": study.distance,
            "by_mode": self.by_mode,
            "fit": "+".join(study.fit),
            "waveforms": "+".join(filter(None, map(_checksum, study.peers))),
        }
        asked = {"f_lower": band.f_lower, "f_upper": band.f_upper, "modes": modes}
        asked |= {name: value for name, value in later.items() if value}

        columns = list(_ALWAYS)
        if study.distance or has_distances:
            columns += ["snr", "snr_distance"]
        if self.by_mode:
            columns += map(mode_column, self._possible_modes())
        if study.fit:
            columns += ["fitting_factor", "converged", *map(bias_column, study.fit)]
        peers = tuple(peer.name for peer in study.peers)
        return Run(study.first.name, peers, study.options, band.noise, asked, tuple(columns))

    def attempt(
        self, source: Source, peer: Model, draw: bool = False
    ) -> tuple[Outcome, Drawable | None]:
        """Return one comparison, or the reason that it failed, even if a model crashed or hung."""
        models = f"{self.study.first.name} or {peer.name}"
        try:
            return sandbox.call(self.timeout, self._compare, source, peer, draw)
        except ValueError as error:
            reason = str(error)
        except ChildProcessError as error:
            reason = f"{models} crashed: {error}"
        except TimeoutError:
            reason = f"{models} timed out after {self.timeout:g} s; see --timeout"
        return Outcome(reason=reason), None

    def at(self, distance: float | None) -> "Job":
        """Return the job for a row that has its own distance, in Mpc."""
        return replace(self, study=replace(self.study, distance=distance))

    def _compare(self, source: Source, peer: Model, draw: bool) -> tuple[Outcome, Drawable | None]:
        measurement = self.study.measure(source, peer)
        result = self.study.report(measurement)
        more = {name: getattr(result, name) for name in (*_ALWAYS, "snr", "fitting_factor")}
        more |= {"snr_distance": self.study.distance, "converged": result.converged}
        more |= {bias_column(name): _plain(bias) for name, bias in result.bias.items()}
        if self.by_mode:
            more |= {mode_column(mode): mismatch for mode, mismatch in result.by_mode.items()}
        dephasing, f_lower, f_upper = map(
            _plain, (result.dephasing, result.f_lower, result.f_upper)
        )
        more = {column: value for column, value in more.items() if value is not None}
        modes = result.modes, result.against_modes
        outcome = Outcome(result.mismatch, dephasing, f_lower, f_upper, *modes, more=more)
        return outcome, Drawable(result, measurement.harmonics()) if draw else None

    def _possible_modes(self) -> tuple[Mode, ...]:
        """Return the modes of `by_mode` without running a model."""
        if isinstance(self.study.modes, tuple):
            return self.study.modes
        content = known_content(self.study.first.name)
        return (content and content.default) or selected_modes(None, None)


def mode_column(mode: Mode) -> str:
    return "mismatch_{}{}".format(*mode)


def bias_column(name: str) -> str:
    return f"bias_{name}"


def _plain(number: float | u.Quantity) -> float:
    return float(u.Quantity(number).value)


def _checksum(peer: Model) -> str:
    if peer.path is None:
        return ""
    with peer.path.open("rb") as file:
        return hashlib.file_digest(file, "sha256").hexdigest()[:10]
