"""Write an injection file, and add its signal to simulated noise."""

from pycbc.filter import sigma
from pycbc.inject import InjectionSet
from pycbc.io import FieldArray
from pycbc.noise import noise_from_psd
from pycbc.psd import aLIGOZeroDetHighPower

START, DURATION, RATE = 1_200_000_000, 64, 2048

binaries = FieldArray.from_kwargs(
    mass1=[12.0],
    mass2=[4.0],
    spin1z=[0.4],
    spin2z=[-0.3],
    distance=[400.0],
    inclination=[0.5],
    coa_phase=[0.7],
    ra=[1.3],
    dec=[-0.6],
    polarization=[0.4],
    tc=[START + 40.0],  # when the peak of the merger reaches the centre of the Earth
)
shared = {"approximant": "FactorizedSpinIMR", "f_lower": 18.0, "f_ref": 30.0, "fspn_taper": "start"}
InjectionSet.write("injection.hdf", binaries, static_args=shared)

psd = aLIGOZeroDetHighPower(DURATION * RATE // 2 + 1, 1 / DURATION, 15)
noise = noise_from_psd(DURATION * RATE, 1 / RATE, psd, seed=1)
noise.start_time = START
strain = noise.copy()
InjectionSet("injection.hdf").apply(strain, "H1")
print(f"Optimal SNR in H1 from 30 Hz: {sigma(strain - noise, psd, 30):.1f}")
