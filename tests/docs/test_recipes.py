"""The configuration files and shell recipes of the matched-filtering page recover its injection."""

import os
import re
import subprocess
import sys
from functools import partial
from pathlib import Path

import h5py
import numpy as np
import pytest
from pycbc.inference import models
from pycbc.inject import InjectionSet
from pycbc.waveform.bank import TemplateBank
from pycbc.workflow import WorkflowConfigParser
from support import manual
from support.data import ROOT

block = partial(manual.block, "matched_filtering.md")


def run(*command):
    path = f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"
    environment = os.environ | {"PATH": path, "OMP_NUM_THREADS": "1"}
    done = subprocess.run(command, env=environment, capture_output=True, text=True, timeout=300)
    assert done.returncode == 0, done.stderr
    return done.stdout


@pytest.fixture(scope="module")
def injected(tmp_path_factory):
    """The injection's parameters and its optimal SNR in H1, in a folder with injection.hdf."""
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("recipes"))
        printed = run(sys.executable, ROOT / "docs" / "examples" / "inject.py")
        yield InjectionSet("injection.hdf").table[0], float(printed.split()[-1])


def chirp_mass(mass1, mass2):
    return (mass1 * mass2) ** 0.6 / (mass1 + mass2) ** 0.2


def test_the_bank_and_the_search_find_the_injection(injected):
    binary, optimal = injected
    Path("bank.ini").write_text(block("ini", "[prior-mass2]"))
    run("sh", "-ec", block("sh", "pycbc_brute_bank"))
    run("sh", "-ec", block("sh", "pycbc_inspiral"))
    with h5py.File("H1-TRIGGERS.hdf") as triggers:
        best = np.argmax(triggers["H1/snr"])
        snr, time, key = (triggers["H1"][n][best] for n in ("snr", "end_time", "template_hash"))
    bank = TemplateBank("bank.hdf").table
    assert set(bank.approximant.astype(str)) == {"FactorizedSpinIMR"}
    (template,) = bank[bank.template_hash == key]
    found = chirp_mass(template.mass1, template.mass2)
    # The bank's minimal match is 0.97, for all but a few points, and its templates are face-on.
    assert 0.93 * optimal < snr < 1.01 * optimal
    assert time == pytest.approx(binary.tc, abs=0.05)  # light crosses the Earth in 0.04 s
    assert found == pytest.approx(chirp_mass(binary.mass1, binary.mass2), rel=0.01)


def test_the_likelihood_of_the_inference_peaks_at_the_injection(injected):
    binary, optimal = injected
    (name,) = re.findall(r"--config-files (\S+)", block("sh", "pycbc_inference"))
    Path(name).write_text(block("ini", "[sampler]"))
    model = models.read_from_config(WorkflowConfigParser([name]))
    truth = {parameter: binary[parameter] for parameter in model.variable_params}

    def log_ratio(**changes):
        model.update(**truth | changes)
        assert np.isfinite(model.logprior)
        return model.loglr

    peak = log_ratio()
    assert optimal < np.sqrt(2 * peak) < 2 * optimal  # L1 adds about as much as H1
    # Each step is about one standard deviation of the posterior.
    for parameter, step in {"mass1": 0.001, "distance": 20}.items():
        values = truth[parameter] + step * np.arange(-5, 6)
        ratios = [log_ratio(**{parameter: value}) for value in values]
        assert np.argmax(ratios) == 5
        assert max(ratios[0], ratios[-1]) < peak - 3
