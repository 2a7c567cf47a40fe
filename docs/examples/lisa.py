"""The last year of an EMRI in LISA: 10 solar masses around a million, whose spin is 0.9."""

import astropy.units as u
import numpy as np
from matplotlib.figure import Figure
from pycbc.psd.analytical_space import sensitivity_curve_lisa_SciRD
from scipy.integrate import trapezoid

import factorized_spin_pn as fspn

binary = {"mass1": 1e6 * u.Msun, "mass2": 10 * u.Msun, "spin1z": 0.9}

year = fspn.waveform(**binary, model="teukolsky", duration=1 * u.yr, delta_t=10 * u.s)
f_start, f_end = year.frequency[[0, -1]].to_value(u.Hz)
print(f"The last year runs from {1e3 * f_start:.3f} to {1e3 * f_end:.3f} mHz.")

default = fspn.waveform(**binary, model="calibrated", f_lower=f_start * u.Hz, delta_t=10 * u.s)
print(f"The default model takes {-default.times[0].to_value(u.day):.2f} days over it.")

# Averaged over the sky and the polarization, without the Galactic foreground.
curve = sensitivity_curve_lisa_SciRD(10_001, 1e-5, 1e-4)
f_noise, noise = curve.sample_frequencies.numpy()[20:], curve.numpy()[20:]

figure = Figure(layout="constrained")
axes = figure.add_subplot(xlabel="Frequency (Hz)", ylabel="Characteristic strain")
axes.loglog(f_noise, np.sqrt(f_noise * noise), "k", label="LISA")

# Harmonics do not overlap in time and frequency at once, so their squared SNRs add.
squares = []
for m in range(1, 6):
    f = m / 2 * np.linspace(f_start, f_end, 2000)
    spectrum = fspn.spectrum(
        **binary,
        model="teukolsky",
        distance=3 * u.Gpc,
        inclination=60 * u.deg,
        frequencies=f * u.Hz,
        f_ref=f_start * u.Hz,
        mode_array=[(ell, m) for ell in range(max(2, m), 6)],
    )
    power = abs(spectrum.plus.value) ** 2 + abs(spectrum.cross.value) ** 2
    squares.append(4 * trapezoid(power / np.interp(f, f_noise, noise), f))
    axes.loglog(f, 2 * f * np.sqrt(power), label=f"m = {m}, SNR {np.sqrt(squares[-1]):.1f}")
print(f"The SNR at 3 Gpc is {np.sqrt(sum(squares)):.1f}.")

axes.set(xlim=(5e-4, 0.1), ylim=(1e-22, 1e-19))
axes.legend()
figure.savefig("lisa.png")
