"""Filter GWOSC strain files with our model and LAL's, and plot the signal-to-noise ratio.

The data are high-passed at 15 Hz and resampled to 2048 Hz. The noise spectrum is the median of 2 s
segments, because longer ones leave too few and inflate the SNR. Each model gets the same grid of
face-on templates around a chirp mass, and keeps its loudest in each file. The masses that are
printed are that template's, and are not estimates.
"""

import argparse
import sys
from itertools import product
from pathlib import Path
from typing import NamedTuple

import h5py
import numpy as np
from matplotlib.figure import Figure
from pycbc.conversions import mass1_from_mchirp_q, mass2_from_mchirp_q
from pycbc.filter import highpass, matched_filter, resample_to_delta_t
from pycbc.pnutils import f_SchwarzISCO
from pycbc.psd import interpolate, inverse_spectrum_truncation
from pycbc.types import TimeSeries
from pycbc.waveform import (
    get_fd_waveform,
    get_waveform_end_frequency,
    get_waveform_filter_length_in_time,
)

MODELS = {  # for each kind of search, ours first
    "inspiral": ("FactorizedSpinPN", "TaylorF2", "IMRPhenomXAS"),
    "merger": ("FactorizedSpinIMR", "IMRPhenomXAS"),
    "stars": ("FactorizedSpinPN", "TaylorF2", "IMRPhenomXAS_NRTidalv3"),
}
CHIRP_MASS_FACTORS = np.linspace(0.98, 1.02, 9)
MASS_RATIOS = (1, 2, 3)
SPINS = np.linspace(-0.6, 0.6, 13)
STAR_CHIRP_MASS_FACTORS = np.linspace(0.9994, 1.0006, 13)  # their many cycles need a finer grid
STAR_MASS_RATIOS = (1, 1.3)
STAR_SPINS = (-0.02, 0, 0.02)
LAMBDAS = (100, 300, 900)
HIGH_PASS = 15  # hertz
RATE = 2048  # samples a second in the filter
REACH = 16  # seconds of strain on either side of the time
EDGE = 2  # seconds that a filter spoils at either end, and in a segment of the noise estimate

Template = dict[str, float]


class Trigger(NamedTuple):
    template: Template
    snr: TimeSeries

    @property
    def peak(self) -> tuple[float, float]:
        """The highest SNR and its GPS time."""
        height, index = self.snr.max_loc()
        return height, float(self.snr.start_time) + index * self.snr.delta_t


def template_grid(kind: str, chirp_mass: float, f_lower: float) -> list[Template]:
    """Binaries with equal spins and tides, all of which must reach past ``f_lower``."""
    axes = CHIRP_MASS_FACTORS, MASS_RATIOS, SPINS, [0]
    if kind == "stars":
        axes = STAR_CHIRP_MASS_FACTORS, STAR_MASS_RATIOS, STAR_SPINS, LAMBDAS
    bank = [
        {
            "mass1": mass1_from_mchirp_q(factor * chirp_mass, ratio),
            "mass2": mass2_from_mchirp_q(factor * chirp_mass, ratio),
            "spin1z": spin,
            "spin2z": spin,
            "lambda1": tide,
            "lambda2": tide,
            "f_lower": f_lower,
        }
        for factor, ratio, spin, tide in product(*axes)
    ]
    ends = [get_waveform_end_frequency(approximant=MODELS[kind][0], **row) for row in bank]
    if "TaylorF2" in MODELS[kind]:
        ends += [f_SchwarzISCO(row["mass1"] + row["mass2"]) for row in bank]
    if not HIGH_PASS < f_lower < min(ends) - 1:
        raise ValueError(
            f"--f-lower = {f_lower:g}, but it must be above {HIGH_PASS} Hz and below "
            f"{min(ends) - 1:.1f} Hz, where templates near --chirp-mass = {chirp_mass:g} end"
        )
    return bank


def edge_of(seconds: float) -> int:
    """`EDGE`, or half of it for a short stretch of strain."""
    return EDGE if seconds > 4 * EDGE else EDGE // 2


def describe(file: h5py.File) -> tuple[str, h5py.Dataset, int, int]:
    """The detector, the samples, their first GPS second and their rate.

    A bare dataset `strain`, with its rate in the attribute `fs`, starts at 0 and has no detector.
    """
    if "strain" in file and "fs" in file["strain"].attrs:
        return "unnamed", file["strain"], 0, round(file["strain"].attrs["fs"])
    if "strain/Strain" not in file or "meta/Detector" not in file:
        raise ValueError(f"{file.filename} lacks GWOSC's datasets strain/Strain and meta/Detector")
    samples = file["strain/Strain"]
    start, rate = int(samples.attrs["Xstart"]), round(1 / samples.attrs["Xspacing"])
    return file["meta/Detector"].asstr()[()], samples, start, rate


def read_strain(path: Path, time: float, duration: float) -> tuple[str, TimeSeries]:
    """A file's detector, and its strain around a time, enough for a template of some duration."""
    if not path.is_file() or not h5py.is_hdf5(path):
        raise ValueError(f"{path} is not an HDF5 file")
    with h5py.File(path) as file:
        detector, samples, start, rate = describe(file)
        end = start + len(samples) // rate
        first, last = max(start, int(time) - REACH), min(end, int(time) + REACH)
        after = 2 * edge_of(last - first) + 1
        before = after + duration
        if not first + before <= time <= last - after:
            raise ValueError(
                f"--time = {time}, but {path} spans GPS {start} to {end}, "
                f"and the filter needs {before:.0f} s before that time and {after} s after it"
            )
        values = samples[(first - start) * rate : (last - start) * rate]
    if not np.isfinite(values).all():
        raise ValueError(f"{path} has a gap within {REACH} s of --time = {time}")
    return detector, TimeSeries(values, 1 / rate, epoch=first)


