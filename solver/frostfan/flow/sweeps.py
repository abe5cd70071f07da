"""Approximate solutions of the delta form's linear systems, by line Jacobi sweeps."""

from collections.abc import Sequence

from frostfan_kernels.activity import Marks, Within
from frostfan_kernels.backends import Task
from frostfan_kernels.grid import Vector
from frostfan_kernels.language import Call, Field
from frostfan_kernels.relaxation import UpwindMatrix, relax

from ..parallel.block import Block
from ..parallel.halo import Bounded, Halo


class Workspace:
    """Fields that the equations and multigrid use in turn. Their ghosts at walls stay 0.

    Only `change` carries anything from one to the next: the momentum predictor's, to the pressure correction.
    The quiet columns' part of it waits there while the active ones iterate.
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
    """Makes the explicit change in the workspace implicit, in the marked columns. Each matrix has a field of it."""

    def __init__(
        self,
        block: Block,
        matrices: Sequence[UpwindMatrix],
        marks: Marks,
        workspace: Workspace,
        alone: bool = False,
    ) -> None:
        """If they are `alone`, the other columns' change counts as 0."""
        self._block = block
        self._matrices = matrices
        self._residual = workspace.residual[: len(matrices)]
        self._change = workspace.change[: len(matrices)]
        self._spare = workspace.spare[: len(matrices)]
        self._settled = [Within(marks, field) for field in self._change] if alone else self._change
        self.change_halo = Halo(block, list(map(Bounded, self._change)))
        self._spare_halo = Halo(block, list(map(Bounded, self._spare)))
        self.first = block.bind(self._sweep(None, self._change, marks))
        """From zero. It leaves the residual in the workspace."""

    def _sweep(self, guess: Vector | None, result: Vector, marks: Marks) -> Call:
        guard = marks.cells if self._matrices[0].component is None else marks.any_face
        return relax(self._matrices, marks, self._settled, self._residual, guess, result).only_where(guard)

    def bind_pair(self, marks: Marks) -> Task:
        """Two more, on those columns or fewer."""
        there = self._block.bind(self._sweep(self._change, self._spare, marks), after=self.change_halo)
        back = self._block.bind(self._sweep(self._spare, self._change, marks), after=self._spare_halo)
        return self._block.backend.chain([there, back])
