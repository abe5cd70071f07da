"""The GPU gives the CPU's answers. Each step says whether it `passed`, or None if it could not be tried."""

import shutil
from dataclasses import replace
from importlib.util import find_spec

import numpy as np

from frostfan.case.bundled import SELF_TEST
from frostfan.clusters.doctor import TOLERANCES, mpi_launcher
from suite import every_kernel
from suite.accuracy import figures_at, judge_variant

from .trial import Trial, largest_difference

_BOX_TOLERANCE = 1e-3  # at 30 s, before the jet breaks up and round-off takes it another way
_SMALL_BOX = ["mesh={spacing: 4, first_layer: 2, layers: 8}", "fans.0.smearing=4", "time.end=30"]
_SMALL_ORCHARD = ["mesh={spacing: 6, core: 1, stretch: 1.3, first_layer: 1.5, layers: 8}", "time.end=1"]
# Each array is then an allocation of its own, whose ends the sanitizer knows.
_WITHOUT_THE_POOL = "import cupy, frostfan.cli; cupy.cuda.set_allocator(None); frostfan.cli.main()"


def kernels(trial: Trial) -> dict:
    """Each on random fields, in both precisions."""
    errors = {dtype: every_kernel.errors_against_the_cpu(dtype) for dtype in every_kernel.TOLERANCES}
    wrong = [name for dtype, own in errors.items() for name in own if not own[name] <= every_kernel.TOLERANCES[dtype]]
    by_name = {np.dtype(dtype).name: own for dtype, own in errors.items()}
    return {"passed": not wrong, "message": ", ".join(wrong), "errors": by_name}


def box(trial: Trial) -> dict:
    """Against the CPU; and on a real card, to its end against the independent solver."""
    overrides = trial.sized([], _SMALL_BOX)
    on_gpu, on_cpu = trial.run("box", overrides), trial.run("box", [*overrides, "time.end=30"], "cpu")
    ours, theirs = (np.array(figures_at(each, 30)[:4]) for each in (on_gpu, on_cpu))
    error = float(np.abs(ours / theirs - 1).max())
    accuracy = {} if trial.is_emulated else judge_variant(on_gpu, "box")
    passed = error <= _BOX_TOLERANCE and accuracy.get("accurate", True)
    return {"passed": passed, "error": error, **accuracy, "stepping_seconds": on_gpu.summary["timing"]["stepping"]}


def orchard(trial: Trial) -> dict:
    """Every effect at once."""
    overrides = ["numerics.precision=double", "time.spin_up=1", *trial.sized(["time.end=10"], _SMALL_ORCHARD)]
    error = largest_difference(*(trial.run("orchard", overrides, backend) for backend in ("gpu", "cpu")))
    return {"passed": error <= TOLERANCES["double"], "error": error}


def resume(trial: Trial) -> dict:
    """Bit for bit."""
    first = trial.run(str(SELF_TEST), ["time.end=1.5"])
    error = largest_difference(trial.run(str(SELF_TEST), [], folder=first.path), trial.run(str(SELF_TEST), []))
    return {"passed": error == 0, "error": error}


def two_ranks(trial: Trial) -> dict:
    """On a real card, with enough cells to overlap the halos and to share a coarse level; and with device memory."""
    if not ((mpiexec := mpi_launcher()) and find_spec("mpi4py")):
        return {"passed": None, "message": "There is no mpiexec, or no mpi4py."}
    large = ["mesh={spacing: 0.25, core: 40, first_layer: 0.3, layers: 80}", "time.end=0.1"]
    case, overrides, launcher = str(SELF_TEST), trial.sized(large, ["time.end=1"]), [mpiexec, "-n", "2"]
    alone = trial.run(case, overrides)
    errors = {"through_the_host": largest_difference(trial.run(case, overrides, launcher=launcher), alone)}
    direct, folder = [*overrides, "parallel.cuda_aware=true"], trial.new_folder()
    if "does not take CUDA's memory" not in trial.attempt(case, direct, "gpu", folder, launcher).stderr:
        errors["cuda_aware"] = largest_difference(trial.run(case, direct, "gpu", folder, launcher), alone)
    return {"passed": all(error <= TOLERANCES["single"] for error in errors.values()), "errors": errors}


def sanitizer(trial: Trial) -> dict:
    """For reads and writes out of bounds, and for races in shared memory."""
    if trial.is_emulated or not (program := shutil.which("compute-sanitizer")):
        return {"passed": None, "message": "It needs a real card, and compute-sanitizer on the path."}
    trial = replace(trial, program=("-c", _WITHOUT_THE_POOL))
    for tool in ("memcheck", "racecheck"):
        launcher = [program, f"--tool={tool}", "--error-exitcode=1"]
        done = trial.attempt(str(SELF_TEST), ["time.end=0.4", "time.step=0.1"], "gpu", trial.new_folder(), launcher)
        if "Device not supported" in done.stdout:
            return {"passed": None, "message": "compute-sanitizer does not support this device."}
        if done.returncode:
            return {"passed": False, "message": f"{tool}: {done.stdout[:2000]}{done.stderr[-1000:]}"}
    return {"passed": True}