def search(
    strain: TimeSeries, models: tuple[str, ...], bank: list[Template], duration: float
) -> dict[str, Trigger]:
    """Each model's loudest template."""
    edge = edge_of(strain.duration)
    strain = resample_to_delta_t(highpass(strain, HIGH_PASS), 1 / RATE, method="ldas")
    strain = strain.crop(edge, edge)
    data = strain.to_frequencyseries()
    noise = inverse_spectrum_truncation(
        interpolate(strain.psd(edge), data.delta_f),
        edge * RATE,
        low_frequency_cutoff=HIGH_PASS,
        trunc_method="hann",
    )

    def trigger(model: str, row: Template) -> Trigger:
        request = row | {"approximant": model, "delta_f": data.delta_f}
        if model == "FactorizedSpinPN":  # as pycbc's banks do, which leaves out the spectrum's tail
            request["f_final"] = get_waveform_end_frequency(**request)
        plus, _ = get_fd_waveform(**request)
        plus.resize(len(data))
        snr = matched_filter(plus, data, noise, row["f_lower"])
        return Trigger(row, abs(snr.crop(edge + duration, edge)))

    return {
        model: max((trigger(model, row) for row in bank), key=lambda found: found.peak)
        for model in models
    }


def plot(results: list[tuple[str, dict[str, Trigger]]], time: float) -> Figure:
    """A row for each file: all of our SNR, and each model's around our peak."""
    figure = Figure(figsize=(9, 0.6 + 2.4 * len(results)), layout="constrained")
    rows = figure.subplots(len(results), 2, sharey=True, squeeze=False)
    for (whole, close), (detector, triggers) in zip(rows, results, strict=True):
        for model, found in triggers.items():
            times, snr = found.snr.sample_times.numpy() - time, found.snr.numpy()
            if model.startswith("FactorizedSpin"):
                whole.plot(times, snr, linewidth=0.5)
                near = abs(times + time - found.peak[1]) < 0.05
            label = f"{model.split('_')[-1]}: {found.peak[0]:.1f}"
            close.plot(1e3 * times[near], snr[near], label=label)
        whole.set(ylabel=f"SNR in {detector}", xlabel=f"Seconds from GPS {time}")
        close.set(xlabel=f"Milliseconds from GPS {time}")
        close.legend(loc="upper right", fontsize="small", frameon=False, handlelength=1)
    return figure


def study(
    files: list[Path], kind: str, time: float, chirp_mass: float, f_lower: float, output: Path
) -> None:
    """Print each model's loudest template in each file, and save the plot."""
    if not 0 < time < np.inf:
        raise ValueError(f"--time = {time}, but it must be a GPS time")
    if not 1 <= chirp_mass <= 100:
        raise ValueError(f"--chirp-mass = {chirp_mass:g}, but it must be from 1 to 100")
    if not output.parent.is_dir() or output.suffix not in (".png", ".pdf", ".svg"):
        raise ValueError(f"--output = {output}, but it must be a png, pdf or svg in a real folder")
    models, bank = MODELS[kind], template_grid(kind, chirp_mass, f_lower)
    duration = max(get_waveform_filter_length_in_time(models[0], **row) for row in bank)
    if duration > (longest := REACH - 2 * EDGE - 1):
        raise ValueError(
            f"--f-lower = {f_lower:g} makes templates of {duration:.0f} s, "
            f"but it must be high enough for them to last under {longest} s"
        )
    strains = [read_strain(path, time, duration) for path in files]
    results = [(detector, search(strain, models, bank, duration)) for detector, strain in strains]
    width = max(map(len, models))
    tide = (" lambda", " {lambda1:6.0f}") if kind == "stars" else ("", "")
    print(f"detector {'model':{width}}   SNR        GPS time  mass1  mass2  spin{tide[0]}")
    for detector, triggers in results:
        for model, found in triggers.items():
            binary = ("{mass1:6.2f} {mass2:6.2f} {spin1z:5.2f}" + tide[1]).format(**found.template)
            snr, when = found.peak
            print(f"{detector:8} {model:{width}} {snr:5.2f} {when:15.4f} {binary}")
    plot(results, time).savefig(output, dpi=110)


def main(arguments: list[str] | None = None) -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    add = parser.add_argument
    add("files", nargs="+", type=Path, help="strain files in GWOSC's HDF5 layout")
    add("--kind", choices=MODELS, default="inspiral", help="of template (default: %(default)s)")
    add("--time", type=float, required=True, help="a GPS time near the event")
    add("--chirp-mass", type=float, required=True, help="in the detector frame, in solar masses")
    add("--f-lower", type=float, default=35.0, help="in hertz (default: %(default)s)")
    add("--output", type=Path, default=Path("snr.png"), help="the plot (default: %(default)s)")
    try:
        study(**vars(parser.parse_args(arguments)))
    except (ValueError, OSError) as error:
        sys.exit(f"{parser.prog}: error: {error}")


if __name__ == "__main__":
    main()
