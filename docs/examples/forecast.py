"""How well one detector of the Einstein Telescope measures a population of black holes."""

import astropy.units as u
import numpy as np
from pycbc.psd import EinsteinTelescopeP1600143

import factorized_spin_pn as fspn

random, count = np.random.default_rng(1), 100
f = np.geomspace(5, 1024, 500)
population = {
    "mass1": random.uniform(20, 60, count) * u.Msun,
    "mass2": random.uniform(8, 20, count) * u.Msun,
    "spin1z": random.uniform(-0.5, 0.5, count),
    "inclination": np.arccos(random.uniform(-1, 1, count)),
}
request = {**population, "distance": 3 * u.Gpc, "frequencies": f * u.Hz, "merger": True}
names = ["chirp_mass", "mass_ratio", "spin1z", "spin2z", "distance", "inclination", "coa_phase"]

# The detector sees h+ alone. The last row is the derivative by the time of arrival.
derivatives = fspn.derivatives(by=names, workers=-1, **request)
rows = [derivatives[name].plus.value for name in names]
rows.append(-2j * np.pi * f * fspn.spectrum(**request).plus.value)

noise = EinsteinTelescopeP1600143(8193, 0.25, 1)
rows = np.array(rows) * np.sqrt(4 * np.gradient(f) / np.interp(f, noise.sample_frequencies, noise))
fisher = np.einsum("ibf,jbf->bij", rows, rows.conj()).real
errors = np.sqrt(np.diagonal(np.linalg.inv(fisher), axis1=1, axis2=2))

for name, error in zip(names, np.median(errors, axis=0), strict=False):
    print(f"The median error of {name} is {error * u.s / derivatives[name].plus.unit:.2g}")
