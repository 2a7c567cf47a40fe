"""Describe a binary in the title of a plot."""

from collections.abc import Mapping
from typing import Any

from ..parameter_table import DEVIATIONS


def caption(keywords: Mapping[str, Any]) -> str:
    """List the masses, spins, tides, inclination and deviations among pycbc's keywords."""
    parts = [r"{mass1:g} + {mass2:g} $M_\odot$", "spins {spin1z:g} and {spin2z:g}"]
    if keywords.get("lambda1") or keywords.get("lambda2"):
        parts.append(r"$\Lambda$ {lambda1:g} and {lambda2:g}")
    parts.append("inclination {inclination:.3g}")
    parts += [f"{name} {keywords[name]:g}" for name in DEVIATIONS if keywords.get(name)]
    return ", ".join(parts).format_map({"lambda1": 0, "lambda2": 0, **keywords})
