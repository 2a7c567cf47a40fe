"""Estimate the parameters of GW150914 with two models, and draw both posteriors.

The likelihood and the priors are bilby's, and the sampler is nautilus.
"""

import argparse
import time
import warnings
from pathlib import Path

import bilby
import corner
import h5py
import numpy as np
import pandas as pd
from bilby.core.prior import PowerLaw, Sine, Uniform
from bilby.gw.prior import AlignedSpin, UniformInComponentsChirpMass, UniformInComponentsMassRatio
from matplotlib.lines import Line2D
from nautilus import Sampler
from scipy.signal import get_window, welch

from factorized_spin_pn.plugins.bilby import binary_black_hole

MODELS = {
    "FactorizedSpinIMR": binary_black_hole,
    "IMRPhenomXHM": bilby.gw.source.lal_binary_black_hole,
}
ARRIVAL = 1126259462.423  # GPS time in Hanford
START, DURATION = 1126259461, 2
LOW, HIGH = 20.0, 512.0  # hertz
REFERENCE = 100.0  # where the phase is measured best, so that it does not wind with the masses
WINDOW = ("tukey", 0.4)  # flat while the signal is in band
SHOWN = {
    "chirp_mass": r"chirp mass ($M_\odot$)",
    "mass_ratio": "mass ratio",
    "chi_eff": r"$\chi_\mathrm{eff}$",
    "luminosity_distance": "distance (Mpc)",
    "theta_jn": "inclination",
}


def read_detector(path: Path) -> bilby.gw.detector.Interferometer:
    """The seconds around the event in a GWOSC file, with the median noise of the whole file."""
    with h5py.File(path) as file:
        name, dataset = file["meta/Detector"].asstr()[()], file["strain/Strain"]
        rate = round(1 / dataset.attrs["Xspacing"])
        first, strain = (START - int(dataset.attrs["Xstart"])) * rate, dataset[:]
    size = DURATION * rate
    if not 0 <= first <= len(strain) - size:
        raise SystemExit(f"{path} does not hold GPS {START} to {START + DURATION}")
    frequencies, noise = welch(strain, rate, WINDOW, size, average="median")
    spectrum = np.fft.rfft(strain[first : first + size] * get_window(WINDOW, size)) / rate

    detector = bilby.gw.detector.get_empty_interferometer(name)
    detector.set_strain_data_from_frequency_domain_strain(
        spectrum[frequencies <= HIGH], 2 * HIGH, DURATION, START
    )
    detector.power_spectral_density = bilby.gw.detector.PowerSpectralDensity(frequencies, noise)
    detector.minimum_frequency, detector.maximum_frequency = LOW, HIGH
    return detector


def make_priors() -> bilby.core.prior.PriorDict:
    """The sky, the time and the phase are as the detectors see them, which they measure best."""
    return bilby.core.prior.PriorDict(
        {
            "chirp_mass": UniformInComponentsChirpMass(24, 38),
            "mass_ratio": UniformInComponentsMassRatio(0.25, 1),
            "chi_1": AlignedSpin(Uniform(0, 0.99)),
            "chi_2": AlignedSpin(Uniform(0, 0.99)),
            "luminosity_distance": PowerLaw(2, 50, 1500),
            "theta_jn": Sine(),
            "zenith": Sine(),
            "H1_time": Uniform(ARRIVAL - 0.01, ARRIVAL + 0.01),
            "azimuth": Uniform(0, 2 * np.pi, boundary="periodic"),
            "H1_phase": Uniform(0, 2 * np.pi, boundary="periodic"),
            "half_turns": Uniform(0, 2),
            "psi": Uniform(0, np.pi, boundary="periodic"),
        }
    )


def make_likelihood(
    model: str, detectors: list, priors: dict, folder: Path
) -> bilby.gw.GravitationalWaveTransient:
    """The exact likelihood, marginalised over the distance, which it fixes in ``priors``."""
    generator = bilby.gw.WaveformGenerator(
        DURATION,
        2 * HIGH,
        START,
        frequency_domain_source_model=MODELS[model],
        waveform_arguments={
            "waveform_approximant": model,
            "minimum_frequency": LOW,
            "reference_frequency": REFERENCE,
        },
    )
    return bilby.gw.GravitationalWaveTransient(
        detectors,
        generator,
        priors=priors,
        distance_marginalization=True,
        distance_marginalization_lookup_table=str(folder / "distances.npz"),
        reference_frame="H1L1",
        time_reference="H1",
    )


def with_phase(point: dict, likelihood: bilby.gw.GravitationalWaveTransient) -> dict:
    """A point with the orbit's phase, which is uniform if H1_phase and half_turns are.

    H1_phase is that of the (2, 2) mode in Hanford, which cannot tell half a turn of the orbit.
    """
    sky = likelihood.get_sky_frame_parameters(point)
    direction = sky["ra"], sky["dec"], sky["geocent_time"], point["psi"]
    hanford, cosine = likelihood.interferometers[0], np.cos(point["theta_jn"])
    plus, cross = (hanford.antenna_response(*direction, name) for name in ("plus", "cross"))
    response = np.arctan2(-cross * cosine, plus * (1 + cosine**2) / 2)
    return point | {"phase": (point["H1_phase"] - response) / 2 + np.pi * int(point["half_turns"])}


