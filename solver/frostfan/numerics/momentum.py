"""The momentum predictor."""

from collections.abc import Sequence

import numpy as np

from frostfan_kernels.backends import Task
from frostfan_kernels.convection import Interpolation
from frostfan_kernels.grid import Diffusivity
from frostfan_kernels.language import AXES, Field, Line, Number, Z
from frostfan_kernels.momentum import Momentum, momentum_residual
from frostfan_kernels.relaxation import UpwindMatrix
from frostfan_kernels.terms import Force, Sink
from frostfan_kernels.terrain import through_layers

from ..case.boundaries import Boundaries
from ..flow.fields import Forcing, Velocity
from ..flow.subdomain import Subdomain
from ..parallel.halo import Bounded, Halo
from .activity import Activity
from .sweeps import Sweeps, Workspace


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
        activity: Activity,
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
        residual = momentum_residual(equation, forcing.rhs, forcing.tau, workspace.residual)
        self._residual_everywhere: Task
        self._residual_where_active: Task
        if grid.slopes:  # buoyancy and the pressure's gradient then read the columns on both sides
            find = block.bind(residual, after=Halo(block, [Bounded(pressure), Bounded(temperature)]))
            halo = Halo(block, list(map(Bounded, workspace.residual[:Z])))
            turn = block.bind(through_layers(grid, workspace.residual), after=halo)
            self._residual_everywhere = self._residual_where_active = block.backend.chain([find, turn])
        else:
            self._residual_everywhere = block.bind(residual)
            self._residual_where_active = block.bind(residual.only_where(activity.active.any_face))
        self._sweeps = Sweeps(block, self.matrices, activity, workspace)

    def predict(self, sweep_pairs: int, everywhere: bool) -> None:
        """Leave the velocity's change in the workspace, for the pressure correction to add. Halos must be fresh."""
        find_residual = self._residual_everywhere if everywhere else self._residual_where_active
        find_residual()
        self._sweeps.solve(sweep_pairs, everywhere)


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
