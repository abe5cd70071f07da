"""Cut the mesh into one block per rank."""

from frostfan_kernels.language import HALO

from ..case.schema import Case
from ..mesh import Mesh
from .block import Partition

NARROWEST_BLOCK = 2 * HALO
_X_CUT_COST = 2.0  # rows lie along x, so a cut across it packs scattered cells and breaks vectors


def decompose(case: Case, mesh: Mesh, ranks: int) -> Partition:
    """The case's own blocks, or else those with the least halo."""
    nx, ny, _ = mesh.shape
    options = [
        (across, ranks // across)
        for across in range(1, ranks + 1)
        if ranks % across == 0 and _fits(nx, across) and _fits(ny, ranks // across)
    ]
    if not options:
        problem = f"has {nx} × {ny} columns, which {ranks} ranks cannot share in blocks {NARROWEST_BLOCK} cells wide."
        raise case.error(("mesh",), f"{problem} Use fewer ranks.")
    options.sort(key=lambda counts: nx / counts[0] + ny / counts[1])  # of two that cost the same, the squarer
    best = min(options, key=lambda counts: _X_CUT_COST * (counts[0] - 1) * ny + (counts[1] - 1) * nx)
    counts = case.parallel.blocks or best
    if counts not in options and ranks > 1:
        problem = f"is {list(counts)}, which does not cut {nx} × {ny} columns among {ranks} ranks."
        raise case.error(("parallel", "blocks"), f"{problem} Use {list(best)}, or leave it out.")
    return Partition.even(mesh.shape, (mesh.x.periodic, mesh.y.periodic), counts if ranks > 1 else best)


def _fits(cells: int, blocks: int) -> bool:
    return blocks == 1 or cells // blocks >= NARROWEST_BLOCK
