"""Each test runs on the emulated GPU, and on a real one where there is one."""

import os
import subprocess
from dataclasses import replace

import numpy as np
import pytest

import frostfan
from frostfan.case.bundled import SELF_TEST
from frostfan_kernels.backends.cpu import CpuBackend
from frostfan_kernels.language import Call, Field, Line, Scalar
from gpu.every_kernel import bind_every_kernel
from setups import assert_same_fields, settings, summary_of

TOLERANCES = {"single": 1e-3, "double": 1e-5}


@pytest.mark.parametrize(
    ("dtype", "tolerance"), [pytest.param(np.float32, 1e-4, marks=pytest.mark.thorough), (np.float64, 1e-12)]
)
def test_every_kernel_gives_the_cpus_answer_on_random_fields(gpu, dtype, tolerance):
    backend, cpu, random = bind_every_kernel(dtype), CpuBackend(dtype), np.random.default_rng(0)
    for program, (call, box) in list(backend.bound.items()):
        copies = {}
        for argument in call.arguments:
            if isinstance(argument, Scalar):
                # Under 1, SIMPLE's boost of the diagonal would make its matrix singular.
                argument.value = random.uniform(0.2, 0.9) + (argument.value > 1)
            elif hasattr(argument, "storage"):
                storage = argument.storage
                if isinstance(argument, Field) or (isinstance(argument, Line) and not storage.get().any()):
                    least = -0.5 if id(storage) in backend.signed else 0.05
                    backend.upload(storage, random.uniform(least, 1, storage.shape).astype(dtype))
                copies[id(storage)] = (storage, cpu.zeros(storage.shape[0], storage.dtype))
        for storage, copy in copies.values():
            copy[:] = storage.get()
        on_host = [
            replace(argument, storage=copies[id(argument.storage)][1])
            if id(getattr(argument, "storage", None)) in copies
            else argument
            for argument in call.arguments
        ]
        launches = backend.bind(call, box), cpu.bind(Call(program, tuple(on_host)), box)
        for launch in launches:
            launch()
        backend.submit()
        for storage, wanted in copies.values():
            np.testing.assert_allclose(
                storage.get(), wanted, tolerance, tolerance * abs(wanted).max(), err_msg=program.name
            )
        if program.reductions:
            np.testing.assert_allclose(
                *(launch.totals() for launch in launches), 10 * tolerance, 10 * tolerance, err_msg=program.name
            )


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
    on_gpu = summary_of(*common, "-o", "gpu", "--backend", "gpu", ranks=ranks, emulated_gpu=gpu == "emulated")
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
