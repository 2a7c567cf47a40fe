"""Compare one binary with three of LAL's models, and draw the phase differences."""

import astropy.units as u
from matplotlib.figure import Figure

import factorized_spin_pn as fspn

results = fspn.compare(
    mass1=12 * u.Msun,
    mass2=7 * u.Msun,
    spin1z=0.3,
    f_lower=20 * u.Hz,
    against=["TaylorF2", "SEOBNRv4_opt", "IMRPhenomXAS"],
)

figure = Figure(layout="constrained")
axes = figure.add_subplot(xlabel="Frequency (Hz)", ylabel="Phase difference (rad)", xscale="log")
for name, result in results.items():
    print(f"{name:13} mismatch {result.mismatch:.1e} up to {result.f_upper:.0f}")
    axes.plot(result.frequencies, result.phase_difference, label=name)
axes.legend()
figure.savefig("phase_differences.png")
