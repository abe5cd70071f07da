"""Count what a step asks of a GPU and the network, and predict its time. Nothing here runs on a GPU.

The real GPU backend plans every launch for one rank's block, but the launches do nothing. The
step takes the usual path of a fan case: two iterations, each with one multigrid cycle.
"""

import sys
from collections import Counter
from types import SimpleNamespace
from unittest import mock

import numpy as np

from frostfan import load_case
from frostfan.flow.process import Step
from frostfan.mesh import build_mesh
from frostfan.numerics.solver import Effort
from frostfan.parallel.communicator import Communicator
from frostfan.parallel.decomposition import decompose
from frostfan_kernels.backends.gpu import GpuBackend
from frostfan_kernels.backends.gpu.launches import FusedLaunches, GpuLaunch
from frostfan_kernels.backends.gpu.queue import Queue

from .kernels import bytes_per_cell
from .running import Bench, simulation_on

ASSUMED = {
    "device_bytes_per_second": 1.0e12,  # two thirds of an A100's 1.55 TB/s
    "seconds_per_launch": 10e-6,
    "seconds_per_wait": 30e-6,  # a copy to the host, a round of messages or a global sum
    "network_bytes_per_second": 5e9,  # through host memory
}
_UNIFORM = ["mesh.core=", "numerics.skip_quiet_air=false"]  # the thesis's uniform 45 M cells
_HALF_WIDTH = 400  # m, of that mesh


class _PaperArray:
    data = SimpleNamespace(ptr=0)

    def __init__(self, counts: Counter, length: int, dtype) -> None:
        self._counts, self.shape, self.dtype = counts, (length,), np.dtype(dtype)

    def __getitem__(self, part: slice) -> "_PaperArray":
        return self

    def set(self, values) -> None:
        self._counts["host_calls"] += 1

    def get(self, out=None) -> np.ndarray:
        self._counts.update(host_calls=1, waits=1)
        return np.zeros(self.shape) if out is None else out


class _ModelledCommunicator(Communicator):
    """It stages its buffers as the MPI communicator does, and the copy to the host stands for the wait."""

    def __init__(self, size: int, rank: int, counts: Counter) -> None:
        self.size, self.rank, self._counts = size, rank, counts

    def channel(self, backend, send, receive, messages):
        outgoing, incoming = backend.staging(send.storage), backend.staging(receive.storage)
        sent = [message.sent.stop - message.sent.start for message in messages]
        received = [message.received.stop - message.received.start for message in messages]

        def begin() -> None:
            outgoing.after_kernels()
            size = max(sum(sent), sum(received)) * backend.dtype.itemsize
            self._counts.update(messages=int(np.count_nonzero(sent)), network_bytes=size)

        return begin, incoming.before_kernels

    def summation(self, backend, own, total):
        outgoing, incoming = backend.staging(own.storage), backend.staging(total.storage)

        def add_up() -> None:
            outgoing.after_kernels()
            self._counts.update(network_bytes=own.layout.length * backend.dtype.itemsize)
            incoming.before_kernels()

        return add_up


def _paper_cupy(counts: Counter) -> dict:
    def call(*_) -> None:
        counts["host_calls"] += 1

    cupy = mock.MagicMock(zeros=lambda length, dtype: _PaperArray(counts, length, dtype))
    cupy.cuda.runtime.getDeviceCount.return_value = 1
    cupy.cuda.Stream().end_capture.return_value = SimpleNamespace(launch=call)
    cupy.RawKernel = lambda *_, **__: mock.Mock(side_effect=call)
    return {"cupy": cupy, "cupyx": SimpleNamespace(empty_pinned=lambda shape, dtype: shape)}


def count_step(ranks: int, half_widths: tuple[float, float] = (_HALF_WIDTH, _HALF_WIDTH)) -> dict[str, int]:
    """For an inner rank's fourth step, by when its graphs are made."""
    counts, add, fetch = Counter(), Queue.add, GpuBackend.totals

    def counted(queue: Queue, work) -> None:
        parts = work.launches if isinstance(work, FusedLaunches) else [work] * isinstance(work, GpuLaunch)
        counts.update(launches=1, device_bytes=sum(each.box.size * bytes_per_cell(each, 4) for each in parts))
        add(queue, work)

    def usual_totals(backend: GpuBackend, launches) -> list[np.ndarray]:
        fetch(backend, launches)
        names = [[reduction.name for reduction in launch.call.program.reductions] for launch in launches]
        return [np.array([float(name.startswith(("weight", "load", "second"))) for name in own]) for own in names]

    overrides = [*_UNIFORM, *(f"domain.{axis}=[-{half}, {half}]" for axis, half in zip("xy", half_widths, strict=True))]
    case = load_case("thesis", overrides)
    across, along = decompose(case, build_mesh(case), ranks).counts
    with (
        mock.patch.dict(sys.modules, _paper_cupy(counts)),
        mock.patch.multiple(GpuBackend, _probe=mock.DEFAULT, write=mock.DEFAULT, totals=usual_totals),
        mock.patch.object(Queue, "add", counted),
    ):
        comm = _ModelledCommunicator(ranks, along // 2 * across + across // 2, counts)
        simulation, step = simulation_on(GpuBackend(), "thesis", overrides, comm), Step(20.0, 0.1)
        for _ in range(4):
            counts.clear()
            report = simulation.solver.advance(step, 0.1, Effort(sweep_pairs=1, tolerance=1.0))
            simulation.control.observe(report.measures, step.duration)
            simulation.processes.accept(step)
    if (report.iterations, simulation.solver.pressure.cycles) != (2, 4 * 2):
        raise RuntimeError("the counted step did not take the usual path")
    return dict(counts)


def _predicted(counts: dict[str, int]) -> dict:
    """Each cost is added to the others. The model credits no overlap, no graphs, and no skipping of quiet air."""
    seconds = counts["device_bytes"] / ASSUMED["device_bytes_per_second"]
    seconds += counts["launches"] * ASSUMED["seconds_per_launch"] + counts["waits"] * ASSUMED["seconds_per_wait"]
    seconds += counts.get("network_bytes", 0) / ASSUMED["network_bytes_per_second"]
    return counts | {"predicted_milliseconds": round(1e3 * seconds, 1)}


def predict(bench: Bench) -> dict:
    """On one mesh for all; and on a mesh that grows with the GPUs."""
    powers = range(7)
    strong = {2**n: _predicted(count_step(2**n)) for n in powers}
    weak = {2**n: _predicted(count_step(2**n, (_HALF_WIDTH << n // 2, _HALF_WIDTH << (n + 1) // 2))) for n in powers}
    return {"assumed": ASSUMED, "per_rank_and_step": strong, "with_45_million_cells_each": weak}
