import os
from pathlib import Path

import pytest
from hypothesis import settings

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=60)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def external():
    """The folder of other people's data: strain/, banks/ and nr/."""
    folder = os.environ.get("FSPN_EXTERNAL_DATA")
    if not folder or not Path(folder).is_dir():
        pytest.skip("set FSPN_EXTERNAL_DATA to the folder that holds strain/, banks/ and nr/")
    return Path(folder).resolve()
