"""The numbers of the paper's Sec. III, beside those that it quotes."""

from collections.abc import Iterator, Sequence
from functools import partial

import numpy as np

from factorized_spin_pn import kerr
from factorized_spin_pn.theory.series import Mode

from .output import Table, name, percent
from .teukolsky import SPINS, Family, Orbits, along

# What Secs. III B and V quote at the last stable orbit for each of SPINS: rho^f (Taylor).
QUOTED: dict[Mode | None, tuple[str, str, str]] = {
    (2, 2): ("16% (33%)", "0.18% (0.32%)", "0.20% (0.85%)"),
    (2, 1): ("2.4% (420%)", "0.2% (0.58%)", "0.0036% (0.15%)"),
    (3, 3): ("7.5% (200%)", "0.027% (0.55%)", "0.13% (0.2%)"),
    (4, 4): ("16% (750%)", "1.7% (28%)", "0.6% (5.8%)"),
    None: ("13% (63%)", "0.70% (3.3%)", "0.48% (2.9%)"),
}
ROUND_V = (0.64, 0.40, 0.33)
"""For each of SPINS, a v just short of the last stable orbit."""


def tables(family: Family) -> Iterator[Table]:
    """The tables that the stored Teukolsky values are enough for."""
    yield hierarchy(family)
    yield rho_errors(family)
    yield errors(family, "Errors at the last stable orbit", [family[spin].v[-1] for spin in SPINS])
    yield bounds(family)
    yield flux_errors(family)


def hierarchy(family: Family) -> Table:
    def cells(orbits: Orbits) -> Iterator[str]:
        for ell, m in orbits.ranking()[1:10]:
            strain = (orbits.strain(ell, m) / orbits.strain(2, 2))[-1]
            power = (m / 2 * strain) ** 2
            yield f"{name((ell, m))} {percent(strain, '', 2)}, {percent(power, '', 2)}"

    return Table(
        "Strain and power over those of (2,2), at the last stable orbit",
        [f"q = {spin:g}" for spin in SPINS],
        zip(*(cells(family[spin]) for spin in SPINS), strict=True),
    )


def rho_errors(family: Family) -> Table:
    def row(mode: Mode, half: int, spin: float) -> list[str]:
        v, exact = family[spin].v[-1], family[spin].rho(*mode)[-1]
        forms = (("rho", None), ("pade", (half, half)), ("rho_f", None))
        values = (kerr.rho(*mode, v, spin, form, orders=orders) for form, orders in forms)
        return [name(mode), f"{spin:g}", f"{exact:.4f}", *(percent(x / exact - 1) for x in values)]

    return Table(
        "rho and its errors at the last stable orbit",
        ["mode", "q", "numerical", "series", "diagonal Padé", "`rho_f`"],
        (row(mode, half, spin) for mode, half in (((2, 2), 5), ((3, 3), 4)) for spin in SPINS),
    )


def errors(family: Family, title: str, at: Sequence[float]) -> Table:
    """The errors of rho^f and of the Taylor series, at one v for each of SPINS."""

    def rows() -> Iterator[list[str]]:
        for mode, quoted in QUOTED.items():
            best, taylor = (_errors(family, mode, form) for form in ("rho_f", "taylor"))
            for spin, v, theirs in zip(SPINS, at, quoted, strict=True):
                here = family[spin].v.tolist().index(v)
                ours = f"{percent(best[spin][here])} ({percent(taylor[spin][here])})"
                yield [name(mode) if mode else "flux", f"{spin:g}", f"{v:.4f}", ours, theirs]

    return Table(title, ["quantity", "q", "v", "`rho_f` (Taylor)", "the paper"], rows())


def bounds(family: Family) -> Table:
    claims: list[tuple[Mode | None, str, float, str]] = [
        *((mode, "rho", 0.4, "0.6%") for mode in ((2, 2), (2, 1), (3, 2))),
        *((mode, "rho", 0.4, "1.8%") for mode in ((3, 3), (4, 4))),
        *((None, form, 0.3, "0.3%") for form in ("f", "rho", "rho_f")),
        (None, "taylor", 0.3, "1%"),
    ]

    def row(mode: Mode | None, form: str, limit: float, bound: str) -> list[str]:
        each = _errors(family, mode, form).items()
        worst = max(abs(error[family[spin].v <= limit]).max() for spin, error in each)
        return [name(mode) if mode else "flux", f"`{form}`", f"{limit}", percent(worst, ""), bound]

    return Table(
        "Largest errors over nine spins",
        ["quantity", "form", "up to v", "largest error", "the paper's bound"],
        (row(*claim) for claim in claims),
    )


def flux_errors(family: Family) -> Table:
    forms = ("taylor", "f", "rho", "rho_f")
    columns = [_errors(family, None, "taylor")]
    columns += [_errors(family, None, form, truncate=False) for form in forms]

    def row(orbits: Orbits) -> list[str]:
        cells = (f"{column[orbits.spin][-1]:+.3g}" for column in columns)
        return [f"{orbits.spin:g}", f"{orbits.v[-1]:.4f}", f"{orbits.flux[-1]:.4f}", *cells]

    return Table(
        "The flux and its fractional errors at the last stable orbit",
        ["q", "v", "numerical", "truncated", *(f"`{form}`" for form in forms)],
        map(row, reversed(family.values())),
    )


def _errors(
    family: Family, mode: Mode | None, form: str, truncate: bool = True
) -> dict[float, np.ndarray]:
    """By spin, the relative errors of a mode's amplitude, or for None of the flux."""
    if mode:
        curve = partial(kerr.mode, *mode, resummation=form)
    else:
        curve = partial(kerr.flux, resummation=form, truncated=truncate and form == "taylor")
    return {
        spin: value / abs(family[spin].modes[mode] if mode else family[spin].flux) - 1
        for spin, value in along(family, curve).items()
    }
