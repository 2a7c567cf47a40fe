"""The table of models, and the variant of one that a user chooses."""

from collections.abc import Sequence
from dataclasses import fields, replace
from functools import partial
from typing import NamedTuple

from ..theory.bodies import Bodies
from ..theory.hamiltonian import paper_orders
from ..theory.modes import Radiation
from ..theory.series import Real
from .calibrated import CALIBRATED
from .record import Model, velocity_cutoff
from .teukolsky import TEUKOLSKY
from .teukolsky_fit import GREATEST_SPIN

MODELS = {
    "calibrated": CALIBRATED,
    "pan2011": Model(paper_orders, Radiation, partial(velocity_cutoff, 0.53)),
    "teukolsky": TEUKOLSKY,
}
GREATEST_SPINS = {"teukolsky": GREATEST_SPIN}
"""The largest magnitude of the primary's spin, for the models that stop short of 1."""


class Variant(NamedTuple):
    """A model and its options, by name."""

    name: str = "calibrated"
    resummation: str = "rho_f"
    kerr_spin: str = "qS"
    matter: bool = False
    deviations: tuple[str, ...] = ()
    """Those from general relativity that it reads. Without any, its programs have none of them."""

    @property
    def paired_count(self) -> int:
        """How many fields of `Bodies` it reads. The others stay zero, and cost nothing."""
        return len(fields(Bodies)) if self.matter else 4

    @property
    def field_count(self) -> int:
        """How many numbers describe a binary to its programs."""
        return self.paired_count + len(self.deviations)

    def unpack(self, inputs: Sequence[Real]) -> tuple[Bodies, dict[str, Real]]:
        """The bodies and the deviations, from the first inputs of a program."""
        deviations = zip(self.deviations, inputs[self.paired_count :], strict=False)
        return Bodies(*inputs[: self.paired_count]), dict(deviations)

    @property
    def model(self) -> Model:
        """The model that these names select."""
        model = MODELS[self.name].with_matter if self.matter else MODELS[self.name]
        if model is None:
            raise ValueError(f"the model {self.name!r} has no terms for matter")
        return replace(model, resummation=self.resummation, kerr_spin=self.kerr_spin)
