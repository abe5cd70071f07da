"""Geometric multigrid for the pressure correction, div(mobility · grad φ) = source."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from frostfan_kernels import multigrid as kernels
from frostfan_kernels.backends import Array, Chain, Task
from frostfan_kernels.grid import Vector
from frostfan_kernels.language import Field, Scalar, X, Y

from ..flow.metrics import grid_on
from ..mesh import Axis, Mesh
from ..parallel.block import SHALLOWEST_HALO, Block, Partition
from ..parallel.communicator import Communicator
from ..parallel.halo import Bounded, Halo, wrapping
from ..parallel.replicate import replicate
from .coarsening import coarser_meshes

_OVERLAP = SHALLOWEST_HALO
_SMOOTHEST = (
    0.5  # eigenvalue that sweeps must damp. With less they overcorrect, and one cycle a step would not be stable
)


def chebyshev_weights(sweeps: int, lowest: float, highest: float = 2.0) -> list[Scalar]:
    """Jacobi weights that best damp the eigenvalues which the next level cannot represent."""
    nodes = np.cos(np.pi * (np.arange(sweeps) + 0.5) / sweeps)
    return [Scalar(2 / (highest + lowest + (highest - lowest) * node)) for node in nodes]


@dataclass
class Level:
    block: Block
    mesh: Mesh
    laplacian: kernels.Laplacian
    source: Field
    potential: Field
    spare: Field

    @staticmethod
    def on(block: Block, mesh: Mesh, mobility: Vector | None, fields: Sequence[Field]) -> "Level":
        return Level(block, mesh, kernels.Laplacian(grid_on(block, mesh), mobility), *fields)

    def sweep(self, guess: Field | None, weight: Scalar, result: Field, ghosts: int = 0) -> list[Task]:
        """With this many of the neighbours' columns too. The guess must be known one farther out."""
        block = self.block
        box = self.block.with_ghosts(ghosts, ghosts)
        smooth = block.bind(kernels.smooth(self.laplacian, self.source, guess, weight, result), box)
        return [*(wrapping(block, guess, box) if guess else ()), smooth]


