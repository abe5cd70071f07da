"""Transport of one scalar: heat, or a passive tracer."""

import math
from collections.abc import Sequence

import numpy as np

from frostfan_kernels import scalars as kernels
from frostfan_kernels.activity import Columns, Within
from frostfan_kernels.convection import Interpolation
from frostfan_kernels.grid import Diffusivity
from frostfan_kernels.history import add, copy
from frostfan_kernels.language import Field, Scalar
from frostfan_kernels.relaxation import UpwindMatrix
from frostfan_kernels.terms import Sink

from ..flow.fields import Transported, Velocity
from ..flow.halos import Halos
from ..flow.subdomain import Subdomain
from ..flow.sweeps import Sweeps, Workspace
from .overshoot import OvershootRepair

_IMBALANCE_PER_TOLERANCE = 0.25  # of the scalar's range, times numerics.iteration_tolerance
_MAX_ROUNDS = 60
_LEAST_RANGE = 1e-3  # K; air that starts at 0 °C throughout has no range of its own until a source gives it one


class ScalarEquation:
    """The one that `follows_the_correction` takes the velocity's and the pressure's halos along with its own.

    Its halo must be fresh for `finish`. The others refresh their own.
    """

    def __init__(
        self,
        subdomain: Subdomain,
        halos: Halos,
        convection: Interpolation,
        scalar: Transported,
        velocity: Velocity,
        diffusivity: Diffusivity,
        tau: Scalar,
        sinks: Sequence[Sink],
        columns: Columns,
        workspace: Workspace,
        tolerance: float,
        has_open_sides: bool,
        follows_the_correction: bool,
        background: Field | None,
    ) -> None:
        block = subdomain.block
        value = scalar.value
        self.name = scalar.name
        self._scalar = scalar
        self._tolerance = _IMBALANCE_PER_TOLERANCE * tolerance
        self._least_scale = _LEAST_RANGE if sinks else 0.0
        residual, before, _ = workspace.residual
        change = workspace.change[0]
        links = [metrics.link for metrics in subdomain.grid.axes]
        matrix = UpwindMatrix(subdomain.grid, velocity.faces, diffusivity, links, sinks, tau)
        self.fluxes = kernels.Fluxes(matrix, convection, value, background)

        halo = halos.of(value, velocity=follows_the_correction, pressure=follows_the_correction)
        find_residual = kernels.scalar_residual(self.fluxes, scalar.levels.rhs, scalar.bounds, change)
        self._residual = block.bind(find_residual, after=None if follows_the_correction else halo)
        self._active_residual = block.bind(find_residual.only_where(columns.active.cells), after=halo)
        self._sweeps = Sweeps(block, [matrix], columns.active, workspace, alone=True)
        self._fast_pair = self._sweeps.bind_pair(columns.fast)
        self._improve = self._sweeps.bind_pair(columns.active)
        self._add = block.bind(add([change], [value]).only_where(columns.active.cells))
        swept = kernels.Swept(columns.active, residual, before)
        conserve = kernels.conserve_scalar(matrix, change, swept, scalar.bounds, value)
        self._conserve = block.bind(conserve.only_where(columns.touched), after=self._sweeps.change_halo)
        conserve = kernels.conserve_scalar(matrix, change, None, scalar.bounds, value)
        self._conserve_elsewhere = block.bind(conserve.only_where(columns.untouched))
        self._take_back = block.bind(copy([before], [value]).only_where(columns.touched))
        self._inflow = None
        if has_open_sides:
            rim = np.ones(subdomain.mesh.cell_areas.shape)
            rim[1:-1, 1:-1] = 0
            call = kernels.side_inflow(self.fluxes, Within(columns.active, change), scalar.bounds)
            self._inflow = block.bind(call.only_where(block.filled(block.own_columns(rim))))
        self._repair = OvershootRepair(block, matrix, scalar, workspace.spare[0])
        self.gain_rate = 0.0
        """What walls, sides and sources gave the whole domain at the end of the last step, in value · m³/s."""

    def iterate(self, sweep_pairs: int) -> None:
        """On the active columns; the rest keep their guess until `finish`."""
        self._active_residual()
        self._sweep(sweep_pairs)
        self._add()

    def _sweep(self, pairs: int) -> None:
        self._sweeps.first()
        for _ in range(pairs):
            self._fast_pair()

    def finish(self, sweep_pairs: int) -> bool:
        """A last iteration that conserves the scalar and keeps it in bounds. Says whether it could."""
        low = self._scalar.bounds.low.value
        high = self._scalar.bounds.high.value
        scale = max(high - low, 1e-3 * max(abs(low), abs(high)), self._least_scale)
        self._residual()
        self._sweep(sweep_pairs)
        for rounds in range(_MAX_ROUNDS):
            sides = self._inflow.measure_later() if self._inflow else {"inflow": 0.0}
            near = self._conserve.measure_later()
            if not rounds:
                far = self._conserve_elsewhere.measure_later()
            if not math.isfinite(near["content"] + far["content"]):
                return False
            if near["imbalance"] <= self._tolerance * scale:
                break
            self._take_back()  # seldom, so this is cheaper than a look beforehand
            self._improve()
        else:
            return False
        self.gain_rate = near["gain"] + far["gain"] + sides["inflow"]
        highest = {name: max(near[name], far[name]) for name in far}
        if "warmed_to" in highest:
            self._scalar.allow(highest["warmed_to"], -highest["negative_cooled_to"])
        return self._repair(highest["overshoot"], scale)
