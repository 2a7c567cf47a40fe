"""The default model: the post-Newtonian terms known in 2023, and a few fitted to SEOBNRv5HM."""

from dataclasses import replace
from functools import partial

from ..theory.bodies import Bodies
from ..theory.hamiltonian import Hamiltonian, later_orders
from ..theory.modes import Radiation
from .calibrated_fit import FITTED, Calibration
from .record import Model, velocity_cutoff
from .stars import with_matter
from .stars_fit import FITTED_TIDES


def black_holes(fit: Calibration) -> Model:
    """The BBH model with these fitted numbers."""

    def hamiltonian(bodies: Bodies) -> Hamiltonian:
        return later_orders(bodies, fit.a6(bodies), fit.d_so(bodies), fit.d_ss(bodies))

    cutoff = partial(velocity_cutoff, 0.47)
    return Model(hamiltonian, partial(Radiation, later=True), cutoff, fit.lag)


_BLACK_HOLES = black_holes(FITTED)
CALIBRATED = replace(_BLACK_HOLES, with_matter=with_matter(_BLACK_HOLES, FITTED_TIDES))
