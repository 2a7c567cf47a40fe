"""Follow a test particle to its last stable orbit, and compare the ways to sum its radiation."""

import numpy as np
from matplotlib.figure import Figure

from factorized_spin_pn import kerr

spin = 0.75
v_end = kerr.last_stable_orbit(spin)
print(f"v = {v_end:.4f}, r = {kerr.radius(v_end, spin):.4f} M, E = {kerr.energy(v_end, spin):.4f}")

# The (2,2) mode over its Newtonian value is source x tail x exp(i delta) x rho^2.
rho = kerr.rho(2, 2, v_end, spin, "rho_f")
tail, delta = kerr.tail(2, 2, v_end), kerr.delta(2, 2, v_end, spin)
print(f"mode        {kerr.mode(2, 2, v_end, spin):.6f}")
print(f"its factors {kerr.energy(v_end, spin) * tail * np.exp(1j * delta) * rho**2:.6f}")

# v and spin broadcast.
spins = np.array([-0.9, 0.0, 0.9])
print("flux at v = 0.1 and 0.3:", kerr.flux([[0.1], [0.3]], spins), sep="\n")

v = np.linspace(0.1, v_end, 200)
figure = Figure(layout="constrained")
axes = figure.add_subplot(xlabel="v", ylabel="Flux over its Newtonian value", ylim=(0.8, 1.2))
for resummation in ("taylor", "f", "rho", "rho_f"):
    axes.plot(v, kerr.flux(v, spin, resummation), label=resummation)
axes.legend()
figure.savefig("kerr_flux.png")
