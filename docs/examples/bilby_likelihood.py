"""Scan bilby's relative-binning likelihood over the chirp mass of a simulated signal."""

import bilby
import numpy as np

from factorized_spin_pn.plugins.bilby import binary_black_hole

DURATION, RATE, START = 16, 2048, 1_200_000_000
truth = {
    "chirp_mass": 6.0,
    "mass_ratio": 0.4,
    "chi_1": 0.4,
    "chi_2": -0.3,
    "luminosity_distance": 400.0,
    "theta_jn": 0.5,
    "phase": 0.7,
    "ra": 1.3,
    "dec": -0.6,
    "psi": 0.4,
    "geocent_time": START + DURATION - 2.0,
}

generator = bilby.gw.WaveformGenerator(
    duration=DURATION,
    sampling_frequency=RATE,
    frequency_domain_source_model=binary_black_hole,
    waveform_arguments={
        "waveform_approximant": "FactorizedSpinIMR",
        "reference_frequency": 30.0,
        "minimum_frequency": 30.0,
    },
)
detectors = bilby.gw.detector.InterferometerList(["H1", "L1"])
detectors.set_strain_data_from_zero_noise(RATE, DURATION, START)
for detector in detectors:
    detector.minimum_frequency = 30.0
detectors.inject_signal(parameters=truth, waveform_generator=generator)

likelihood = bilby.gw.likelihood.RelativeBinningGravitationalWaveTransient(
    detectors, generator, fiducial_parameters=truth, epsilon=0.1
)
for chirp_mass in np.linspace(5.998, 6.002, 5):
    log_ratio = likelihood.log_likelihood_ratio(truth | {"chirp_mass": chirp_mass})
    print(f"chirp mass {chirp_mass:.3f}: log likelihood ratio {log_ratio:.1f}")
