"""Approximate solutions of the delta form's linear systems, by line Jacobi sweeps."""

from collections.abc import Sequence

from frostfan_kernels.grid import Vector
from frostfan_kernels.language import Field
from frostfan_kernels.relaxation import UpwindMatrix, relax

from ..parallel.block import Block
from ..parallel.halo import Bounded, Halo


class Workspace:
    """Fields that the equations and multigrid use in turn. Their ghosts at walls stay 0."""

    def __init__(self, block: Block) -> None:
        self.residual: Vector = block.vector()
        self.change: Vector = block.vector()
        self.spare: Vector = block.vector()


class Sweeps:
    """Solves for as many of the workspace's `change` fields as there are matrices."""

    def __init__(self, block: Block, matrices: Sequence[UpwindMatrix], workspace: Workspace) -> None:
        count = len(matrices)
        residual, change, spare = workspace.residual[:count], workspace.change[:count], workspace.spare[:count]

        def halo(fields: Sequence[Field]) -> Halo:
            return Halo(block, [Bounded(field) for field in fields])

        self.change_halo = halo(change)
        self._from_zero = [block.bind(relax(matrices, residual, None, target)) for target in (spare, change)]
        self._onward = [
            block.bind(relax(matrices, residual, change, spare), after=self.change_halo),
            block.bind(relax(matrices, residual, spare, change), after=halo(spare)),
        ]

    def solve(self, sweeps: int) -> None:
        self._from_zero[sweeps % 2]()
        for remaining in range(sweeps - 1, 0, -1):
            self._onward[remaining % 2]()

    def improve(self) -> None:
        """Two more sweeps."""
        for sweep in self._onward:
            sweep()
