"""The paper's Figs. 1 to 9: a test particle, against solutions of the Teukolsky equation."""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np
from matplotlib.axes import Axes
from matplotlib.colors import LinearSegmentedColormap
from matplotlib.figure import Figure

from factorized_spin_pn import kerr
from factorized_spin_pn.theory.factors import MODES
from factorized_spin_pn.theory.series import Mode

from .output import line_key, name, panels
from .teukolsky import SPINS, Curve, Family, Orbits, along, of_all_ell

_BY_SPIN = LinearSegmentedColormap.from_list(
    "spin", ["#b2182b", "#f0a030", "k", "#30b0a0", "#2050d0"]
)
_STYLES = ("--", ":", "-.")


def figures(family: Family) -> Iterator[tuple[str, Figure]]:
    """Each figure and its name, in the paper's order."""
    yield "hierarchy", hierarchy(family)
    yield "rho_l234", numerical_rho(family, (2, 3, 4))
    yield "rho_l56", numerical_rho(family, (5, 6))
    yield "rho22", resummed_rho(family, (2, 2), 10)
    yield "rho33", resummed_rho(family, (3, 3), 8)
    yield "modes_l2", amplitudes(family, [(2, 2), (2, 1)])
    yield "modes_l3", amplitudes(family, [(3, 3), (3, 2)])
    yield "modes_l4", amplitudes(family, [(4, 4)])
    yield "flux", fluxes(family)


def hierarchy(family: Family) -> Figure:
    """The modes that are among the eight strongest after (2,2) at a last stable orbit."""
    figure, (row,) = panels([3.8], len(SPINS))
    strongest = {mode for spin in SPINS for mode in family[spin].ranking()[1:9]}
    modes = [mode for mode in MODES if mode in strongest]
    for axes, spin in zip(row, SPINS, strict=True):
        orbits = family[spin]
        for ell, m in modes:
            ratio = orbits.strain(ell, m) / orbits.strain(2, 2)
            style = ("-", *_STYLES)[ell - m]
            axes.semilogy(orbits.v, ratio, f"C{ell - 2}{style}", label=name((ell, m)))
        axes.set(title=f"$q = {spin:g}$", xlabel="$v$", xlim=(0.1, orbits.v[-1]), ylim=(1e-4, 1))
    row[0].set_ylabel(r"$|h_{\ell m}| \, / \, |h_{22}|$")
    figure.legend(handles=row[0].lines, loc="outside right center")
    return figure


def numerical_rho(family: Family, ells: tuple[int, ...]) -> Figure:
    """rho_lm of the numerical modes: a row for each spin, and a column for each l."""
    figure, grid = panels([2.2] * len(SPINS), len(ells), share_x=False)
    for row, spin in zip(grid, SPINS, strict=True):
        orbits = family[spin]
        for axes, ell in zip(row, ells, strict=True):
            for m in range(ell, 0, -1):
                axes.plot(orbits.v**2, orbits.rho(ell, m), f"C{m - 1}", label=name((ell, m)))
            axes.set_xlim(0, orbits.v[-1] ** 2)
        row[0].set_ylabel(rf"$\rho_{{\ell m}}$ for $q = {spin:g}$")
    for top, bottom, ell in zip(grid[0], grid[-1], ells, strict=True):
        top.set_title(rf"$\ell = {ell}$")
        top.legend(fontsize="small", ncols=2)
        bottom.set_xlabel("$x = v^2$")
    return figure


def resummed_rho(family: Family, mode: Mode, order: int) -> Figure:
    """The numerical rho against its series through v^order, its diagonal Pade form and rho^f."""
    half, rho = order // 2, partial(kerr.rho, *mode)
    forms: dict[str, Curve] = {
        rf"$T_{{{order}}}[\rho]$": partial(rho, resummation="rho"),
        rf"$P^{half}_{half}[\rho]$": partial(rho, resummation="pade", orders=(half, half)),
        r"$\rho^f$": partial(rho, resummation="rho_f"),
    }
    figure, grid = panels([3, 1.8], len(SPINS))
    for (top, bottom), spin in zip(grid.T, SPINS, strict=True):
        v, exact = family[spin].v, family[spin].rho(*mode)
        top.plot(v**2, exact, "k", label="numerical")
        for index, (label, form) in enumerate(forms.items()):
            value = form(v, spin)
            top.plot(v**2, value, f"C{index}{_STYLES[index]}", label=label)
            bottom.semilogy(v**2, abs(value / exact - 1), f"C{index}{_STYLES[index]}")
        top.set_title(f"$q = {spin:g}$")
        bottom.set(xlabel="$x = v^2$", xlim=(0, v[-1] ** 2), ylim=(1e-7, 1))
    grid[0, 0].set_ylabel(rf"$\rho_{{{mode[0]}{mode[1]}}}$")
    grid[1, 0].set_ylabel("Relative error")
    grid[0, 0].legend()
    return figure


