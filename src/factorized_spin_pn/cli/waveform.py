"""Write the two polarizations of a waveform to a text or HDF5 file, and plot them."""

import argparse
import sys
from math import ceil, floor, inf, log10
from pathlib import Path

from ..errors import invalid
from ..inputs.names import choose
from ..inputs.parameters import checked_binary, duration_or_inf, positive, start_or_zero
from ..inputs.units import require_radians
from ..parameter_table import COMMON, DEVIATIONS
from ..plugins.pycbc_entry import APPROXIMANT, IMR
from ..sampling.binary import Binary
from ..sampling.evolution import Evolution
from ..sampling.time_domain import NYQUIST_FADE, TimeSampler
from .flags import BODIES, VARIANT, add_numbers, add_words, meanings
from .outputs import BESIDE_OUTPUT, check_writable, picture_path, save_figure

_BINARY = BODIES | meanings(COMMON)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    """Declare the options of ``fspn waveform``."""
    add_numbers(parser.add_argument_group("the binary").add_argument, _BINARY, ("mass1", "mass2"))

    add = parser.add_argument_group("the model").add_argument
    add(
        "--approximant",
        metavar="NAME",
        help=f"Choose {APPROXIMANT}, which is the inspiral alone and the default, or {IMR}.",
    )
    add(
        "--merger",
        action="store_true",
        help=f"Include the merger and ringdown. This is the same as --approximant {IMR}.",
    )
    add("--mode-array", "--modes", nargs="+", metavar="LM", help="Sum these modes, such as 22 33.")
    add(
        "--ell-max",
        type=int,
        metavar="L",
        help="Sum all modes up to l = L. The default is 5, and the most is 8.",
    )
    add_words(add, VARIANT)

    group = parser.add_argument_group("deviations from general relativity (each is 0 by default)")
    add_numbers(group.add_argument, meanings(DEVIATIONS))

    sampling = parser.add_argument_group("the sampling (give --f-lower, --duration or both)")
    add, either = sampling.add_argument, sampling.add_mutually_exclusive_group().add_argument
    add(
        "--f-lower", type=float, metavar="HZ", help="Start where the (2,2) mode has this frequency."
    )
    add(
        "--duration",
        type=float,
        metavar="SECONDS",
        help="With --f-lower, stop this long after the start. Without it, start this long before "
        "t = 0 and run to the end.",
    )
    either(
        "--sample-rate",
        type=float,
        default=4096.0,
        metavar="HZ",
        help="Take this many samples per second. The default is 4096, but the merger of an NSBH "
        "or a BNS needs 16384.",
    )
    either("--delta-t", type=float, metavar="SECONDS", help="Set the time between samples instead.")
    add_words(add, ["taper"])

    add = parser.add_argument_group("the output (give --output, --plot or both)").add_argument
    add(
        "--output",
        type=Path,
        metavar="FILE",
        help="Write text to a .txt or .dat file, or HDF5 to a .hdf, .h5 or .hdf5 file.",
    )
    add(
        "--plot",
        type=Path,
        nargs="?",
        const=BESIDE_OUTPUT,
        metavar="FILE",
        help="Plot the waveform. By default the file is named after the output, or waveform.png.",
    )
    add("--overwrite", action="store_true", help="Replace files that already exist.")


def run(options: argparse.Namespace) -> int:
    """Check the request, then make the waveform through pycbc."""
    from pycbc.waveform import get_td_waveform

    from ..files.waveform_files import describe, writer_for
    from .waveform_plot import plot_waveform

    given, ours = vars(options), (APPROXIMANT, IMR)
    approximant = choose("--approximant", _approximant(options), ours, " or ".join(ours))
    binary = checked_binary(given, merger=approximant == IMR)
    if options.f_lower is None and options.duration is None:
        raise ValueError("give --f-lower HZ, or --duration SECONDS for the last part of the signal")
    duration, by_rate = duration_or_inf(given, "duration"), options.delta_t is None
    f_lower = start_or_zero(given, duration)
    delta_t = 1 / positive(given, "sample_rate") if by_rate else positive(given, "delta_t")
    require_radians("inclination", binary.inclination)
    if not (options.output or options.plot):
        raise ValueError("give --output FILE, --plot, or both")
    write = options.output and writer_for(options.output)
    picture = picture_path(options.plot, options.output, "waveform")
    check_writable([options.output, picture], options.overwrite)

    sampler = TimeSampler(binary, f_lower, delta_t, duration)
    parameters = describe(approximant, binary, sampler, (f_lower, delta_t, duration))
    plus, cross = get_td_waveform(**parameters)
    is_cut_short = f_lower and duration < inf
    f_last = sampler.frequency()[-1] if is_cut_short else _final_frequency(binary)
    if (rate := 2 * f_last / (1 - NYQUIST_FADE)) * delta_t > 1:
        print(_nyquist_note(rate, by_rate), file=sys.stderr)
    if write:
        write(plus, cross, parameters)
        print(f"Wrote {options.output}: {len(plus)} samples, {plus.duration:.4g} s")
    if picture:
        figure = plot_waveform(plus, cross, binary, f_last, parameters)
        save_figure(figure, picture, options.overwrite)
    return 0


def _final_frequency(binary: Binary) -> float:
    """Return the frequency of the (2, 2) mode at the end of the inspiral or of the ringdown."""
    f_end = Evolution(binary).f_end
    return TimeSampler(binary, f_end, binary.seconds).frequency()[-1] if binary.merger else f_end


def _nyquist_note(rate: float, by_rate: bool) -> str:
    """Advise a value for whichever flag is in use, rounded to three digits on the safe side."""
    value = rate if by_rate else 1 / rate
    digit = 10.0 ** (floor(log10(value)) - 2)
    safe = digit * (ceil if by_rate else floor)(value / digit)
    advice = f"--sample-rate {safe:g} or more" if by_rate else f"--delta-t {safe:g} or less"
    return f"Note: the end fades out at the Nyquist frequency; to keep it, use {advice}"


def _approximant(options: argparse.Namespace) -> str:
    """Return the approximant that ``--approximant`` and ``--merger`` ask for."""
    if options.approximant is None:
        return IMR if options.merger else APPROXIMANT
    if options.merger and options.approximant.lower() != IMR.lower():
        raise invalid("--approximant", options.approximant, f"{IMR} or left out, with --merger")
    return options.approximant
