import pytest
from hypothesis import settings

from tests.outside import SHARED

settings.register_profile("seeded", derandomize=True, deadline=None, max_examples=50, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def shared():
    """The publishers' files and reference results, which are read in place."""
    if not (SHARED / "cases").is_dir():
        pytest.skip("the publishers' files and reference results are not distributed with the code")
    return SHARED
