"""Make a waveform through pycbc, and draw it."""

from matplotlib.figure import Figure
from pycbc.waveform import get_td_waveform

hp, hc = get_td_waveform(
    approximant="FactorizedSpinIMR",
    mass1=24,
    mass2=6,
    spin1z=0.6,
    spin2z=-0.2,
    inclination=1.0,
    distance=400,
    f_lower=42,
    delta_t=1 / 4096,
)
print(f"{len(hp)} samples, {hp.duration:.2f} s, peak strain {abs(hp).max():.2e}")

figure = Figure(figsize=(10, 2.6), layout="constrained")
axes = figure.subplots()
axes.plot(hp.sample_times, hp, linewidth=1, label=r"$h_+$")
axes.plot(hc.sample_times, hc, linewidth=1, label=r"$h_\times$", alpha=0.7)
axes.set(xlabel="time (s)", ylabel="strain", xlim=(hp.start_time, hp.end_time))
axes.legend(loc="upper left", ncols=2, frameon=False)
figure.savefig("waveform.png", dpi=90)
