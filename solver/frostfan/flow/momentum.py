"""The momentum predictor."""

from collections.abc import Sequence

from frostfan_kernels.grid import Diffusivity
from frostfan_kernels.language import Line, Number
from frostfan_kernels.momentum import Momentum, momentum_residual
from frostfan_kernels.relaxation import UpwindMatrix

from ..parallel.halo import Bounded, Halo
from .process import Process
from .state import Flow
from .sweeps import Sweeps, Workspace


class MomentumEquation:
    def __init__(self, flow: Flow, processes: Sequence[Process], workspace: Workspace, boost: Number) -> None:
        forces = [force for process in processes for force in process.forces]
        drags = [drag for process in processes for drag in process.drags]
        links = [_links(flow, axis) for axis in range(3)]
        self.matrix = UpwindMatrix(flow.grid, flow.velocity, Diffusivity(flow.viscosity), links, drags, flow.tau, boost)
        equation = Momentum(flow.grid, flow.velocity, flow.pressure, flow.viscosity, forces, drags)
        self._residual = flow.block.bind(
            momentum_residual(equation, flow.known, flow.tau, workspace.residual),
            after=Halo(flow.block, [Bounded(flow.pressure)]),
        )
        self.sweeps = Sweeps(flow.block, self.matrix, workspace, 3, on_faces=True)

    def predict(self, sweeps: int) -> None:
        """Leave the velocity's change in the workspace, for the pressure correction to add."""
        self._residual()
        self.sweeps.solve(sweeps)


def _links(flow: Flow, number: int) -> Line:
    """A no-slip wall is half a gap away. A slip wall holds the normal component, a whole gap away."""
    axis = flow.mesh.axes[number]
    walls = (2.0 if wall.type == "no-slip" else float(len(axis) > 1) for wall in flow.boundaries.ends(number))
    return flow.block.line(number, axis.padded_openness(*walls) / axis.padded_gaps)
