"""Approximate solutions of the delta form's linear systems, by line Jacobi sweeps."""

from collections.abc import Sequence

from frostfan_kernels.activity import Patched
from frostfan_kernels.backends import Chain
from frostfan_kernels.grid import Vector
from frostfan_kernels.relaxation import UpwindMatrix, relax

from ..parallel.block import Block
from ..parallel.halo import Bounded, Halo
from .state import Flow


class Workspace:
    """Fields that the equations and multigrid use in turn. Their ghosts at walls stay 0."""

    def __init__(self, block: Block) -> None:
        self.residual: Vector = block.vector()
        self.change: Vector = block.vector()
        self.spare: Vector = block.vector()


class Sweeps:
    """Solves for as many of the workspace's `change` fields as there are matrices."""

    def __init__(self, flow: Flow, matrices: Sequence[UpwindMatrix], workspace: Workspace) -> None:
        block, active, count = flow.block, flow.active, len(matrices)
        residual, change, spare = workspace.residual[:count], workspace.change[:count], workspace.spare[:count]
        self.change_halo, spare_halo = (Halo(block, list(map(Bounded, fields))) for fields in (change, spare))
        patched = [Patched(active, *fields) for fields in zip(spare, change, strict=True)]
        first, there = relax(matrices, residual, None, change), relax(matrices, residual, change, spare)
        self._first = {True: block.bind(first), False: block.bind(first.only_where(active))}
        self._active_pair = block.backend.chain(
            [
                block.bind(there.only_where(active), after=self.change_halo),
                block.bind(relax(matrices, residual, patched, change).only_where(active), after=spare_halo),
            ]
        )
        self._block, self._halos = block, (self.change_halo, spare_halo)
        self._whole_pair = there, relax(matrices, residual, spare, change)

    def solve(self, pairs: int, everywhere: bool) -> None:
        """One sweep from zero, everywhere or on the active columns; then pairs of sweeps on the active ones."""
        self._first[everywhere]()
        for _ in range(pairs):
            self._active_pair()

    def bind_pair_everywhere(self) -> Chain:
        calls = zip(self._whole_pair, self._halos, strict=True)
        return self._block.backend.chain(self._block.bind(call, after=halo) for call, halo in calls)
