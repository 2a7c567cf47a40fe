"""The spectra of an NSBH plunge, a tidal disruption and a BNS merger, beside LAL's models."""

import numpy as np
from matplotlib.figure import Figure
from pycbc.waveform import get_fd_waveform_sequence

CASES = {
    "NSBH plunge": {"mass1": 8.0, "mass2": 1.4, "spin1z": 0.0, "lambda2": 400},
    "NSBH disruption": {"mass1": 4.05, "mass2": 1.35, "spin1z": 0.9, "lambda2": 800},
    "BNS": {"mass1": 1.5, "mass2": 1.3, "lambda1": 300, "lambda2": 700},
}
NSBH_MODELS = ["IMRPhenomNSBH"]
BNS_MODELS = ["IMRPhenomXAS_NRTidalv3", "IMRPhenomD_NRTidalv2"]
TICKS = [200, 500, 1000, 2000, 5000]
f = np.geomspace(200, 5000, 600)


def strain(approximant: str, binary: dict[str, float]) -> np.ndarray:
    """The characteristic strain of the (2,2) mode, face-on at 100 Mpc."""
    modes = {"mode_array": [(2, 2)]} if approximant == "FactorizedSpinIMR" else {}
    plus, _ = get_fd_waveform_sequence(
        approximant=approximant, sample_points=f, distance=100, **binary, **modes
    )
    return 2 * f * abs(plus.numpy())


figure = Figure(figsize=(11, 3.8), layout="constrained")
panels = figure.subplots(1, 3, sharey=True)
for axes, (title, binary) in zip(panels, CASES.items(), strict=True):
    ours = strain("FactorizedSpinIMR", binary)
    bbh = strain("FactorizedSpinIMR", binary | {"lambda1": 0, "lambda2": 0})
    axes.loglog(f, bbh, ":", color="gray", label="the same masses as a BBH")
    axes.loglog(f, ours, "k", label="FactorizedSpinIMR")
    for name in BNS_MODELS if "lambda1" in binary else NSBH_MODELS:
        axes.loglog(f, strain(name, binary), "--", label=name)
    masses = f"{binary['mass1']:g} + {binary['mass2']:g} $M_\\odot$"
    axes.set(title=f"{title}, {masses}", xlabel="Frequency (Hz)", ylim=(3e-24, 3e-21))
    axes.set_xticks(TICKS, map(str, TICKS))
    axes.minorticks_off()
    axes.legend(loc="lower left")
    ratio = np.interp(2000, f, ours) / np.interp(2000, f, bbh)
    print(f"{title}: {ratio:.2f} of a BBH's amplitude at 2000 Hz")
panels[0].set_ylabel("Characteristic strain at 100 Mpc")
figure.savefig("neutron_stars.png")
