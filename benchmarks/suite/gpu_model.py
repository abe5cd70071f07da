"""Count what a step asks of a GPU and the network, and predict its time. Nothing here runs on a GPU.

The real GPU backend plans every launch for one rank's block, but the launches do nothing. The
step takes the usual path of a fan case: two iterations and three multigrid cycles.
"""

import itertools
import sys
from collections import Counter
from unittest import mock

import numpy as np

from frostfan import load_case
from frostfan.flow.process import Step
from frostfan.flow.solver import Effort
from frostfan.mesh import build_mesh
from frostfan.parallel.decomposition import decompose
from frostfan.parallel.team import Team
from frostfan_kernels.backends.gpu import GpuBackend
from frostfan_kernels.backends.gpu.launches import FusedLaunches, GpuLaunch

from .kernels import bytes_per_cell
from .running import Bench, simulation_on

ASSUMED = {
    "device_bytes_per_second": 1.0e12,  # two thirds of an A100's 1.55 TB/s
    "seconds_per_launch": 10e-6,
    "seconds_per_wait": 30e-6,  # a copy to the host, a round of messages or a global sum
    "network_bytes_per_second": 5e9,  # through host memory
}
_OVERRIDES = ["mesh.core=", "numerics.skip_quiet_air=false"]  # the thesis's uniform 45 M cells


class _PaperTeam(Team):
    def __init__(self, size: int, rank: int, counts: Counter) -> None:
        self.size, self.rank, self._counts = size, rank, counts

    def channel(self, backend, send, receive, messages):
        size = send.layout.length * backend.dtype.itemsize
        return lambda: self._counts.update(messages=len(messages), network_bytes=size), lambda: self._counts.update(
            waits=1
        )

    def summation(self, backend, own, total):
        return lambda: self._counts.update(waits=1, network_bytes=own.layout.length * backend.dtype.itemsize)


def count_step(ranks: int) -> Counter:
    counts, divergences = Counter(), itertools.cycle([1.0, 0.0])

    def launch(self) -> None:
        counts.update(launches=self.box.size > 0, device_bytes=self.box.size * bytes_per_cell(self, 4))

    def fused(self) -> None:
        counts.update(launches=1, device_bytes=sum(each.box.size * bytes_per_cell(each, 4) for each in self.launches))

    def totals(self) -> np.ndarray:
        counts.update(launches=self.box.size > 0, waits=1)
        names = [reduction.name for reduction in self.call.program.reductions]
        if names == ["divergence"]:
            return np.array([next(divergences)])
        return np.array([float(name.startswith(("weight", "load", "second"))) for name in names])

    case = load_case("thesis", _OVERRIDES)
    across, along = decompose(case, build_mesh(case), ranks).counts
    with (
        mock.patch.dict(sys.modules, cupy=mock.MagicMock(**{"cuda.runtime.getDeviceCount.return_value": 1})),
        mock.patch.multiple(GpuBackend, _probe=mock.DEFAULT, write=mock.DEFAULT, kernel=mock.DEFAULT),
        mock.patch.object(FusedLaunches, "__call__", fused),
        mock.patch.multiple(GpuLaunch, __call__=launch, totals=totals),
    ):
        team = _PaperTeam(ranks, along // 2 * across + across // 2, counts)
        simulation = simulation_on(GpuBackend(), "thesis", _OVERRIDES, team)
        # The tallies of a launch's interior and rim are asked for in turn, so each answer comes that often.
        parts = len(simulation.solver.pressure.divergence.launches)
        divergences = itertools.cycle([1.0] * parts + [0.0] * parts)
        counts.clear()
        step = Step(20.0, 0.1)
        report = simulation.solver.advance(step, 0.1, Effort(sweep_pairs=1, tolerance=1.0))
        simulation.control.observe(0.1)
        simulation.fans[0].accept(step)
    if (report.iterations, report.unsolved, simulation.solver.pressure.cycles) != (2, None, 3):
        raise RuntimeError("the counted step did not take the usual path")
    return counts


def predict(bench: Bench) -> dict:
    """Each cost is added to the others: the model credits no overlap, and no skipping of quiet air."""
    rows = {}
    for ranks in (1, 2, 4, 8, 16, 32, 64):
        counts = count_step(ranks)
        seconds = counts["device_bytes"] / ASSUMED["device_bytes_per_second"]
        seconds += counts["launches"] * ASSUMED["seconds_per_launch"] + counts["waits"] * ASSUMED["seconds_per_wait"]
        seconds += counts["network_bytes"] / ASSUMED["network_bytes_per_second"]
        rows[ranks] = dict(counts) | {"predicted_milliseconds": round(1e3 * seconds, 1)}
    return {"assumed": ASSUMED, "per_rank_and_step": rows}
