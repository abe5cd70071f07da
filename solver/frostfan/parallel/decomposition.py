"""Cut the mesh into one block per rank."""

from dataclasses import replace

from frostfan_kernels.convection import SCHEMES

from ..case.schema import Case
from ..mesh import Mesh
from .block import SHALLOWEST_HALO, Partition

_X_CUT_COST = 2.0  # rows lie along x, so a cut across it packs scattered cells and breaks vectors


def decompose(case: Case, mesh: Mesh, ranks: int) -> Partition:
    """The case's own blocks, or else those with the least halo."""
    nx, ny, _ = mesh.shape
    halo_depth = SCHEMES[case.numerics.convection].reach
    narrowest = max(2 * SHALLOWEST_HALO, halo_depth)
    options = [
        (across, ranks // across)
        for across in range(1, ranks + 1)
        if ranks % across == 0 and _fits(nx, across, narrowest) and _fits(ny, ranks // across, narrowest)
    ]
    if not options:
        problem = f"has {nx} × {ny} columns, which {ranks} ranks cannot share in blocks {narrowest} cells wide."
        raise case.error(("mesh",), f"{problem} Use fewer ranks.")
    options.sort(key=lambda counts: nx / counts[0] + ny / counts[1])  # of two that cost the same, the squarer
    best = min(options, key=lambda counts: _X_CUT_COST * (counts[0] - 1) * ny + (counts[1] - 1) * nx)
    counts = case.parallel.blocks or best
    if counts not in options and ranks > 1:
        problem = f"is {list(counts)}, which does not cut {nx} × {ny} columns among {ranks} ranks."
        raise case.error(("parallel", "blocks"), f"{problem} Use {list(best)}, or leave it out.")
    partition = Partition.even(mesh.shape, (mesh.x.periodic, mesh.y.periodic), counts if ranks > 1 else best)
    return replace(partition, halo_depth=halo_depth)


def _fits(cells: int, blocks: int, narrowest: int) -> bool:
    return blocks == 1 or cells // blocks >= narrowest
