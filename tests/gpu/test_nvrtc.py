"""NVIDIA's own compiler takes every kernel. It needs no GPU."""

import ctypes
import re
import sysconfig
from functools import cache
from pathlib import Path

import numpy as np
import pytest

from suite.every_kernel import bind_every_kernel

# The major version of CUDA, and the architecture. CUDA 13 starts at sm_75.
USUAL = [(12, 70), (13, 120)]
EVERY = [(12, sm) for sm in (70, 72, 80, 87, 101)] + [(13, sm) for sm in (75, 86, 88, 89, 90, 100, 103, 110, 120)]


def pytest_generate_tests(metafunc):
    if "architecture" in metafunc.fixturenames:
        chosen = EVERY if metafunc.config.getoption("--thorough") else USUAL
        metafunc.parametrize(("cuda", "architecture"), chosen)


@cache
def nvrtc(cuda):
    found = list(Path(sysconfig.get_path("purelib"), "nvidia").rglob(f"libnvrtc.so.{cuda}"))
    if not found:
        pytest.skip(f"NVRTC {cuda} is not installed")
    for builtins in found[0].parent.glob("libnvrtc-builtins.so.*"):
        ctypes.CDLL(str(builtins))
    return ctypes.CDLL(str(found[0]))


def compile_cuda(cuda, architecture, text):
    """The log and the PTX, with the options that cupy passes."""
    library, program = nvrtc(cuda), ctypes.c_void_p()
    options = [b"--std=c++17", b"-ftz=true", f"-arch=sm_{architecture}".encode(), b"--ptxas-options=-v"]
    library.nvrtcCreateProgram(ctypes.byref(program), text.encode(), b"kernels.cu", 0, None, None)
    status = library.nvrtcCompileProgram(program, len(options), (ctypes.c_char_p * len(options))(*options))

    def fetch(name):
        size = ctypes.c_size_t()
        getattr(library, f"nvrtcGet{name}Size")(program, ctypes.byref(size))
        buffer = ctypes.create_string_buffer(size.value + 1)
        getattr(library, f"nvrtcGet{name}")(program, buffer)
        return buffer.value.decode()

    log, ptx = fetch("ProgramLog"), fetch("PTX")
    library.nvrtcDestroyProgram(ctypes.byref(program))
    assert status == 0, log
    return log, ptx


_sources = {}


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
@pytest.mark.thorough
def test_every_kernel_compiles_with_no_new_spills(emulated, dtype, cuda, architecture):
    if dtype not in _sources:
        emulated.sources.clear()
        bind_every_kernel(dtype)
        _sources[dtype] = dict(emulated.sources)
    sources = _sources[dtype]
    if (cuda, architecture) not in USUAL:  # the first form of each kernel serves for the architectures between
        sources = {
            source: name for name, source in {name: source for source, name in reversed(sources.items())}.items()
        }
    # One compilation for all, each in a namespace of its own, is several times faster.
    text = "".join(
        f"namespace kernel_{n} {{\n{source.replace(f' {name}(', f' {name}_{n}(')}}}\n"
        for n, (source, name) in enumerate(sources.items())
    )
    log, ptx = compile_cuda(cuda, architecture, text)
    spills = re.findall(r"Function properties for (\w+)\s.*?(\d+) bytes spill stores", log, re.DOTALL)
    assert len(spills) == len(sources)
    spilling = [(name, int(size)) for name, size in spills if size != "0"]
    # The one known spill: in double precision, both forms of the momentum residual with every effect on.
    assert len(spilling) <= 2 * (dtype is np.float64), spilling
    assert all(name.startswith("momentum_residual") and size <= 512 for name, size in spilling), spilling
    if dtype is np.float32:
        for entry, source in zip(ptx.split(".entry ")[1:], sources, strict=True):
            sums = "reduce_block" in source
            assert not re.search(r"\b(mul|div|fma|sqrt)[.\w]*\.f64" if sums else r"\.f64", entry), entry[:40]
