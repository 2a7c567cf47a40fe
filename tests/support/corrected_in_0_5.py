"""The stored results of earlier versions that were wrong, as patterns of their keys."""

from fnmatch import fnmatchcase

_EVERY_MODE = "td None", "td startend", "td * last", "fd", "fd size", "sequence *", "end"


def _merger(group):
    """A merger's higher modes were corrected, and with them its end. So was its length."""
    return [f"{group}: {label}" for label in (*_EVERY_MODE, "length")]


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
