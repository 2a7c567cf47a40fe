"""Keywords that we do not read: a request among them is refused, and a table's column passes."""

import numpy as np
import pytest
from igwn_ligolw import lsctables
from pycbc import conversions, transforms
from pycbc.io import WaveformArray
from pycbc.waveform import get_fd_waveform, get_waveform_filter_length_in_time
from support.data import NAME, SOURCE, difference, fd, sequence, td

from factorized_spin_pn.parameter_table import PARAMETERS
from factorized_spin_pn.plugins.pycbc_entry import IMR

NO_SPIN = {"spin1z": 0, "spin2z": 0}
TIDES = {"lambda1": 30.0, "lambda2": 700.0}


@pytest.mark.parametrize(
    ("name", "value", "others"),
    [
        ("model", "pan2011", {}),
        ("model", b"Pan2011 ", {}),
        ("model", "calibrated", {"fspn_model": "pan2011"}),
        ("resummation", "rho", {}),
        ("kerr_spin", "q0", {}),
        ("merger", True, {}),
        ("merger", "True", {}),
        ("chi_p", 0.3, {}),
        ("chi_p", np.float32(1e-3), {}),
        ("xi1", 0.2, {}),
        ("spin_sy", -0.2, {}),
        ("spin1x", 1e-6, {}),
        ("spin1x", np.zeros(2), {}),
        ("chi_eff", 0.3, NO_SPIN),
        ("chi_eff", "0.3", {}),
        ("chi_a", 0.3, NO_SPIN),
        ("chi_1", 0.3, NO_SPIN),
        ("spin2_a", 0.2, NO_SPIN),
        ("spin1_a", 0.5, {}),
        ("spin1_polar", 1.0, {}),
        ("spin1_polar", np.pi, {}),
        ("spin_pz", -0.2, {}),
        ("lambda_tilde", 400, {}),
        ("lambda_tilde", 400, {"lambda1": 0, "lambda2": 0}),
        ("lambda_tilde", 400, TIDES),
        ("delta_lambda_tilde", 50, {}),
        ("lambda_2", 700, {}),
        ("lambda_symmetric", 700, {}),
        ("spin_1x", 0.3, {}),
        ("chi_2_in_plane", 0.3, {}),
        ("chi_eff", 0.13, {}),
        ("chi_eff", 0.001, NO_SPIN),
        ("dQuadMon1", 3, {}),
        ("ecc", 0.1, {}),
        *((name, 0.5, NO_SPIN) for name in ("chi1", "s1z", "a1z", "Spin2Z", "spin_1_z", "a2")),
        *((name, 1.0, {}) for name in ("spin1_tilt", "cos_tilt_2", "s2y", "TidalLambda1")),
        *((name, 0.5, NO_SPIN) for name in ("spin1_tilt", "tilt_2", "cos_tilt_1")),
        *((name, 0.1, {}) for name in ("dchi_3", "dchiMinus2", "dchi_5lNS", "NonGRDChi2", "da6")),
        ("domega_dict", {"2,2": 0.1}, {}),
        ("dQuadMon1", 3, {"dquad_mon1": 2}),
        ("ModeArray", [(2, 2)], {}),
        ("lmax", 3, {}),
        ("liv", True, {}),
        ("numrel_data", "SXS_BBH_0001.h5", {}),
    ],
)
def test_a_request_that_would_be_lost_is_refused(name, value, others):
    for generate in (td, fd, lambda **changes: sequence([30.0, 40.0], **changes)):
        with pytest.raises(ValueError, match=f"^{name} = "):
            generate(**{name: value}, **others)


@pytest.mark.parametrize(
    "columns",
    [
        {"model": "calibrated", "resummation": "rho_f", "kerr_spin": "None", "merger": False},
        {"model": "population B", "kerr_spin": 0.7, "merger": 3, "taper": "TAPER_START"},
        dict.fromkeys(["chi_p", "chi_eff", "spin1_a", "spin2_polar", "lambda_tilde"], 0.0),
        {"chi_p": None, "chi_eff": np.nan, "lambda_tilde": "None", "spin1_a": ""},
        {"chi_a": 0.25, "chi_s": 0.05, "spin2_a": -0.2},
        {"chi_eff": 0.12},
        {"mchirp": 1.2, "q": 0.5, "chirp_distance": 30.0, "thetajn": 2.0},
        {"chi1": 0.3, "s2z": -0.2, "spin2_tilt": np.pi, "cos_tilt_2": -1, "lmax": 5, "phi_1": 3},
        {"liv": 0, "dchi_3": 0.0, "domega_dict": {"2,2": 0}, "ModeArray": None, "phaseO": -1},
    ],
)
def test_columns_that_ask_for_nothing_else_pass(columns):
    assert difference(fd(**columns), fd()) == 0


