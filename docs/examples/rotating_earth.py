"""Two neutron stars in the Einstein Telescope, which turns with the Earth while they last."""

import astropy.units as u
import numpy as np
from pycbc.detector import Detector
from pycbc.psd import EinsteinTelescopeP1600143

import factorized_spin_pn as fspn

stars = {"mass1": 1.6 * u.Msun, "mass2": 1.2 * u.Msun, "lambda1": 150, "lambda2": 800}
stars |= {"distance": 200 * u.Mpc, "inclination": 60 * u.deg, "f_ref": 20 * u.Hz}
ra, dec, polarization = 1.4, -0.3, 0.7
end = 1187008882  # the GPS time of t = 0, at the Earth's centre
detector = Detector("E1")


def observed(spectrum: fspn.Spectrum, turning: bool = True) -> np.ndarray:
    """Each harmonic meets the detector where it is when that harmonic passes each frequency."""
    f, strain = spectrum.frequencies.to_value(u.Hz), 0
    for harmonic in spectrum.harmonics.values():
        gps = end + harmonic.times.to_value(u.s) * turning
        plus, cross = detector.antenna_pattern(ra, dec, polarization, gps)
        delay = detector.time_delay_from_earth_center(ra, dec, gps)
        strain += (plus * harmonic.plus + cross * harmonic.cross) * np.exp(-2j * np.pi * f * delay)
    return strain.to_value(u.s)


if __name__ == "__main__":
    f = np.geomspace(3, 1024, 2000)
    spectrum = fspn.spectrum(**stars, frequencies=f * u.Hz)
    for m, harmonic in spectrum.harmonics.items():
        print(f"Harmonic {m} passes 3 Hz at t = {harmonic.times[0].to(u.hour):.1f}.")

    curve = EinsteinTelescopeP1600143(40_001, 0.05, 2.0)
    weights = 4 * np.gradient(f) / np.interp(f, curve.sample_frequencies.numpy(), curve.numpy())
    strain, still = observed(spectrum), observed(spectrum, turning=False)
    snr, lost = (np.sqrt(weights @ abs(x) ** 2) for x in (strain, strain - still))
    print(f"The SNR is {snr:.0f}. An Earth that stood still would leave a residual of {lost:.0f}.")
