"""The default model: later terms, and a few that are fitted to SEOBNRv5HM."""

from dataclasses import replace
from functools import partial

from .bodies import Bodies
from .calibration import FITTED, Calibration
from .hamiltonian import Hamiltonian, later_orders
from .model import Model, speed_limit
from .modes import Radiation
from .neutron_stars import with_matter
from .tidal_calibration import FITTED_TIDES


def black_holes(fit: Calibration) -> Model:
    """The model with these fitted numbers."""

    def hamiltonian(bodies: Bodies) -> Hamiltonian:
        return later_orders(bodies, fit.a6(bodies), fit.d_so(bodies), fit.d_ss(bodies))

    return Model(hamiltonian, partial(Radiation, later=True), partial(speed_limit, 0.47), fit.lag)


_BLACK_HOLES = black_holes(FITTED)
CALIBRATED = replace(_BLACK_HOLES, with_matter=with_matter(_BLACK_HOLES, FITTED_TIDES))
