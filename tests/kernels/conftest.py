"""These tests import neither pycbc nor LAL, so that they also run under an emulator."""

import pytest

from factorized_spin_pn._kernels import loops


@pytest.fixture(params=loops.instruction_sets(), autouse=True)
def instruction_set(request):
    loops.use_instruction_set(request.param)
    yield
    loops.use_instruction_set(loops.instruction_sets()[0])
