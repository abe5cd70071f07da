"""Choose multigrid's meshes: merge neighbouring cells in x and y, the narrowest first."""

from collections.abc import Iterator

import numpy as np

from frostfan_kernels.backends import Array

from ..mesh import Axis, Mesh

_FIRST_LIMIT = 2 * np.sqrt(2)  # times the narrowest cell; merged cells stay within √2 of square


def coarser_meshes(mesh: Mesh) -> Iterator[tuple[Mesh, list[Array]]]:
    """Down to one column: each mesh, with the index of every cell's first child along x and y."""
    limit = _FIRST_LIMIT * min((axis.widths.min() for axis in (mesh.x, mesh.y) if len(axis) > 1), default=0.0)
    while len(mesh.x) * len(mesh.y) > 1:
        children = [_first_children(axis.widths, limit) for axis in (mesh.x, mesh.y)]
        limit *= 2
        if len(children[0]) * len(children[1]) < len(mesh.x) * len(mesh.y):
            x, y = (
                Axis(np.append(axis.faces[first], axis.faces[-1]), axis.periodic)
                for axis, first in zip((mesh.x, mesh.y), children, strict=True)
            )
            mesh = Mesh(x, y, mesh.z)
            yield mesh, children


def _first_children(widths: Array, limit: float) -> Array:
    """Pair cells from both ends inward, so that a symmetric axis stays so."""
    firsts = []
    low = 0
    high = len(widths)
    while low < high:
        firsts.append(low)
        low += 2 if high - low > 1 and widths[low] + widths[low + 1] <= limit else 1
        if low < high:
            high -= 2 if high - low > 1 and widths[high - 1] + widths[high - 2] <= limit else 1
            firsts.append(high)
    return np.array(sorted(firsts))
