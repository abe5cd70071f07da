"""Transport of one scalar: heat, or a passive tracer."""

import math
from collections.abc import Sequence

import numpy as np

from frostfan_kernels import scalars as kernels
from frostfan_kernels.convection import Interpolation
from frostfan_kernels.grid import Diffusivity
from frostfan_kernels.history import add, copy
from frostfan_kernels.language import Field, Scalar
from frostfan_kernels.relaxation import UpwindMatrix
from frostfan_kernels.terms import Sink

from ..flow.fields import Transported, Velocity
from ..flow.halos import Halos
from ..flow.subdomain import Subdomain
from .activity import Activity
from .overshoot import OvershootRepair
from .sweeps import Sweeps, Workspace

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
        activity: Activity,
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
        find_residual = kernels.scalar_residual(self.fluxes, scalar.levels.rhs, scalar.bounds, residual)
        self._residual = block.bind(find_residual, after=None if follows_the_correction else halo)
        self._active_residual = block.bind(find_residual.only_where(activity.active.cells), after=halo)
        self._sweeps = Sweeps(block, [matrix], activity, workspace)
        self._improve = self._sweeps.bind_pair_everywhere()
        self._add = block.bind(add([change], [value]).only_where(activity.active.cells))
        conserve = kernels.conserve_scalar(matrix, residual, change, scalar.bounds, value, before)
        self._conserve = block.bind(conserve, after=self._sweeps.change_halo)
        self._take_back = block.bind(copy([before], [value]))
        self._inflow = None
        if has_open_sides:
            rim = np.ones(subdomain.mesh.cell_areas.shape)
            rim[1:-1, 1:-1] = 0
            call = kernels.side_inflow(self.fluxes, change, scalar.bounds)
            self._inflow = block.bind(call.only_where(block.filled(block.own_columns(rim))))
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
        low = self._scalar.bounds.low.value
        high = self._scalar.bounds.high.value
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
