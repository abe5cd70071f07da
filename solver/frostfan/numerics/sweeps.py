"""Approximate solutions of the delta form's linear systems, by line Jacobi sweeps."""

from collections.abc import Sequence

from frostfan_kernels.activity import Marks
from frostfan_kernels.backends import Chain
from frostfan_kernels.grid import Vector
from frostfan_kernels.language import Call
from frostfan_kernels.relaxation import Partly, UpwindMatrix, relax

from ..flow.state import Flow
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

    def __init__(self, flow: Flow, matrices: Sequence[UpwindMatrix], workspace: Workspace) -> None:
        block, count = flow.block, len(matrices)
        residual, change, spare = workspace.residual[:count], workspace.change[:count], workspace.spare[:count]
        self.change_halo, spare_halo = (Halo(block, list(map(Bounded, fields))) for fields in (change, spare))

        def sweep(guess: Vector | None, result: Vector, marks: Marks) -> Call:
            guard = marks.cells if matrices[0].component is None else marks.any_face
            return relax(matrices, residual, guess, result, Partly(marks, change)).only_where(guard)

        self._first = {
            True: block.bind(relax(matrices, residual, None, change)),
            False: block.bind(sweep(None, change, flow.active)),
        }
        self._fast_pair = block.backend.chain(
            [
                block.bind(sweep(change, spare, flow.fast), after=self.change_halo),
                block.bind(sweep(spare, change, flow.fast), after=spare_halo),
            ]
        )
        self._flow, self._matrices, self._fields = flow, matrices, (residual, change, spare)
        self._spare_halo = spare_halo

    def solve(self, pairs: int, everywhere: bool) -> None:
        """One sweep from zero, everywhere or on the active columns; then pairs of sweeps on the fast ones."""
        self._first[everywhere]()
        for _ in range(pairs):
            self._fast_pair()

    def bind_pair_everywhere(self) -> Chain:
        block, (residual, change, spare) = self._flow.block, self._fields
        return block.backend.chain(
            [
                block.bind(relax(self._matrices, residual, change, spare), after=self.change_halo),
                block.bind(relax(self._matrices, residual, spare, change), after=self._spare_halo),
            ]
        )
