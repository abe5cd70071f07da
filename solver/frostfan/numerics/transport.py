"""Transport of one scalar: heat, or a passive tracer."""

import math
from collections.abc import Sequence

import numpy as np

from frostfan_kernels import scalars as kernels
from frostfan_kernels.history import add, copy
from frostfan_kernels.relaxation import UpwindMatrix
from frostfan_kernels.terms import Sink

from ..flow.state import Flow, Transported
from .overshoot import OvershootRepair
from .sweeps import Sweeps, Workspace

_IMBALANCE_PER_TOLERANCE = 0.25  # of the scalar's range, times numerics.iteration_tolerance
_MAX_ROUNDS = 60
_LEAST_RANGE = 1e-3  # K; air that starts at 0 °C throughout has no range of its own until a source gives it one


class ScalarEquation:
    """Heat goes first after each pressure correction, so its halo refresh takes the velocity and the pressure along.

    The heat's halo must be fresh for `finish`.
    """

    def __init__(
        self, flow: Flow, scalar: Transported, sinks: Sequence[Sink], workspace: Workspace, tolerance: float
    ) -> None:
        block, value, bounds = flow.block, scalar.value, scalar.bounds
        residual, change = workspace.residual[0], workspace.change[0]
        links = [metrics.link for metrics in flow.grid.axes]
        matrix = UpwindMatrix(flow.grid, flow.velocity, flow.diffusivity, links, sinks, flow.tau)
        self.name, self._scalar, self._tolerance = scalar.name, scalar, _IMBALANCE_PER_TOLERANCE * tolerance
        self._least_scale = _LEAST_RANGE * bool(sinks)
        find_residual = kernels.scalar_residual(matrix, value, scalar.levels.rhs, bounds, residual)
        is_heat = scalar is flow.temperature
        halo = flow.halo(value, velocity=is_heat, pressure=is_heat)
        self._residual = block.bind(find_residual, after=None if is_heat else halo)
        self._active_residual = block.bind(find_residual.only_where(flow.active.cells), after=halo)
        self._sweeps = Sweeps(flow, [matrix], workspace)
        self._improve = self._sweeps.bind_pair_everywhere()
        self._add = block.bind(add([change], [value]).only_where(flow.active.cells))
        before = workspace.residual[1]
        conserve = kernels.conserve_scalar(matrix, residual, change, bounds, value, before)
        self._conserve = block.bind(conserve, after=self._sweeps.change_halo)
        self._take_back = block.bind(copy([before], [value]))
        self._inflow = None
        if flow.boundaries.open_axes:
            rim = np.pad(np.zeros(np.maximum(flow.mesh.cell_areas.shape, 2) - 2), 1, constant_values=1)
            call = kernels.side_inflow(matrix, value, change, bounds).only_where(block.filled(block.own_columns(rim)))
            self._inflow = block.bind(call)
        self._repair = OvershootRepair(block, matrix, scalar, change)
        self.gain_rate = 0.0
        """What walls, sides and sources gave the whole domain at the end of the last step, in value · m³/s."""

    def iterate(self, sweep_pairs: int) -> None:
        """On the active columns; the rest keep their guess until `finish`."""
        self._active_residual()
        self._sweeps.solve(sweep_pairs, everywhere=False)
        self._add()

    def finish(self, sweep_pairs: int) -> bool:
        """A last iteration that conserves the scalar and keeps it in bounds. Says whether it could."""
        low, high = self._scalar.bounds.low.value, self._scalar.bounds.high.value
        scale = max(high - low, 1e-3 * max(abs(low), abs(high)), self._least_scale)
        self._residual()
        self._sweeps.solve(sweep_pairs, everywhere=True)
        for _ in range(_MAX_ROUNDS):
            sides = self._inflow.measure_later() if self._inflow else {"inflow": 0.0}
            totals = self._conserve.measure()
            if not math.isfinite(totals["content"]):
                return False
            if totals["imbalance"] <= self._tolerance * scale:
                break
            self._take_back()  # seldom, so this is cheaper than a look beforehand
            self._improve()
        else:
            return False
        self.gain_rate = totals["gain"] + sides["inflow"]
        if "warmed_to" in totals:
            self._scalar.allow(totals["warmed_to"], -totals["negative_cooled_to"])
        return self._repair(totals["overshoot"], scale)
