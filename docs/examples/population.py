"""Draw a population of BBH, as a table for fspn compare."""

import numpy as np
from astropy.table import Table

random, count = np.random.default_rng(1), 40
mass1 = random.uniform(25, 90, count)
population = Table(
    {
        "mass1": mass1,
        "mass2": mass1 * random.uniform(0.2, 0.8, count),
        "spin1z": random.uniform(-0.7, 0.7, count),
        "spin2z": random.uniform(-0.7, 0.7, count),
        "inclination": np.arccos(random.uniform(-1, 1, count)),
        "distance": 2000 * random.uniform(0, 1, count) ** (1 / 3),
    }
)
population.write("population.csv", overwrite=True)
print(f"Wrote {count} binaries")
