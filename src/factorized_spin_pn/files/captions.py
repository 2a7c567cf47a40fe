"""Describe a binary in the title of a plot."""

from collections.abc import Mapping
from typing import Any


def caption(keywords: Mapping[str, Any]) -> str:
    """List the masses, spins, tidal deformabilities and inclination among pycbc's keywords."""
    parts = [r"{mass1:g} + {mass2:g} $M_\odot$", "spins {spin1z:g} and {spin2z:g}"]
    if keywords.get("lambda1") or keywords.get("lambda2"):
        parts.append(r"$\Lambda$ {lambda1:g} and {lambda2:g}")
    parts.append("inclination {inclination:.3g}")
    return ", ".join(parts).format_map({"lambda1": 0, "lambda2": 0, **keywords})
