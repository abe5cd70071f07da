"""The momentum predictor."""

from collections.abc import Sequence

import numpy as np

from frostfan_kernels.backends import Task
from frostfan_kernels.grid import Diffusivity
from frostfan_kernels.language import AXES, Line, Number, Z
from frostfan_kernels.momentum import Momentum, momentum_residual
from frostfan_kernels.relaxation import UpwindMatrix
from frostfan_kernels.terrain import through_layers

from ..flow.process import Process
from ..flow.state import Flow
from ..parallel.halo import Bounded, Halo
from .sweeps import Sweeps, Workspace


class MomentumEquation:
    def __init__(self, flow: Flow, processes: Sequence[Process], workspace: Workspace, boost: Number) -> None:
        forces = [force for process in processes for force in process.forces]
        drags = [drag for process in processes for drag in process.drags]
        viscosity = Diffusivity(flow.viscosity)
        self.matrices = [
            UpwindMatrix(flow.grid, flow.velocity, viscosity, _links(flow, axis), drags, flow.tau, axis, boost)
            for axis in AXES
        ]
        equation = Momentum(flow.grid, flow.velocity, flow.cartesian, flow.pressure, viscosity, forces, drags)
        residual = momentum_residual(equation, flow.rhs, flow.tau, workspace.residual)
        self._residual: dict[bool, Task]
        if flow.grid.slopes:  # buoyancy and the pressure's gradient then read the columns on both sides
            beside = Halo(flow.block, [Bounded(flow.pressure), Bounded(flow.temperature.value)])
            halo = Halo(flow.block, list(map(Bounded, workspace.residual[:Z])))
            turned = flow.block.bind(through_layers(flow.grid, workspace.residual), after=halo)
            whole = flow.block.backend.chain([flow.block.bind(residual, after=beside), turned])
            self._residual = dict.fromkeys((True, False), whole)
        else:
            active = residual.only_where(flow.active.any_face)
            self._residual = {True: flow.block.bind(residual), False: flow.block.bind(active)}
        self.sweeps = Sweeps(flow, self.matrices, workspace)

    def predict(self, sweep_pairs: int, everywhere: bool) -> None:
        """Leave the velocity's change in the workspace, for the pressure correction to add. Halos must be fresh."""
        self._residual[everywhere]()
        self.sweeps.solve(sweep_pairs, everywhere)


def _links(flow: Flow, component: int) -> list[Line]:
    """A no-slip wall is half a gap from the velocity beside it; a slip wall has no hold on it."""
    links = []
    for number, axis in enumerate(flow.mesh.axes):
        if number == component:
            links.append((len(axis) > 1) / np.roll(axis.padded_widths, 1))
        else:
            walls = (2.0 * (wall.type == "no-slip") for wall in flow.boundaries.ends(number))
            links.append(axis.padded_openness(*walls) / axis.padded_gaps)
    return [flow.block.line(number, values) for number, values in enumerate(links)]
