"""Our own mergers of many binaries, with the tables that a fit tries."""

from dataclasses import dataclass, replace

from factorized_spin_pn.merger.model import Join, Merger, bbh_merger, join_omega
from factorized_spin_pn.merger.tables import Tables
from factorized_spin_pn.models.variants import MODELS
from factorized_spin_pn.theory.bodies import Bodies

from .inspiral import Inspiral


@dataclass(frozen=True)
class Ours:
    """A column of binaries in one of our models."""

    bodies: Bodies
    join: Join
    tables: Tables

    @classmethod
    def of(cls, model: str, bodies: Bodies, tables: Tables) -> "Ours":
        return cls(bodies, Inspiral(MODELS[model], bodies).join(join_omega(bodies, tables)), tables)

    def merger(self, **changes: object) -> Merger:
        """With some of the tables replaced."""
        return bbh_merger(self.bodies, self.join, replace(self.tables, **changes))
