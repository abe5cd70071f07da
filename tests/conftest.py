import os
import shutil
from pathlib import Path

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


@pytest.fixture
def visit():
    """Opens a page at a phone's width. It must fit, stay offline, and raise no error."""
    from playwright.sync_api import sync_playwright

    if not (chromium := shutil.which("chromium")):
        pytest.skip("chromium is not installed")
    with sync_playwright() as driver:
        page, trouble = (
            driver.chromium.launch(executable_path=chromium).new_page(viewport={"width": 380, "height": 700}),
            [],
        )
        page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
        page.on("pageerror", lambda error: trouble.append(error))
        page.on("dialog", lambda dialog: (trouble.append("a script ran"), dialog.dismiss()))
        page.on("request", lambda request: request.url.startswith(("file:", "data:")) or trouble.append(request.url))

        def open_page(path):
            page.goto(Path(path).resolve().as_uri())
            assert trouble == []
            assert page.evaluate("[...document.images].every(image => image.naturalWidth > 0)")
            assert page.evaluate("document.documentElement.scrollWidth") <= 380
            return page

        yield open_page
        assert trouble == []
