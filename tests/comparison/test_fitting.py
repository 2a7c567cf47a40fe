import astropy.units as u
import numpy as np
import pycbc.psd
import pytest
from pycbc.conversions import mass1_from_mchirp_q, mass2_from_mchirp_q, mchirp_from_mass1_mass2
from pycbc.filter import optimized_match
from pycbc.waveform import get_fd_waveform
from scipy.optimize import minimize

from factorized_spin_pn import compare
from factorized_spin_pn.comparison import fitting

IMR = "FactorizedSpinIMR"
FIT = ["chirp_mass", "mass_ratio", "spin1z"]


def fitted(against, fit, mass1, mass2, f_lower=25, **keywords):
    masses = {"mass1": mass1 * u.Msun, "mass2": mass2 * u.Msun}
    (result,) = compare(
        against=against, fit=fit, **masses, f_lower=f_lower * u.Hz, **keywords
    ).values()
    return result


def plus(approximant, **binary):
    return get_fd_waveform(approximant=approximant, delta_f=1 / 4, f_lower=20, **binary)[0]


def parameters(mass1, mass2, spin1z):
    return np.array([mchirp_from_mass1_mass2(mass1, mass2), mass2 / mass1, spin1z])


@pytest.mark.parametrize(
    ("given", "true", "inclination"),
    [
        ((36, 12, 0.3), (37, 12.5, 0.45), 1.0),
        ((30, 30, 0.0), (36, 26, 0.2), 0.8),  # from where the match is level in the mass ratio
        ((50, 8, 0.5), (46, 9, 0.3), 1.4),  # from a side lobe
        ((20, 15, 0.0), (21, 16, -0.3), 0.0),
    ],
)
def test_our_own_signal_at_other_parameters_is_found(given, true, inclination):
    binary = dict(zip(("mass1", "mass2", "spin1z"), true, strict=True))
    signal = plus(IMR, **binary, inclination=inclination, coa_phase=1)
    result = fitted(signal, FIT, *given[:2], spin1z=given[2], inclination=inclination, merger=True)
    found = [result.bias["chirp_mass"].to_value(u.Msun), *(result.bias[x] for x in FIT[1:])]
    np.testing.assert_allclose(found, parameters(*true) - parameters(*given), atol=1e-3)
    assert result.converged
    assert 1 - result.fitting_factor < 1e-7 < 0.01 < result.mismatch


@pytest.mark.parametrize(
    ("changes", "bias"),
    [
        ({"mass2": 1.302, "lambda1": 450}, {"mass2": 0.002, "lambda1": 150}),
        ({"spin1z": 0.02, "spin2z": 0.02}, {"chi_eff": 0.02}),
    ],
)
def test_masses_tides_and_the_effective_spin_are_found(changes, bias):
    stars = {"mass1": 1.5, "mass2": 1.3, "lambda1": 300, "lambda2": 600}
    signal = plus("FactorizedSpinPN", **stars | changes)
    result = fitted(signal, list(bias), **stars, f_lower=150, f_upper=900 * u.Hz)
    assert {name: u.Quantity(x).value for name, x in result.bias.items()} == pytest.approx(
        bias, 1e-3
    )


def test_the_fitting_factor_is_the_best_that_plain_pycbc_finds():
    result = fitted("IMRPhenomD", FIT, 50, 15, spin1z=0.6, merger=True, f_upper=500 * u.Hz)
    reference = plus("IMRPhenomD", mass1=50, mass2=15, spin1z=0.6)
    reference.resize(2049)
    psd = pycbc.psd.aLIGOZeroDetHighPower(2049, 1 / 4, 20)

    def mismatch(point):
        masses = [
            mass(point[0], 1 / point[1]) for mass in (mass1_from_mchirp_q, mass2_from_mchirp_q)
        ]
        trial = plus(IMR, mass1=masses[0], mass2=masses[1], spin1z=point[2])
        trial.resize(2049)
        return 1 - optimized_match(trial, reference, psd, 25, 500)[0]

    start = parameters(50, 15, 0.6)
    best = minimize(mismatch, start, method="Nelder-Mead", options={"fatol": 1e-9, "xatol": 1e-3})
    assert 1 - result.fitting_factor == pytest.approx(best.fun, rel=1e-2)
    assert best.fun < 0.8 * result.mismatch
    found = [u.Quantity(bias).value for bias in result.bias.values()]
    np.testing.assert_allclose(found, best.x - start, rtol=0.05, atol=2e-3)


def test_an_inspiral_is_not_held_where_it_would_end_in_the_band():
    binary = {"mass1": 40, "mass2": 30, "spin1z": -0.3, "f_lower": 20}
    result = fitted("IMRPhenomD", FIT, **binary)
    assert 1 - result.fitting_factor < 0.8 * result.mismatch


def test_a_search_that_is_cut_short_says_so(monkeypatch):
    monkeypatch.setattr(fitting, "_MOST_STEPS", 2)
    with pytest.warns(UserWarning, match="the fit to IMRPhenomD did not converge"):
        result = fitted("IMRPhenomD", FIT, 50, 15, spin1z=0.6, merger=True)
    assert result.converged is False
    assert result.fitting_factor >= 1 - result.mismatch


@pytest.mark.parametrize(
    ("fit", "message"),
    [(True, "a list of names among mass1"), ("chi_eff", "spins of 1 and -1 cannot move alike")],
)
def test_a_fit_with_nothing_to_move_is_refused(fit, message):
    with pytest.raises(ValueError, match=message):
        fitted("IMRPhenomXAS", fit, 30, 20, spin1z=1, spin2z=-1, merger=True)
