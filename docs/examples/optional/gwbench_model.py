"""FactorizedSpinIMR as a user's waveform of gwbench. Run this file for a forecast."""

import numpy as np
from pycbc.conversions import mass1_from_mchirp_eta, mass2_from_mchirp_eta
from pycbc.waveform import get_fd_waveform_sequence

deriv_mod = "numdifftools"
wf_symbs_string = "f Mc eta chi1z chi2z DL tc phic iota"


def hfpc(f, Mc, eta, chi1z, chi2z, DL, tc, phic, iota):
    plus, cross = get_fd_waveform_sequence(
        approximant="FactorizedSpinIMR",
        sample_points=f,
        mass1=mass1_from_mchirp_eta(Mc, eta),
        mass2=mass2_from_mchirp_eta(Mc, eta),
        spin1z=chi1z,
        spin2z=chi2z,
        distance=DL,
        inclination=iota,
        coa_phase=phic,
    )
    shift = np.exp(2j * np.pi * f * tc)  # both signs are those of gwbench's wrapper of LAL
    return shift * plus.numpy(), -shift * cross.numpy()


if __name__ == "__main__":
    from gwbench import Network

    source = {"Mc": 30.0, "eta": 0.24, "chi1z": 0.3, "chi2z": -0.2, "DL": 2000.0, "tc": 0.0}
    source |= {"phic": 0.4, "iota": 0.8, "ra": 1.0, "dec": 0.5, "psi": 0.3}
    network = Network(["A+_H", "A+_L", "V+_V"], logger_level="WARNING")
    network.set_net_vars(
        wf_model_name="FactorizedSpinIMR",
        user_waveform=__file__,
        f=np.arange(10, 1024, 0.25),
        inj_params=source,
        deriv_symbs_string=" ".join(source),
        use_rot=False,
    )
    network.calc_errors(derivs="num", step=1e-7, only_net=True)
    print(network.errs)
