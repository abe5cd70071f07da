import os

import pytest
from hypothesis import settings

from frostfan.startup import spare_the_collector

# Tests run two at a time, and some start ranks; threads or ranks that spin as they wait would starve the rest.
os.environ["MPIR_CVAR_ENABLE_HEAVY_YIELD"] = "1"
os.environ["OMP_WAIT_POLICY"] = "passive"
os.environ["OMP_NUM_THREADS"] = "1"
spare_the_collector()

settings.register_profile("seeded", derandomize=True, deadline=None, database=None, max_examples=25)
settings.load_profile("seeded")


def pytest_addoption(parser):
    parser.addoption("--thorough", action="store_true", help="add the stress tests and every GPU, as CI does")


def pytest_configure(config):
    config.addinivalue_line("markers", "thorough: a slow repeat or stress of what a quicker test covers")


def pytest_runtest_setup(item):
    if item.get_closest_marker("thorough") and not item.config.getoption("--thorough"):
        pytest.skip("runs with --thorough")


@pytest.fixture(autouse=True)
def in_an_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