class Multigrid:
    """`cycle` fills `potential` with one V-cycle from zero. `coarsen_mobility` follows a change of it.

    To go further, correct the velocity and cycle on its new divergence. A residual taken from the
    potential itself would drown in its round-off where cells are thin.

    A level takes two exchanges, one on the way down and one on the way up. In place of more, each
    rank repeats its neighbours' work on the two columns next to it.
    """

    def __init__(self, block: Block, mesh: Mesh, workspace: Sequence[Field], mobility: Vector | None = None) -> None:
        self.finest = Level.on(block, mesh, mobility, workspace)
        self.source = self.finest.source
        self.potential = self.finest.potential
        self._mobility_tasks: list[Task] = []
        self.cycle: Chain = block.backend.chain(self._v_cycle(self.finest, list(coarser_meshes(mesh))))
        self.coarsen_mobility: Chain = block.backend.chain(self._mobility_tasks)

    def _v_cycle(self, level: Level, below: list[tuple[Mesh, list[Array]]]) -> list[Task]:
        if mobility := level.laplacian.mobility:
            halo = Halo(level.block, [Bounded(field) for field in mobility], _OVERLAP, corners=True)
            self._mobility_tasks += [*halo.start, *halo.finish]
        if not below:
            return level.sweep(None, Scalar(1.0), level.potential)
        first, only, second = chebyshev_weights(3, _SMOOTHEST)
        block = level.block
        restricted = level.block.with_ghosts(0, 1)
        fields = [Bounded(level.potential), Bounded(level.source, reach=((1, 1), (1, 1)))]
        residual = kernels.poisson_residual(level.laplacian, level.source, level.potential, level.spare)
        return [
            *level.sweep(None, only, level.potential),
            block.bind(residual, restricted, after=Halo(block, fields, _OVERLAP, corners=True)),
            *wrapping(block, level.spare, restricted),
            *self._coarse_correction(level, below),
            *level.sweep(level.potential, first, level.spare, ghosts=1),
            *level.sweep(level.spare, second, level.potential),
        ]

    def _coarse_correction(self, fine: Level, below: list[tuple[Mesh, list[Array]]]) -> list[Task]:
        mesh, children = below[0]
        partition = fine.block.partition
        backend = fine.block.backend
        cuts = tuple(tuple(np.searchsorted(children[axis], partition.cuts[axis]).tolist()) for axis in (X, Y))
        block = Block(backend, fine.block.comm, Partition(cuts, partition.layers, partition.periodic))
        coarse = shared = Level.on(block, mesh, fine.laplacian.mobility and block.vector(), block.vector())
        down = [_to_children(axis, fine, shared, children[axis]) for axis in (X, Y)]
        tasks: list[Task] = [block.bind(kernels.restrict(down, fine.spare, shared.source))]
        if fine.laplacian.mobility and shared.laplacian.mobility:
            call = kernels.restrict_faces(down, fine.laplacian.mobility, shared.laplacian.mobility)
            self._mobility_tasks.append(block.bind(call))
        # Every rank solves a small level whole, with no messages. The more ranks, the dearer it is to send it to all.
        is_small = mesh.cells * block.comm.size < 2 * backend.few_cells
        if block.comm.size > 1 and (is_small or _narrowest(cuts) < 2 * _OVERLAP):
            whole = Block(backend, Communicator(), Partition.even(mesh.shape, partition.periodic))
            coarse = Level.on(whole, mesh, shared.laplacian.mobility and whole.vector(), whole.vector())
            tasks += replicate(block, [shared.source], [coarse.source])
            if shared.laplacian.mobility and coarse.laplacian.mobility:
                self._mobility_tasks += replicate(block, shared.laplacian.mobility, coarse.laplacian.mobility)
        tasks += self._v_cycle(coarse, below[1:])
        up = [_to_parents(axis, fine, coarse) for axis in (X, Y)]
        call = kernels.prolong(up, coarse.potential, fine.potential)
        halo = Halo(coarse.block, [Bounded(coarse.potential)], _OVERLAP, corners=True)
        return [*tasks, *halo.start, *halo.finish, fine.block.bind(call, fine.block.with_ghosts(_OVERLAP, _OVERLAP))]


def _narrowest(cuts: tuple[tuple[int, ...], ...]) -> int:
    return min(int(np.diff(along).min()) for along in cuts if len(along) > 2)


def _to_children(axis: int, fine: Level, coarse: Level, first: Array) -> kernels.Transfer:
    """Each coarse cell is the mean of its children, by width."""
    second_share = 1 - fine.mesh.axes[axis].widths[first] / coarse.mesh.axes[axis].widths
    own = slice(coarse.block.extent.start[axis], coarse.block.extent.stop[axis])
    return _transfer(axis, fine.block, first[own], second_share[own], max_step=2)


def _to_parents(axis: int, fine: Level, coarse: Level) -> kernels.Transfer:
    """Each fine cell lies between two coarse centres; past the last before a wall, it takes that one."""
    line: Axis = coarse.mesh.axes[axis]
    first, second_share = line.bracket(fine.mesh.axes[axis].centres + 1e-9 * line.widths.min())
    second_share = np.where(second_share < 1e-6, 0.0, second_share)  # a cell that was not merged
    if not line.periodic:
        second_share = np.where(first < 0, 1.0, np.where(first == len(line) - 1, 0.0, second_share))
    box = fine.block.with_ghosts(_OVERLAP, _OVERLAP)
    turns, cells = np.divmod(np.arange(box.start[axis], box.stop[axis]) + fine.block.extent.start[axis], len(first))
    first = first[cells] + turns * len(line)
    second_share = second_share[cells]
    is_outermost = first == coarse.block.extent.stop[axis] + _OVERLAP - 1  # none is stored beyond it
    return _transfer(axis, coarse.block, first - is_outermost, second_share + is_outermost, 1, -box.start[axis])


def _transfer(
    axis: int, source: Block, first: Array, second_share: Array, max_step: int, ghosts: int = 0
) -> kernels.Transfer:
    return kernels.Transfer(
        source.backend.index_line(axis, first - source.extent.start[axis], max_step, ghosts),
        source.backend.line(axis, second_share, ghosts),
    )
