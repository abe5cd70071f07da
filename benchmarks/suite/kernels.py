"""Each kernel's share of a step, its bytes a second against a triad, and its arithmetic against a peak loop."""

import time
from collections import defaultdict
from dataclasses import dataclass

import numpy as np

from frostfan_kernels.backends import Launch
from frostfan_kernels.backends.cpu import CpuBackend
from frostfan_kernels.language import Box, Layout, Scalar, per_cell

from .running import Bench, advance, simulation_on

_MEMORY_OPERATIONS = ("load", "store")
_FREE_OPERATIONS = (*_MEMORY_OPERATIONS, "constant", "scalar", "line", "index", "recall", "keep", "carried", "carry")
_CHAINS, _CHAIN_LENGTH = 12, 24


def bytes_per_cell(launch: Launch, itemsize: int) -> int:
    """The least that must move: each 3-D field once if it is read, and once if it is written."""
    statements = [statement for one_pass in launch.call.program.passes for statement in one_pass.statements]
    moved = {(s.operation, s.target) for s in statements if s.operation in _MEMORY_OPERATIONS}
    return itemsize * sum(launch.call.arguments[target].layout.stride_z > 0 for _, target in moved)


def operations_per_cell(launch: Launch) -> int:
    return sum(s.operation not in _FREE_OPERATIONS for p in launch.call.program.passes for s in p.statements)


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


@per_cell
def _triad(cell, a, b, c, scale):
    a[cell] = b[cell] + scale * c[cell]


@per_cell
def _arithmetic(cell, source, result, scale):
    """Independent chains of multiplies and adds, on data in the cache."""
    chains = [source[cell] + float(n) for n in range(_CHAINS)]
    for _ in range(_CHAIN_LENGTH):
        chains = [chain * scale + 0.5 for chain in chains]
    result[cell] = sum(chains[1:], chains[0])


class Calibration:
    """What one core can do, by loops written and compiled as the kernels are."""

    def __init__(self, triad_cells: int) -> None:
        backend = CpuBackend()
        wide, small = Layout.packed(1024, triad_cells // 2**16, 64), Layout.packed(256, 8, 64)
        fields = [backend.field(wide) for _ in range(3)]
        for field in fields:
            backend.write(field, 1.0)
        self._triad = backend.bind(_triad(*fields, Scalar(2)), wide.box)
        call = _arithmetic(backend.field(small), backend.field(small), Scalar(0.9))
        self._arithmetic = backend.bind(call, Box.of_shape(256, 8, 64))

    def bytes_per_second(self) -> float:
        return 12 * self._triad.box.size / best_seconds(self._triad)

    def operations_per_second(self) -> float:
        return operations_per_cell(self._arithmetic) * self._arithmetic.box.size / best_seconds(self._arithmetic)


def best_seconds(task, repeats: int = 5) -> float:
    times = []
    for _ in range(repeats):
        started = time.perf_counter()
        task()
        times.append(time.perf_counter() - started)
    return min(times)


def profile(bench: Bench) -> dict:
    """One thread on the thesis's mesh, whose fields are each as large as the last-level cache."""
    backend, calibration = TimedBackend(), Calibration(triad_cells=2**25)
    simulation = simulation_on(backend, "thesis", ["fans.0.ramp=0"])
    advance(simulation, 6)
    backend.tallies.clear()
    peaks, steps, started = [], simulation.counts.steps, time.perf_counter()
    for seconds in (7, 8, 9):
        advance(simulation, seconds)
        paused = time.perf_counter()
        peaks.append((calibration.bytes_per_second(), calibration.operations_per_second()))
        started += time.perf_counter() - paused
    wall, (triad, arithmetic) = time.perf_counter() - started, np.median(peaks, axis=0)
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
