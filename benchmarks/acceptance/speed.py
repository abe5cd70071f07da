"""How fast the GPU steps, against how fast it copies. Times are the wall clock's, with the card drained at each end."""

import gc
import math
import time
from collections.abc import Callable
from statistics import median

import numpy as np

from frostfan import load_case
from frostfan.running.plan import Plan
from frostfan_kernels.backends.gpu import GpuBackend
from suite.kernels import HOT, bytes_per_cell, heavier
from suite.running import simulation_on

from .trial import Trial

_HALF_WIDTHS = (60, 168, 400)  # m, for about 1, 8 and 45 M cells
# Noise keeps every field from being 0, on which a card draws less power and runs faster.
_UNIFORM = ["mesh.core=", "numerics.skip_quiet_air=false", "air.noise={amplitude: 0.1}", "fans.0.ramp=1"]
_STEP_TICKS_AHEAD = 10**15
_MOST_HEAT_ERROR = 1e-3  # K


class _Noting(GpuBackend):
    """Keeps each kernel's heaviest launch over the whole of a block."""

    def __init__(self) -> None:
        self.launches = {}
        super().__init__(np.float32)

    def bind(self, call, box):
        launch = super().bind(call, box)
        self.launches[call.program.name] = heavier(launch, self.launches.get(call.program.name, launch))
        return launch

    def seconds_each(self, task: Callable[[], object], times: int) -> float:
        """The median of three rounds, after two in which any graph is made."""
        rounds = []
        for _ in range(5):
            self.device.synchronize()
            started = time.perf_counter()
            for _ in range(times):
                task()
            self.submit()
            self.device.synchronize()
            rounds.append((time.perf_counter() - started) / times)
        return median(rounds[2:])


def _copy_bandwidth(trial: Trial) -> float:
    """Bytes read and written each second, between arrays far larger than any cache."""
    backend, length = _Noting(), trial.sized(2**27, 2**16)
    source, target = backend.stored(np.random.default_rng(0).random(length, np.float32)), backend.zeros(length, "f")
    return 8 * length / backend.seconds_each(lambda: target.data.copy_from_device(source.data, 4 * length), 20)


def _one_size(trial: Trial, half_width: float, bandwidth: float) -> dict:
    overrides = [*_UNIFORM, *(f"domain.{axis}=[-{half_width}, {half_width}]" for axis in "xy")]
    backend, plan = _Noting(), Plan.of(load_case("thesis", overrides))
    if plan.field_bytes(plan.mesh.shape) > backend.free_memory():
        return {"cells": plan.mesh.cells, "message": "It does not fit on this card."}
    simulation = simulation_on(backend, "thesis", overrides)
    seconds = backend.seconds_each(lambda: simulation.step_toward(_STEP_TICKS_AHEAD), trial.sized(10, 1))
    counts, cells = simulation.counts, plan.mesh.cells
    found = {
        "cells": cells,
        "milliseconds_per_step": round(1e3 * seconds, 3),
        "nanoseconds_per_cell_and_step": round(1e9 * seconds / cells, 3),
        "iterations_per_step": counts.iterations / counts.steps,
        "cycles_per_step": counts.cycles / counts.steps,
        "heat_error": simulation.conservation["temperature"].error(),
    }
    shares = {}
    for name, launch in backend.launches.items():
        if name in HOT:
            seconds = backend.seconds_each(launch, trial.sized(5, 1))
            share = launch.box.size * bytes_per_cell(launch, 4) / seconds / bandwidth
            shares[name] = {"milliseconds": round(1e3 * seconds, 4), "share_of_copy_bandwidth": float(f"{share:.3g}")}
    return found | {"kernels": shares}


def sizes_and_kernels(trial: Trial) -> dict:
    """On the thesis's uniform mesh, with no quiet air skipped."""
    bandwidth, sizes = _copy_bandwidth(trial), []
    for half_width in trial.sized(_HALF_WIDTHS, (6,)):
        sizes.append(_one_size(trial, half_width, bandwidth))
        gc.collect()
    errors = [size["heat_error"] for size in sizes if "heat_error" in size]
    passed = bool(errors) and all(math.isfinite(error) and error < _MOST_HEAT_ERROR for error in errors)
    return {"passed": passed, "copy_gigabytes_per_second": round(bandwidth / 1e9, 1), "sizes": sizes}


def thesis(trial: Trial) -> dict:
    """One sweep of its 8 M cells, as a user runs it."""
    small = ["mesh={spacing: 4, core: 8, stretch: 1.3, first_layer: 2, layers: 8}", "time.end=3"]
    started = time.perf_counter()
    summary = trial.run("thesis", trial.sized(["time.end=300"], small)).summary
    return {
        "passed": summary["status"] == "finished" and summary["flow"]["heat_error"] < _MOST_HEAT_ERROR,
        "simulated_over_wall_time": round(summary["time"] / (time.perf_counter() - started), 3),
        **{key: summary[key] for key in ("cells", "steps", "timing", "effort", "flow", "warming")},
    }
