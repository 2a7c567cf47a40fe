"""Run the ``fspn`` command. Each subcommand is a module with ``add_arguments`` and ``run``."""

import argparse
import os
import re
import sys
import warnings
from collections.abc import Sequence
from typing import Any, NoReturn

from .. import __version__
from . import compare, waveform

_COMMANDS = {"waveform": waveform, "compare": compare}


class _Parser(argparse.ArgumentParser):
    """This parser reports a mistake in one line, without the usage text."""

    def __init__(self, **settings: Any) -> None:
        super().__init__(**settings)
        self._negative_number_matcher = re.compile(r"-\.?\d")  # or -1e-3 is taken for an option

    def error(self, message: str) -> NoReturn:
        self.exit(2, f"{self.prog}: error: {message} (see {self.prog} --help)\n")


def main(arguments: Sequence[str] | None = None) -> int:
    """Run ``fspn`` and return its exit status."""
    parser = _Parser(prog="fspn", description="Make aligned-spin waveforms, and compare models.")
    parser.add_argument("--version", action="version", version=f"%(prog)s {__version__}")
    commands = parser.add_subparsers(dest="command", required=True)
    for name, module in _COMMANDS.items():
        summary = (module.__doc__ or "").partition("\n")[0]
        module.add_arguments(commands.add_parser(name, help=summary, description=summary))
    options = parser.parse_args(arguments)

    from pycbc.waveform import NoWaveformError  # slow, so after --help has had its turn

    def show(message: Warning | str, *_: Any, **__: Any) -> None:
        print(f"fspn {options.command}: warning: {message}", file=sys.stderr)

    try:
        with warnings.catch_warnings():
            warnings.showwarning = show  # without a path and a line of our source
            status = int(_COMMANDS[options.command].run(options))
        print(end="", flush=True)
        return status
    except (ValueError, OSError, MemoryError, NoWaveformError) as error:
        print(f"fspn {options.command}: error: {' '.join(str(error).split())}", file=sys.stderr)
        return 1
    except KeyboardInterrupt as advice:
        print(f"fspn {options.command}: interrupted", *advice.args, sep="; ", file=sys.stderr)
        return 130
    finally:
        _drop_unwritable_output()


def _drop_unwritable_output() -> None:
    """Discard what cannot be written, or Python would try again at exit and report it twice."""
    try:
        print(end="", flush=True)
    except OSError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
