"""Each kernel's share of a step, its bytes a second against a triad, and its arithmetic against a peak loop."""

import time
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from frostfan_kernels.backends import Launch
from frostfan_kernels.backends.cpu import CpuBackend

from . import calibration
from .running import PLAIN, Bench, advance, simulation_on

_MEMORY_OPERATIONS = ("load", "store")
_FREE_OPERATIONS = (*_MEMORY_OPERATIONS, "constant", "scalar", "line", "index", "recall", "keep", "carried", "carry")
_EVERY_COLUMN = "numerics.skip_quiet_air=false"
HOT = ["momentum_residual", "relax", "scalar_residual", "smooth", "poisson_residual", "divergence", "correct_flow"]
HOT += ["begin_step", "step_measures", "smagorinsky", "conserve_scalar"]


def bytes_per_cell(launch: Launch, itemsize: int) -> int:
    """The least that must move: each 3-D field once if it is read, and once if it is written."""
    statements = [statement for one_pass in launch.call.program.passes for statement in one_pass.statements]
    moved = {(s.operation, s.target) for s in statements if s.operation in _MEMORY_OPERATIONS}
    return itemsize * sum(launch.call.arguments[target].layout.stride_z > 0 for _, target in moved)


def operations_per_cell(launch: Launch) -> int:
    return sum(s.operation not in _FREE_OPERATIONS for p in launch.call.program.passes for s in p.statements)


def heavier(*launches: Launch) -> Launch:
    return max(launches, key=lambda each: (each.box.size, each.call.program.guard is None, operations_per_cell(each)))


@dataclass
class Tally:
    seconds: float = 0.0
    cells: float = 0.0
    bytes: float = 0.0
    operations: float = 0.0


class TimedBackend(CpuBackend):
    """Runs each launch on its own, and tallies it under its kernel's name."""

    def __init__(self) -> None:
        super().__init__(np.float32)
        self.tallies: dict[str, Tally] = defaultdict(Tally)

    def fuse(self, launches):
        return [self._timed(launch, *CpuBackend.fuse(self, [launch])) for launch in launches]

    def _timed(self, launch, run):
        program, box = launch.call.program, launch.box
        per_cell = bytes_per_cell(launch, self.dtype.itemsize), operations_per_cell(launch)

        def timed() -> None:
            cells = box.size
            if program.guard is not None:
                cells *= np.mean(self.read(launch.call.arguments[program.guard], box.with_range(2, 0, 1)) > 0)
            started = time.perf_counter()
            run()
            tally = self.tallies[program.name]
            tally.seconds += time.perf_counter() - started
            tally.cells += cells
            tally.bytes += cells * per_cell[0]
            tally.operations += cells * per_cell[1]

        return timed


class _Noting(CpuBackend):
    """Adds up its memory, and keeps each kernel's heaviest launch over the whole of a block."""

    def __init__(self) -> None:
        self.allocated, self.launches = 0, {}
        super().__init__(np.float32)

    def zeros(self, length, dtype):
        self.allocated += length * np.dtype(dtype).itemsize
        return super().zeros(length, dtype)

    def bind(self, call, box):
        launch = super().bind(call, box)
        self.launches[call.program.name] = heavier(launch, self.launches.get(call.program.name, launch))
        return launch


def counted_bytes_per_cell(case: str) -> float:
    backend = _Noting()
    cells = simulation_on(backend, case).mesh.cells
    return round(backend.allocated / cells, 1)


def relative_times() -> dict[str, float]:
    """Each hot kernel's time over the calibration stencil's, on a slice of Box that stays in the cache."""
    backend = _Noting()
    simulation = simulation_on(backend, "box", ["domain.y=[-4.5, 4.5]", _EVERY_COLUMN])
    advance(simulation, 1)
    tasks = {name: backend.launches[name] for name in HOT} | {"stencil": calibration.stencil(simulation.block.box)}
    seconds = calibration.best_seconds(tasks, rounds=2000)
    return {name: round(seconds[name] / seconds["stencil"], 3) for name in HOT}


def _nanoseconds_a_cell(overrides: list[str], rounds: int) -> dict[str, float]:
    backend = _Noting()
    advance(simulation_on(backend, "thesis", [PLAIN, _EVERY_COLUMN, *overrides]), 0.3)
    tasks = {name: launch for name, launch in backend.launches.items() if name in HOT}
    seconds = calibration.best_seconds(tasks, rounds)
    return {name: round(1e9 * seconds[name] / task.box.size, 2) for name, task in tasks.items()}


def cache_effect(bench: Bench) -> dict:
    """The same launches on a slice that stays in the cache, and on the whole mesh. If equal, memory is no limit."""
    small = ["domain.x=[-33.92, 33.92]", "domain.y=[-3.18, 3.18]", "mesh.core="]
    return {"in_cache": _nanoseconds_a_cell(small, 300), "out_of_cache": _nanoseconds_a_cell([], 5)}


def profile(bench: Bench) -> dict:
    """One thread on the thesis's mesh, whose fields are each as large as the last-level cache."""
    backend, loops = TimedBackend(), {"triad": calibration.triad(), "arithmetic": calibration.arithmetic()}
    simulation = simulation_on(backend, "thesis", [PLAIN, "fans.0.ramp=0"])
    advance(simulation, 6)
    backend.tallies.clear()
    peaks, steps, started = [], simulation.counts.steps, time.perf_counter()
    for seconds in (7, 8, 9):
        advance(simulation, seconds)
        paused = time.perf_counter()
        best = calibration.best_seconds(loops, rounds=3)
        peaks.append([loops[name].box.size / best[name] for name in loops])
        started += time.perf_counter() - paused
    wall, (triad, arithmetic) = time.perf_counter() - started, np.median(peaks, axis=0)
    triad, arithmetic = triad * bytes_per_cell(loops["triad"], 4), arithmetic * operations_per_cell(loops["arithmetic"])
    cell_steps = (simulation.counts.steps - steps) * simulation.mesh.cells
    return {
        "triad_gigabytes_per_second": round(triad / 1e9, 1),
        "peak_gigaoperations_per_second": round(arithmetic / 1e9, 1),
        "share_outside_kernels": round(1 - sum(tally.seconds for tally in backend.tallies.values()) / wall, 3),
        "kernels": {
            name: {
                "share_of_time": round(tally.seconds / wall, 3),
                "passes_per_step": round(tally.cells / cell_steps, 2),
                "share_of_triad": round(tally.bytes / tally.seconds / triad, 2),
                "share_of_peak_arithmetic": round(tally.operations / tally.seconds / arithmetic, 2),
            }
            for name, tally in sorted(backend.tallies.items(), key=lambda item: -item[1].seconds)
            if tally.seconds > 0.005 * wall
        },
    }
