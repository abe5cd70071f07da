import os

import pytest
from hypothesis import settings

# Tests run two at a time, and some start ranks; threads that spin while they wait would starve them.
os.environ["OMP_WAIT_POLICY"] = "passive"
os.environ["OMP_NUM_THREADS"] = "1"

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=25)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption(
        "--every-architecture", action="store_true", help="compile for every GPU, not only the oldest and the newest"
    )


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
