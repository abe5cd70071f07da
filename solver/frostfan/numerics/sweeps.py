"""Approximate solutions of the delta form's linear systems, by line Jacobi sweeps."""

from collections.abc import Sequence

from frostfan_kernels.activity import Marks
from frostfan_kernels.backends import Chain
from frostfan_kernels.grid import Vector
from frostfan_kernels.language import Call, Field
from frostfan_kernels.relaxation import Partly, UpwindMatrix, relax

from ..parallel.block import Block
from ..parallel.halo import Bounded, Halo
from .activity import Activity


class Workspace:
    """Fields that the equations and multigrid use in turn. Their ghosts at walls stay 0.

    Only `change` carries anything from one to the next: the momentum predictor's, to the pressure correction.
    """

    def __init__(self, block: Block) -> None:
        self.residual: Vector = block.vector()
        self.change: Vector = block.vector()
        self.spare: Vector = block.vector()

    @property
    def between_steps(self) -> Field:
        """Anything may use its cells, but not its ghosts, while no step is being solved."""
        return self.spare[0]


class Sweeps:
    """Solves for as many of the workspace's `change` fields as there are matrices."""

    def __init__(
        self, block: Block, matrices: Sequence[UpwindMatrix], activity: Activity, workspace: Workspace
    ) -> None:
        self._block = block
        self._matrices = matrices
        self._residual = residual = workspace.residual[: len(matrices)]
        self._change = change = workspace.change[: len(matrices)]
        self._spare = spare = workspace.spare[: len(matrices)]
        self.change_halo = Halo(block, list(map(Bounded, change)))
        self._spare_halo = Halo(block, list(map(Bounded, spare)))

        def sweep(guess: Vector | None, result: Vector, marks: Marks) -> Call:
            guard = marks.cells if matrices[0].component is None else marks.any_face
            return relax(matrices, residual, guess, result, Partly(marks, change)).only_where(guard)

        self._first_everywhere = block.bind(relax(matrices, residual, None, change))
        self._first_where_active = block.bind(sweep(None, change, activity.active))
        self._fast_pair = block.backend.chain(
            [
                block.bind(sweep(change, spare, activity.fast), after=self.change_halo),
                block.bind(sweep(spare, change, activity.fast), after=self._spare_halo),
            ]
        )

    def solve(self, pairs: int, everywhere: bool) -> None:
        """One sweep from zero, everywhere or on the active columns; then pairs of sweeps on the fast ones."""
        first_sweep = self._first_everywhere if everywhere else self._first_where_active
        first_sweep()
        for _ in range(pairs):
            self._fast_pair()

    def bind_pair_everywhere(self) -> Chain:
        there = relax(self._matrices, self._residual, self._change, self._spare)
        back = relax(self._matrices, self._residual, self._spare, self._change)
        return self._block.backend.chain(
            [self._block.bind(there, after=self.change_halo), self._block.bind(back, after=self._spare_halo)]
        )
