"""What version 0.5 corrected or added. Run under that version, this file stores what it gave:

PYTHONPATH=tests python -m support.released_0_5 tests/data/released_0.5.npz
"""

import sys
from fnmatch import fnmatchcase

import numpy as np

from . import released_0_2, released_0_3, released_0_4_matter, released_0_4_teukolsky
from .released_0_2 import IMR, PN, through_pycbc

EARLIER = {
    "0.2": released_0_2,
    "0.3": released_0_3,
    "0.4_teukolsky": released_0_4_teukolsky,
    "0.4_matter": released_0_4_matter,
}
_EVERY_MODE = "td None", "td startend", "td * last", "fd", "fd size", "sequence *", "end"


def _merger(group):
    """A merger's higher modes were corrected, and with them its end. So was its length."""
    return [f"{group}: {label}" for label in (*_EVERY_MODE, "length")]


# The stored results of earlier versions that were wrong, as patterns of their keys.
CORRECTED = {
    "0.2": [
        *_merger("merger*"),
        *("astropy: plus", "astropy: cross", "astropy: modes", "arrays: mergers", "bilby: merger"),
        *(f"gwsignal: FactorizedSpinIMR *{label}" for label in ("td", "fd", "modes")),
    ],
    "0.3": [
        *_merger("merger*"),
        "BNS, subsolar: *",
        *(f"derivatives, {name}: *" for name in ("merger", "array")),
        *(
            f"parts, {name}: {label}"
            for name in ("merger", "array")
            for label in ("mode [345] *", "mode 2 *1", "harmonic *", "times [1345]")
        ),
        *("gwsignal_modes: FactorizedSpinIMR (3, 3)", "gwsignal_modes: FactorizedSpinIMR (2, -1)"),
    ],
    # All of this model's merger, and the tails of an EMRI's harmonics.
    "0.4_teukolsky": ["merger*", "EMRI*: mode *", "EMRI*: harmonic *"],
    # The end of light stars and fast spins, and every spectrum above the ringdown.
    "0.4_matter": [*_merger("*"), "BNS, subsolar: *", "quadrupole: *", "parts: *"],
}


def is_corrected(version, key):
    return any(fnmatchcase(key, pattern) for pattern in CORRECTED.get(version, ()))


def groups():
    """Lazy groups of (label, value), by name."""
    bbh = {"mass1": 36, "mass2": 12, "spin1z": 0.4}
    nsbh = {"mass1": 42, "mass2": 1.4, "spin1z": 0.9, "lambda2": 400, "fspn_model": "teukolsky"}
    inspiral = {"dchi_minus2": 1e-4, "dchi3": 0.1, "dchi6l": -0.3}
    ringdown = {"domega220": 0.1, "dtau220": -0.2, "domega330": -0.1, "dtau440": 0.3}
    requests = {
        "deviated inspiral": PN | bbh | inspiral,
        "deviated merger": IMR | bbh | inspiral | ringdown,
        "teukolsky with matter": IMR | nsbh,
    }
    return {name: through_pycbc(request, 20, 8192) for name, request in requests.items()}


def _by_key(module_groups):
    return {f"{name}: {label}": x for name, group in module_groups.items() for label, x in group}


if __name__ == "__main__":
    values = _by_key(groups())
    for version, module in EARLIER.items():
        found = _by_key(module.groups())
        values |= {f"{version}, {key}": found[key] for key in found if is_corrected(version, key)}
    np.savez_compressed(sys.argv[1], **values)
