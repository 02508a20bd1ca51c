import os
from pathlib import Path

import pytest
from hypothesis import HealthCheck, settings

# No deadline: the first example of a test may pay for compiling a kernel.
settings.register_profile(
    "seeded",
    derandomize=True,
    database=None,
    deadline=None,
    max_examples=100,
    suppress_health_check=[HealthCheck.too_slow],
)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def data():
    """The folder of real text and speech. Tests that ask for it skip where there is none."""
    folder = os.environ.get("SHABDSEEMA_DATA")
    if not folder:
        pytest.skip("SHABDSEEMA_DATA is not set")
    return Path(folder)
