"""Run `pycbc_inspiral`, and print the CPU seconds of the whole run and of each template.

Templates are a few percent of a run, which is less than two runs differ by. So they are timed
inside it. With ``--copy`` first, pycbc copies each template from `get_fd_waveform`.
"""

import json
import runpy
import sys
import time
from pathlib import Path
from typing import Any

from pycbc.waveform import FilterBank, waveform


def main() -> None:
    if sys.argv[1] == "--copy":
        del sys.argv[1], waveform._inspiral_fd_filters["FactorizedSpinIMR"]
    make, templates = FilterBank.__getitem__, []

    def timed(bank: FilterBank, index: int) -> Any:
        start = time.process_time()
        template = make(bank, index)
        templates.append(time.process_time() - start)
        return template

    FilterBank.__getitem__ = timed
    runpy.run_path(str(Path(sys.executable).with_name("pycbc_inspiral")), run_name="__main__")
    print(json.dumps([time.process_time(), templates]))


if __name__ == "__main__":
    main()