def estimate(model: str, detectors: list, options: argparse.Namespace) -> pd.DataFrame:
    """Samples of the posterior, of equal weight. It prints what they cost."""
    priors = make_priors()
    likelihood = make_likelihood(model, detectors, priors, options.output)
    fixed = {"luminosity_distance": priors.pop("luminosity_distance")}
    batch_seconds = []

    def points(cube: np.ndarray) -> list[dict[str, float]]:
        columns = [prior.rescale(x) for prior, x in zip(priors.values(), cube.T, strict=True)]
        return [dict(zip(priors, row, strict=True)) | fixed for row in np.transpose(columns)]

    def log_ratios(batch: list[dict[str, float]]) -> np.ndarray:
        start = time.perf_counter()
        ratios = [likelihood.log_likelihood_ratio(with_phase(x, likelihood)) for x in batch]
        batch_seconds.append(time.perf_counter() - start)
        return np.array(ratios)

    sampler = Sampler(
        points,
        log_ratios,
        n_dim=len(priors),
        n_live=options.live_points,
        n_networks=2,
        neural_network_kwargs={"hidden_layer_sizes": (64, 32), "max_iter": 30},
        periodic=np.flatnonzero([prior.boundary == "periodic" for prior in priors.values()]),
        vectorized=True,
        pass_dict=False,
        seed=options.seed,
    )
    wall, cpu = time.perf_counter(), time.process_time()
    sampler.run(n_eff=options.samples, discard_exploration=True, verbose=options.verbose)
    wall, cpu = time.perf_counter() - wall, time.process_time() - cpu
    print(f"{model}: {wall:.0f} s of wall time, {cpu:.0f} s of CPU time")
    print(f"{sampler.n_like} likelihoods took {sum(batch_seconds):.0f} s of the wall time")
    print(f"log Bayes factor against noise: {sampler.log_z:.2f}")

    weighted, log_weights, _ = sampler.posterior()
    drawn = np.random.default_rng(options.seed).choice(
        weighted, options.samples, p=np.exp(log_weights)
    )
    with_distance = likelihood.generate_posterior_sample_from_marginalized_likelihood
    samples = pd.DataFrame([with_distance(with_phase(point, likelihood)) for point in drawn])
    ratio = samples.mass_ratio
    return samples.assign(chi_eff=(samples.chi_1 + ratio * samples.chi_2) / (1 + ratio))


def draw(posteriors: dict[str, pd.DataFrame], path: Path) -> None:
    """One corner plot, with the regions that hold 50% and 90% of each posterior."""
    figure, handles = None, []
    ranges = pd.concat(posteriors.values())[list(SHOWN)].quantile([0.001, 0.999]).T.to_numpy()
    for index, (model, samples) in enumerate(posteriors.items()):
        figure = corner.corner(
            samples[list(SHOWN)].to_numpy(),
            fig=figure,
            color=f"C{index}",
            labels=list(SHOWN.values()),
            label_kwargs={"fontsize": 14},
            range=ranges,
            bins=25,
            levels=(0.5, 0.9),
            smooth=1,
            plot_datapoints=False,
            plot_density=False,
            no_fill_contours=True,
        )
        handles.append(Line2D([], [], color=f"C{index}", label=model))
    figure.legend(handles=handles, loc=(0.62, 0.82), fontsize=16, frameon=False)
    figure.savefig(path, dpi=70)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("strain", type=Path, nargs=2, help="GWOSC's 32 s files of H1 and L1")
    parser.add_argument("--output", type=Path, default=Path("gw150914"), help="a folder")
    parser.add_argument("--live-points", type=int, default=1000)
    parser.add_argument("--samples", type=int, default=3000, help="effective, of each posterior")
    parser.add_argument("--seed", type=int, default=1)
    parser.add_argument("--verbose", action="store_true", help="show the sampler's progress")
    options = parser.parse_args()
    options.output.mkdir(exist_ok=True, parents=True)
    # A roughly trained network only costs the sampler some efficiency.
    warnings.filterwarnings("ignore", "Stochastic Optimizer: Maximum iterations")
    bilby.core.utils.logger.setLevel("WARNING")
    bilby.core.utils.random.seed(options.seed)

    detectors = sorted(map(read_detector, options.strain), key=lambda detector: detector.name)
    posteriors = {}
    for model in MODELS:
        posteriors[model] = samples = estimate(model, detectors, options)
        samples.to_csv(options.output / f"{model}.csv", index=False)
        print(samples[list(SHOWN)].quantile([0.05, 0.5, 0.95]).round(2), flush=True)
    draw(posteriors, options.output / "gw150914_posteriors.png")


if __name__ == "__main__":
    main()
