"""The manual's ini file, through bilby_pipe's own parser, injection and likelihood."""

import re

import pytest
from support.manual import block

data_generation = pytest.importorskip("bilby_pipe.data_generation")

MODEL = "factorized_spin_pn.plugins.bilby.binary_black_hole"
INI = block("bilby.md", "ini", MODEL)
FIDUCIAL = [
    "--fiducial-parameters",
    re.findall(r"injection-dict = ({.*?})", INI.replace("\n", ""))[0],
]


@pytest.fixture
def generate(tmp_path, monkeypatch):
    """bilby_pipe's first stage, with more options, and without its slow check of the prior."""
    monkeypatch.chdir(tmp_path)
    (tmp_path / "injection.ini").write_text(INI)

    def run(*options):
        command = ["injection.ini", "--idx", "0", "--enforce-signal-duration", "False", *options]
        parsed = data_generation.parse_args(command, data_generation.create_generation_parser())
        return data_generation.DataGenerationInput(*parsed)

    return run


@pytest.mark.parametrize(
    "options",
    [
        [],
        ["--mode-array", "[[2, 2], [3, -3]]"],
        ["--likelihood-type", "MBGravitationalWaveTransient", "--mode-array", "[2, 2]"],
        ["--likelihood-type", "RelativeBinningGravitationalWaveTransient", *FIDUCIAL],
    ],
    ids=["as written", "two modes", "multibanded", "relative binning"],
)
def test_the_likelihood_at_the_injection_is_half_its_squared_snr(generate, options):
    stage = generate(*options)
    snr_squared = sum(detector.meta_data["optimal_SNR"] ** 2 for detector in stage.interferometers)
    truth = stage.meta_data["injection_parameters"]
    assert snr_squared > 100
    assert stage.likelihood.log_likelihood_ratio(truth) == pytest.approx(snr_squared / 2, rel=1e-3)


def test_a_simulation_is_refused(generate):
    with pytest.raises(ValueError, match=r"^numerical_relativity_file = "):
        generate("--numerical-relativity-file", "simulation.h5")
