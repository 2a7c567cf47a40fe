"""Check a command's output files before any work, so that none is replaced unasked."""

from __future__ import annotations

import io
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING

from ..errors import invalid
from ..files.writing import whole_file

if TYPE_CHECKING:
    from matplotlib.figure import Figure

BESIDE_OUTPUT = Path()  # stands, by its identity, for --plot without a name


def picture_path(plot: Path | None, output: Path | None, stem: str) -> Path | None:
    """Return the file for ``--plot``. By default it is named after the output, or else ``stem``."""
    if plot is BESIDE_OUTPUT:
        return output.parent / f"{output.stem}.png" if output else Path(f"{stem}.png")
    if plot and plot.suffix[1:].lower() not in ("png", "pdf", "svg", "jpg", "jpeg", "eps"):
        raise invalid("--plot", plot, "a .png, .pdf, .svg, .jpg or .eps file")
    return plot


def check_writable(
    outputs: Iterable[Path | None], overwrite: bool, inputs: Iterable[Path] = ()
) -> None:
    """Make sure that every output can be written, and that none is an input or another output."""
    taken = list(inputs)
    for path in filter(None, outputs):
        if any(_same_file(path, other) for other in taken):
            raise ValueError(f"{path} is named twice; each output needs a file of its own")
        if path.is_dir():
            raise ValueError(f"{path} is a folder; name a file")
        if os.path.lexists(path) and not overwrite:
            raise ValueError(f"{path} exists; name another file, or add --overwrite")
        if not path.parent.is_dir():
            raise ValueError(f"cannot write {path}: there is no folder {path.parent}")
        if not os.access(path if path.exists() else path.parent, os.W_OK):
            raise ValueError(f"cannot write {path}: permission denied")
        taken.append(path)


def save_figure(figure: Figure, path: Path, overwrite: bool) -> None:
    """Write a picture whole or not at all, and say so."""
    picture = io.BytesIO()
    figure.savefig(picture, format=path.suffix[1:].lower(), dpi=100)
    check_writable([path], overwrite)  # again, as the work may have taken hours
    with whole_file(path) as partial:
        partial.write_bytes(picture.getvalue())
    print(f"Wrote {path}")


def _same_file(one: Path, other: Path) -> bool:
    if one.exists() and other.exists():
        return one.samefile(other)
    return os.path.realpath(one) == os.path.realpath(other)
