import os
from pathlib import Path

import numpy as np
import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")

_approx = pytest.approx


def _approx_that_can_fail(expected, rel=None, abs=None, **options):
    """pytest's default of abs=1e-12 holds beside any ``rel``, and would accept every strain."""
    values = [*expected.values()] if isinstance(expected, dict) else expected
    if abs is None and 0 < np.abs(np.asarray(values)).max(initial=0) < 1e-10:
        pytest.fail(f"approx({expected}) needs a value of abs, such as 0")
    return _approx(expected, rel, abs, **options)


pytest.approx = _approx_that_can_fail


def pytest_itemcollected(item):
    """Mark each test that needs other people's data, so that ``-m external`` selects it."""
    if "external" in item.fixturenames:
        item.add_marker("external")


@pytest.fixture(scope="session")
def external():
    """The folder of other people's data: strain/, banks/ and nr/."""
    folder = os.environ.get("FSPN_EXTERNAL_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set FSPN_EXTERNAL_DATA to the folder that holds strain/, banks/ and nr/")
    return Path(folder).resolve()