def test_a_spin_of_zero_may_have_any_tilt():
    assert difference(fd(**NO_SPIN, a_1=0, tilt_1=np.pi / 2), fd(**NO_SPIN)) == 0


def test_pyseobnrs_form_of_a_deviation_is_told_ours():
    with pytest.raises(ValueError, match="such as domega220"):
        fd(domega_dict={"2,2": 0.1})


def test_every_name_of_gwsignal_that_asks_for_physics_is_read_or_refused():
    from lalsimulation.gwsignal.core import parameter_conventions as theirs

    names = {*theirs.spin_params, *theirs.tidal_params, *theirs.nongr_params, *theirs.other_params}
    azimuths = {"spin1_phi", "spin2_phi"}  # which do not turn an aligned spin
    for name in sorted(names - azimuths - set(PARAMETERS)):
        with pytest.raises(ValueError, match=f"^{name} = 0.7"):
            fd(**{name: 0.7})
        assert difference(fd(**{name: 0}), fd()) == 0


@pytest.mark.parametrize("table", [lsctables.SnglInspiralTable, lsctables.SimInspiralTable])
def test_the_bookkeeping_columns_of_an_xml_table_pass(table):
    read = {*PARAMETERS, "f_lower", "f_final", "numrel_data"}
    others = [x for x in table.validcolumns if x not in read and not x.startswith("spin")]
    assert difference(fd(**dict.fromkeys(others, 0.7), numrel_data=""), fd()) == 0


@pytest.mark.parametrize(("name", "ours"), [("iota", "inclination"), ("phi_ref", "coa_phase")])
def test_an_angle_under_another_name_warns_if_it_stands_alone(name, ours):
    with pytest.warns(UserWarning, match=f"^{name} is ignored.* {ours}"):
        fd(**{name: 0.5, ours: 0})


def test_the_approximant_says_whether_there_is_a_merger():
    assert difference(fd(approximant=IMR, merger=True), fd(approximant=IMR)) == 0
    with pytest.raises(ValueError, match=r"^merger = False"):
        fd(approximant=IMR, merger=False)


def test_an_option_may_be_repeated_without_its_prefix():
    assert difference(fd(model="pan2011", fspn_model="pan2011"), fd(fspn_model="pan2011")) == 0


@pytest.mark.parametrize("precision", [np.float32, np.float64])
def test_every_column_that_pycbc_derives_passes(precision):
    random = np.random.default_rng(1)
    mass1, mass2 = random.uniform(1, 3, (2, 60)).astype(precision)
    mass2[:20] = mass1[:20] * (1 + random.normal(0, 3e-4, 20))  # where sqrt(1 - 4 eta) is worst
    sizes, polars = random.uniform(0, 0.9, (2, 60)), random.choice([0, np.pi], (2, 60))
    columns = {"mass1": mass1, "mass2": mass2}
    for body, size, polar in zip("12", sizes, polars, strict=True):
        spherical = [f"spin{body}_{name}" for name in ("a", "azimuthal", "polar")]
        columns |= dict(zip(spherical, precision([size, np.ones(60), polar]), strict=True))
        convert = transforms.SphericalToCartesian(*(f"spin{body}{x}" for x in "xyz"), *spherical)
        columns = convert.transform(columns)
        columns[f"lambda{body}"] = precision(random.uniform(0, 2000, 60))
    table = WaveformArray.from_kwargs(**columns)
    columns |= {name: table[name] for name in ("chi_eff", "spin_px", "spin_pz", "spin_sz")}
    for function, names in [
        (conversions.chi_a, "spin1z spin2z"),
        (conversions.chi_p, "spin1x spin1y spin2x spin2y"),
        (conversions.lambda_tilde, "lambda1 lambda2"),
        (conversions.delta_lambda_tilde, "lambda1 lambda2"),
    ]:
        with np.errstate(invalid="ignore"):
            columns[function.__name__] = function(mass1, mass2, *map(columns.get, names.split()))
    for row in WaveformArray.from_kwargs(**columns):
        assert get_fd_waveform(row, approximant=NAME, f_lower=100, delta_f=4)[0][25] != 0


def test_an_estimate_refuses_what_a_generator_does():
    with pytest.raises(ValueError, match="eccentricity"):
        get_waveform_filter_length_in_time(NAME, f_lower=30, eccentricity=0.1, **SOURCE)
