import shutil
import sys

import pytest

from frostfan_kernels.backends.gpu import GpuBackend, GpuUnavailable
from gpu import emulator


@pytest.fixture
def emulated(monkeypatch):
    if not shutil.which("g++"):
        pytest.skip("the emulated GPU needs g++")
    for name, module in emulator.modules().items():
        monkeypatch.setitem(sys.modules, name, module)
    return emulator


@pytest.fixture(params=["emulated", "real"])
def gpu(request):
    """Which GPU the test has."""
    if request.param == "emulated":
        request.getfixturevalue("emulated")
    else:
        try:
            GpuBackend()
        except GpuUnavailable as error:
            pytest.skip(f"no real GPU: {error}")
    return request.param
