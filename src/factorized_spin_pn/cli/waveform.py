"""Write the two polarizations of a waveform as text or HDF5, and draw them."""

import argparse
import sys
from math import inf
from pathlib import Path

from ..inputs.parameters import checked_binary, duration_or_inf, positive
from ..inputs.units import require_radians
from ..plugins.pycbc_entry import APPROXIMANT, IMR
from ..sampling.binary import Binary
from ..sampling.evolution import Evolution
from ..sampling.time_domain import NYQUIST_FADE, TimeSampler
from .flags import BODIES, VARIANT, add_numbers, add_words
from .outputs import BESIDE_OUTPUT, check_writable, picture_path, save_figure

_REQUIRED = ("mass1", "mass2", "f_lower")
_BINARY = {
    **BODIES,
    "f_lower": "twice the orbital frequency at the start, in Hz",
    "distance": "Mpc (default 1)",
    "inclination": "radians (default 0, face-on)",
    "coa_phase": "the orbital phase at --f-ref, in radians (default 0)",
    "long_asc_nodes": "the turn of the polarization axes, in radians (default 0)",
    "f_ref": "Hz (default --f-lower)",
}


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options of ``fspn waveform``."""
    add_numbers(parser.add_argument_group("the binary").add_argument, _BINARY, _REQUIRED)

    model = parser.add_argument_group("the model").add_argument
    model("--merger", action="store_true", help=f"go on through the ringdown, with {IMR}")
    model("--mode-array", "--modes", nargs="+", metavar="LM", help="such as 22 33")
    model("--ell-max", type=int, metavar="L", help="every mode through L (default 5, at most 8)")
    add_words(model, (*VARIANT, "taper"))

    output = parser.add_argument_group("the output")
    step = output.add_mutually_exclusive_group().add_argument
    step("--sample-rate", type=float, default=4096.0, metavar="HZ", help="default 4096")
    step("--delta-t", type=float, metavar="SECONDS")
    output.add_argument(
        "--duration", type=float, metavar="SECONDS", help="stop this long after the start"
    )
    output.add_argument(
        "--output", type=Path, metavar="FILE", help=".txt, .dat, .hdf, .h5 or .hdf5"
    )
    output.add_argument(
        "--plot",
        type=Path,
        nargs="?",
        const=BESIDE_OUTPUT,
        metavar="FILE",
        help="draw a picture (default: OUTPUT.png or waveform.png)",
    )
    output.add_argument("--overwrite", action="store_true", help="replace files that exist")


def run(options: argparse.Namespace) -> int:
    """Check the request, then make the waveform through pycbc."""
    from pycbc.waveform import get_td_waveform

    from ..files.waveform_files import describe, writer_for
    from .waveform_plot import plot_waveform

    given = vars(options)
    binary, f_lower = checked_binary(given, merger=options.merger), positive(given, "f_lower")
    by_rate = options.delta_t is None
    delta_t = 1 / positive(given, "sample_rate") if by_rate else positive(given, "delta_t")
    sampling = f_lower, delta_t, duration_or_inf(given, "duration")
    require_radians("inclination", binary.inclination)
    if not (options.output or options.plot):
        raise ValueError("give --output FILE, --plot, or both")
    write = options.output and writer_for(options.output)
    picture = picture_path(options.plot, options.output, "waveform")
    check_writable([options.output, picture], options.overwrite)

    parameters = describe(IMR if options.merger else APPROXIMANT, binary, *sampling)
    plus, cross = get_td_waveform(**parameters)
    f_last = _last_frequency(binary, *sampling)
    needed = 2 * f_last / (1 - NYQUIST_FADE)
    if needed * delta_t > 1:
        print(f"Note: the end fades out; it needs {needed:.0f} samples a second", file=sys.stderr)
    if write:
        write(plus, cross, parameters)
        print(f"Wrote {options.output}: {len(plus)} samples, {plus.duration:.4g} s")
    if picture:
        figure = plot_waveform(plus, cross, binary, f_last, parameters)
        save_figure(figure, picture, options.overwrite)
    return 0


def _last_frequency(binary: Binary, f_lower: float, delta_t: float, duration: float) -> float:
    """That of the (2, 2) mode, at the end of the window, of the inspiral or of the ringdown."""
    if duration < inf:
        return TimeSampler(binary, f_lower, delta_t, duration).frequency()[-1]
    f_end = Evolution(binary).f_end
    return TimeSampler(binary, f_end, binary.seconds).frequency()[-1] if binary.merger else f_end
