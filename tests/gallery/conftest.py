from pathlib import Path

import pytest


@pytest.fixture(scope="session")
def committed():
    return Path(__file__).parents[2] / "gallery"
