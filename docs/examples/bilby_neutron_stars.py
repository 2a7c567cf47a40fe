"""Evaluate bilby's likelihood for a simulated BNS, at draws from a prior on lambda_tilde."""

import bilby
from bilby.core.prior import Constraint, Uniform

from factorized_spin_pn.plugins.bilby import binary_neutron_star

DURATION, RATE, START = 32, 2048, 1_200_000_000
fixed = {
    "chirp_mass": 1.215,
    "mass_ratio": 0.87,
    "chi_1": 0.02,
    "chi_2": 0.0,
    "luminosity_distance": 100.0,
    "theta_jn": 0.4,
    "phase": 1.0,
    "ra": 1.3,
    "dec": -0.6,
    "psi": 0.4,
    "geocent_time": START + DURATION - 2.0,
}
truth = fixed | {"lambda_tilde": 450.0, "delta_lambda_tilde": 0.0}

generator = bilby.gw.WaveformGenerator(
    duration=DURATION,
    sampling_frequency=RATE,
    frequency_domain_source_model=binary_neutron_star,
    parameter_conversion=bilby.gw.conversion.convert_to_lal_binary_neutron_star_parameters,
    waveform_arguments={
        "waveform_approximant": "FactorizedSpinIMR",
        "reference_frequency": 40.0,
        "minimum_frequency": 40.0,
    },
)
detectors = bilby.gw.detector.InterferometerList(["H1", "L1"])
detectors.set_strain_data_from_zero_noise(RATE, DURATION, START)
for detector in detectors:
    detector.minimum_frequency = 40.0
detectors.inject_signal(parameters=truth, waveform_generator=generator)
likelihood = bilby.gw.GravitationalWaveTransient(detectors, generator)

priors = bilby.gw.prior.BNSPriorDict(dict(fixed))
priors["lambda_tilde"] = Uniform(0, 1500)
priors["delta_lambda_tilde"] = Uniform(-500, 500)
# Without these constraints, some draws give a star a negative deformability and stop the run.
priors["lambda_1"] = Constraint(0, 5000)
priors["lambda_2"] = Constraint(0, 5000)

for _ in range(5):
    draw = priors.sample()
    log_ratio = likelihood.log_likelihood_ratio(draw)
    print(f"lambda_tilde {draw['lambda_tilde']:.0f}: log likelihood ratio {log_ratio:.1f}")