def amplitudes(family: Family, modes: list[Mode]) -> Figure:
    """The numerical, rho^f and Taylor amplitudes: a column for each mode."""
    figure, grid = panels([3.6, 2.2], len(modes))
    for column, (ell, m) in zip(grid.T, modes, strict=True):
        mode = partial(kerr.mode, ell, m)
        forms = {r"$\rho^f$": mode, "Taylor": partial(mode, resummation="taylor")}
        _compare(column, family, lambda orbits, key=(ell, m): abs(orbits.modes[key]), forms)
        column[0].set_ylabel(rf"$|\hat h_{{{ell}{m}}}|$")
    _spin_key(figure, grid[0, 0])
    return figure


def fluxes(family: Family) -> Figure:
    """The numerical flux against the two Taylor fluxes, the three resummed ones and the fit."""
    taylor = partial(kerr.flux, resummation="taylor")
    expanded = {"Taylor, truncated": partial(taylor, truncated=True), "Taylor, in full": taylor}
    resummed = {
        label: partial(kerr.flux, resummation=resummation)
        for label, resummation in ((r"$\rho^f$", "rho_f"), ("$f$", "f"), (r"$\rho$", "rho"))
    }
    figure, grid = panels([3.6, 2.2], 3)
    for column, forms in zip(grid.T[:2], (expanded, resummed), strict=True):
        _compare(column, family, lambda orbits: orbits.flux, forms)
    _fitted_fluxes(grid[:, 2], family)
    grid[0, 2].set_ylim(grid[0, 1].get_ylim())
    grid[0, 0].set_ylabel(r"$F \, / \, F_\mathrm{Newt}$")
    _spin_key(figure, grid[0, 0])
    return figure


def _fitted_fluxes(column: np.ndarray, family: Family) -> None:
    """Draw the fit with and without absorption, and below it the errors of the sum."""
    top, bottom = column
    for spin, orbits in family.items():
        v, color = orbits.v, _BY_SPIN((1 + spin) / 2)
        infinity = kerr.flux(v, spin, "teukolsky")
        top.plot(v, orbits.flux, color=color, linewidth=1)
        top.plot(v, infinity, "--", v, infinity + kerr.horizon_flux(v, spin), ":", color=color)
    line_key(top, {"numerical": "-", "teukolsky": "--", "with the horizon": ":"}, "lower left")

    exact = of_all_ell()
    v, spin = exact["v"], exact["spin"]
    total = kerr.flux(v, spin, "teukolsky") + kerr.horizon_flux(v, spin)
    error = abs(total / (exact["infinity"] + exact["horizon"]) - 1)
    bottom.scatter(v, error, 6, _BY_SPIN((1 + spin) / 2))
    bottom.set(xlabel="$v$", ylabel="Relative error", yscale="log")
    bottom.set(xlim=(0.1, 0.72), ylim=(1e-14, 1e-6))


def _compare(
    column: np.ndarray,
    family: Family,
    numerical: Callable[[Orbits], np.ndarray],
    forms: dict[str, Curve],
) -> None:
    """Draw every spin in the upper panel, and the errors for SPINS in the lower."""
    top, bottom = column
    styles = dict(zip(forms, _STYLES, strict=False))
    values = {label: along(family, form) for label, form in forms.items()}
    for spin, orbits in family.items():
        v, exact, color = orbits.v, numerical(orbits), _BY_SPIN((1 + spin) / 2)
        top.plot(v, exact, color=color, linewidth=1, label=f"{spin:g}")
        for label, style in styles.items():
            value, look = values[label][spin], {"color": color, "linestyle": style}
            top.plot(v, value, **look)
            if spin in SPINS:
                bottom.semilogy(v, abs(value / exact - 1), **look)

    everything = np.concatenate([numerical(orbits) for orbits in family.values()])
    margin = np.ptp(everything) / 5
    top.set_ylim(max(everything.min() - margin, 0), everything.max() + margin)
    bottom.set(xlabel="$v$", ylabel="Relative error", xlim=(0.1, 0.66), ylim=(1e-7, 10))
    line_key(top, {"numerical": "-"} | styles, "lower left")


def _spin_key(figure: Figure, axes: Axes) -> None:
    figure.legend(*axes.get_legend_handles_labels(), title="$q$", loc="outside right center")
