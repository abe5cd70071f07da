import os
import platform
import re
import subprocess
import sys
from pathlib import Path

import pytest

from frostfan_kernels.backends.cpu import CpuBackend
from frostfan_kernels.backends.cpu.compiler import assembly
from setups import simulation_of, small_case

HOT = ["momentum_residual", "relax", "scalar_residual", "smooth", "poisson_residual", "restrict", "prolong"]
HOT += ["divergence", "correct_flow", "eddy_sources", "begin_step"]


@pytest.fixture(scope="module")
def programs():
    bound = {}

    class Noting(CpuBackend):
        def bind(self, call, box):
            bound[call.program.name] = call.program
            return super().bind(call, box)

    simulation_of(small_case(), Noting())
    return bound


@pytest.mark.skipif(platform.machine() != "x86_64", reason="reads x86 assembly")
@pytest.mark.parametrize("name", HOT)
def test_hot_loops_are_vector_code_in_single_precision(programs, name):
    arithmetic = re.findall(r"\bv?(?:add|sub|mul|div|fn?m(?:add|sub)\d+)([ps][sd])\s+(.*)", assembly(programs[name], 4))
    wide = [operands for kind, operands in arithmetic if kind == "ps" and re.search("%[yz]mm", operands)]
    scalar = [operands for kind, operands in arithmetic if kind == "ss"]  # metrics, outside the x loop
    assert len(wide) > 3 * len(scalar)
    assert programs[name].reductions or not any(kind.endswith("d") for kind, _ in arithmetic)


def test_a_second_process_loads_kernels_from_disk():
    script = """
from frostfan_kernels.backends.cpu import CpuBackend, compiler
from frostfan_kernels.history import add
from frostfan_kernels.language import Layout
field = CpuBackend().field(Layout.packed(1, 1, 1))
print(compiler.compiled(add([field], [field]).program, 4, 8).cache_hits)
"""
    environment = os.environ | {"NUMBA_CACHE_DIR": str(Path("cache").absolute())}
    hits = [subprocess.check_output([sys.executable, "-c", script], env=environment, text=True) for _ in range(2)]
    assert hits == ["0\n", "1\n"]
