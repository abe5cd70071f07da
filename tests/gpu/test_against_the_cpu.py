"""Each test runs on the emulated GPU, and on a real one where there is one."""

import os
import subprocess

import numpy as np
import pytest

import frostfan
from frostfan.case.bundled import SELF_TEST
from setups import assert_same_fields, settings, summary_of
from suite import every_kernel

TOLERANCES = {"single": 1e-3, "double": 1e-5}


@pytest.mark.parametrize("dtype", [pytest.param(np.float32, marks=pytest.mark.thorough), np.float64])
def test_every_kernel_gives_the_cpus_answer_on_random_fields(gpu, dtype):
    errors = every_kernel.errors_against_the_cpu(dtype)
    assert {name: error for name, error in errors.items() if not error <= every_kernel.TOLERANCES[dtype]} == {}
    assert any(errors.values())  # the two compilers do round differently


def assert_same_figures(ours, theirs, tolerance):
    for figure in (
        lambda s: s["fans"][0]["flow_rate"],
        lambda s: s["flow"]["kinetic_energy"],
        lambda s: s["warming"]["mean"],
    ):
        assert figure(ours) == pytest.approx(figure(theirs), rel=tolerance)
    assert ours["warming"]["area"] == pytest.approx(theirs["warming"]["area"], abs=2 * 4)
    assert ours["fans"][1]["thrust"] == pytest.approx(3000, rel=1e-6)


@pytest.mark.parametrize(
    ("precision", "ranks", "more"),
    [
        ("single", 1, []),
        ("double", 1, []),
        ("single", 2, []),
        pytest.param("double", 2, ["parallel={blocks: [2, 1], cuda_aware: true}"], marks=pytest.mark.thorough),
    ],
)
def test_a_fan_case_matches_the_cpu(gpu, precision, ranks, more):
    common = [SELF_TEST, *settings(f"numerics.precision={precision}", *(more if gpu == "emulated" else []))]
    # The stand-in's arrays lie in host memory, so any MPI takes them.
    how = {"ranks": ranks, "emulated_gpu": gpu == "emulated", "env": os.environ | {"MV2_USE_CUDA": "1"}}
    on_gpu = summary_of(*common, "-o", "gpu", "--backend", "gpu", **how)
    assert (on_gpu["backend"], on_gpu["ranks"]) == ("gpu", ranks)
    assert_same_figures(on_gpu, summary_of(*common, "-o", "cpu", "--backend", "cpu"), TOLERANCES[precision])
    assert_same_fields("gpu", "cpu", TOLERANCES[precision])


def test_a_run_resumes_bit_identically_on_the_gpu_and_carries_over_to_the_cpu(gpu):
    def run(folder, end, backend):
        overrides = ["numerics.precision=double", "output.every=0.25", f"time.end={end}"]
        frostfan.run(frostfan.load_case(SELF_TEST, overrides), folder, report=False, backend=backend, resume=True)

    run("unbroken", 0.75, "gpu")
    for end, mixed in ((0.25, "gpu"), (0.5, "cpu"), (0.75, "gpu")):
        run("resumed", end, "gpu")
        run("mixed", end, mixed)
    assert_same_fields("resumed", "unbroken")
    assert_same_fields("mixed", "unbroken", 1e-10)


@pytest.mark.thorough
def test_no_kernel_touches_memory_outside_its_arrays(emulated):
    libraries = [
        subprocess.check_output(["g++", f"-print-file-name={name}"], text=True).strip()
        for name in ("libasan.so", "libstdc++.so")
    ]
    if not os.path.isabs(libraries[0]):  # noqa: PTH117
        pytest.skip("g++ has no AddressSanitizer")
    environment = os.environ | {"LD_PRELOAD": " ".join(libraries), "ASAN_OPTIONS": "detect_leaks=0"}
    summary = summary_of(
        SELF_TEST, "--backend", "gpu", *settings("time.end=0.2", "time.step=0.1"), emulated_gpu=True, env=environment
    )
    assert summary["steps"] > 1
