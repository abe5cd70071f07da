"""What cupy, CUDA and MPI really do with a node's cards."""

import json
import os
import subprocess
from pathlib import Path

import numpy as np
import pytest

from frostfan import InputError
from frostfan.clusters import doctor
from frostfan.parallel.communicator import Communicator
from frostfan.running.backends import require_room
from frostfan.running.plan import Plan
from frostfan.studies.workers import runs_that_fit
from frostfan_kernels.backends.gpu import GpuBackend
from setups import TINY, frostfan, tiny_case, write_case

CHECK = Path(__file__).parents[2] / "scripts" / "gpu-check"


def test_memory_that_an_earlier_run_left_in_the_pool_is_free(emulated):
    earlier = GpuBackend()
    before = earlier.free_memory()
    earlier.held = earlier.zeros(2**28, np.float32)
    del earlier
    assert GpuBackend().free_memory() > before - 2**20


def test_ranks_on_one_card_add_their_needs_and_are_told_that_they_share(emulated, monkeypatch, caplog):
    class Pair(Communicator):
        def on_node(self, value):
            return [value, value]

    plan, backend = Plan.of(tiny_case()), GpuBackend()
    monkeypatch.setattr(backend, "free_memory", lambda: 1.5 * plan.field_bytes(plan.mesh.shape))
    require_room(plan, backend, plan.mesh.shape, Communicator())
    assert not caplog.text
    with pytest.raises(InputError, match="the GPU has"):
        require_room(plan, backend, plan.mesh.shape, Pair())
    assert "share a GPU" in caplog.text


def test_a_study_and_the_doctor_leave_the_cards_to_their_children(emulated, monkeypatch):
    tried = []
    monkeypatch.setattr(doctor._Trials, "_figures", lambda self, precision, options, _: tried.append(options) or [1.0])
    emulated.contexts.clear()
    assert runs_that_fit(Plan.of(tiny_case()), "auto", cores=9) == emulated.DEVICES
    assert [finding.name for finding in doctor.examine()] == ["cpu", "gpu", "gpu", "mpi", "mpi", "cuda-aware mpi"]
    assert "--set=parallel.cuda_aware=true" in tried[-1]
    assert not emulated.contexts


def test_device_memory_is_never_handed_to_an_mpi_that_does_not_take_it(emulated):
    case = write_case(TINY + "parallel: {cuda_aware: true}")
    done = frostfan("run", case, "--backend", "gpu", ranks=2, emulated_gpu=True, status=2)
    assert "orchard.yaml:10: parallel.cuda_aware is true, but this MPI does not take" in done.stderr
    assert not Path("runs").exists()


def test_the_check_exits_with_2_without_a_gpu_and_writes_nothing():
    done = subprocess.run([CHECK], env=os.environ | {"CUDA_VISIBLE_DEVICES": ""}, capture_output=True, text=True)
    assert (done.returncode, list(Path().iterdir())) == (2, [])
    assert "No GPU" in done.stderr


def test_the_check_fails_and_says_why_when_no_kernel_can_be_built(emulated):
    Path("bin").mkdir()
    Path(write_case("#!/bin/sh\nexit 1\n", "bin/g++")).chmod(0o755)
    # With other flags, the stand-in's cache is of no use.
    broken = os.environ | {"PATH": f"{Path('bin').resolve()}:{os.environ['PATH']}", "CXXFLAGS": "-DX"}
    assert subprocess.run([CHECK, "--emulated", "--only", "resume"], env=broken, capture_output=True).returncode == 3
    record = json.loads(Path("gpu-check.json").read_text())
    assert (record["passed"], record["finished"]) == (False, True)
    assert "cannot run a kernel" in record["steps"]["resume"]["message"]


@pytest.mark.thorough
def test_the_check_passes_on_the_stand_in(emulated):
    steps = ["box", "resume", "speed", "thesis", "orchard"]  # other tests take every kernel, and two ranks
    done = subprocess.run([CHECK, "--emulated", "-o", "out", "--only", *steps], capture_output=True, text=True)
    record = json.loads(Path("out/gpu-check.json").read_text())
    assert (done.returncode, record["device"], record["passed"]) == (0, "emulated", True), done.stdout
    assert record["steps"]["speed"]["sizes"][0]["kernels"]["relax"]["share_of_copy_bandwidth"] > 0
