"""The momentum predictor."""

from collections.abc import Sequence

import numpy as np

from frostfan_kernels.activity import Columns
from frostfan_kernels.backends import Task
from frostfan_kernels.convection import Interpolation
from frostfan_kernels.grid import Diffusivity
from frostfan_kernels.history import clear
from frostfan_kernels.language import AXES, Field, Line, Number, Z
from frostfan_kernels.momentum import Momentum, momentum_residual
from frostfan_kernels.relaxation import UpwindMatrix
from frostfan_kernels.terms import Force, Sink
from frostfan_kernels.terrain import through_layers

from ..case.boundaries import Boundaries
from ..flow.fields import Forcing, Velocity
from ..flow.subdomain import Subdomain
from ..flow.sweeps import Sweeps, Workspace
from ..parallel.halo import Bounded, Halo


class MomentumEquation:
    def __init__(
        self,
        subdomain: Subdomain,
        boundaries: Boundaries,
        convection: Interpolation,
        velocity: Velocity,
        pressure: Field,
        temperature: Field,
        viscosity: Field,
        forcing: Forcing,
        forces: Sequence[Force],
        drags: Sequence[Sink],
        columns: Columns,
        is_active_everywhere: bool,
        workspace: Workspace,
        boost: Number,
    ) -> None:
        block = subdomain.block
        grid = subdomain.grid
        diffusivity = Diffusivity(viscosity)
        self.matrices = []
        for axis in AXES:
            links = _links(subdomain, boundaries, axis)
            self.matrices.append(
                UpwindMatrix(grid, velocity.faces, diffusivity, links, drags, forcing.tau, axis, boost)
            )
        equation = Momentum(grid, convection, velocity.faces, velocity.cartesian, pressure, diffusivity, forces, drags)
        change = workspace.change
        everywhere = momentum_residual(equation, forcing.rhs, forcing.tau, None, change)
        find: list[Task]
        if grid.slopes:  # buoyancy and the pressure's gradient then read the columns on both sides
            find = [
                block.bind(everywhere, after=Halo(block, [Bounded(pressure), Bounded(temperature)])),
                block.bind(through_layers(grid, change), after=Halo(block, list(map(Bounded, change[:Z])))),
            ]
        else:
            find = [block.bind(everywhere)]
        sweeps = Sweeps(block, self.matrices, columns.fast, workspace)
        self._first = self._later = block.backend.chain([*find, sweeps.first])
        if not is_active_everywhere:
            call = momentum_residual(equation, forcing.rhs, forcing.tau, columns.active, change)
            self._later = block.backend.chain([block.bind(call.only_where(columns.active.any_face)), sweeps.first])
        self._pair = sweeps.bind_pair(columns.fast)
        self.forget = block.backend.chain([] if is_active_everywhere else [block.bind(clear(change))])
        """Call it once the quiet columns have had their change."""

    def predict(self, sweep_pairs: int, is_first: bool) -> None:
        """Leave the velocity's change in the workspace, for the pressure correction to add. Halos must be fresh."""
        (self._first if is_first else self._later)()
        for _ in range(sweep_pairs):
            self._pair()


def _links(subdomain: Subdomain, boundaries: Boundaries, component: int) -> list[Line]:
    """A no-slip wall is half a gap from the velocity beside it; a slip wall has no hold on it."""
    links = []
    for number, axis in enumerate(subdomain.mesh.axes):
        if number != component:
            walls = [2.0 if wall.type == "no-slip" else 0.0 for wall in boundaries.ends(number)]
            links.append(axis.padded_openness(*walls) / axis.padded_gaps)
        elif len(axis) > 1:
            links.append(1 / np.roll(axis.padded_widths, 1))
        else:
            links.append(np.zeros_like(axis.padded_widths))
    return [subdomain.block.line(number, values) for number, values in enumerate(links)]
