"""Bring blocks' values together on the root rank, a few layers at a time."""

from collections.abc import Iterator

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.language import Field, X, Y, Z

from .block import Block

SLAB_CELLS = 2_000_000


def slabs(block: Block, field: Field) -> Iterator[tuple[slice, Array]]:
    """Every rank must run through this. The root rank gets layer ranges with their values, [z, y, x]."""
    nx, ny, _ = block.partition.shape
    box = field.layout.box
    layers = box.shape[Z]
    thickness = layers if nx * ny == 1 else max(1, min(layers // 4, SLAB_CELLS // (nx * ny)))
    for start in range(0, layers, thickness):
        stop = min(start + thickness, layers)
        parts = block.comm.collect(block.backend.read(field, box.with_range(Z, start, stop)))
        if parts:
            slab = np.empty((stop - start, ny, nx), block.backend.dtype)
            for rank, part in enumerate(parts):
                slab[(slice(None), *window(block, rank))] = part
            yield slice(start, stop), slab


def whole_plane(block: Block, plane: Field) -> Array:
    """Indexed [y, x] on the root rank; empty on the other ranks."""
    return next(iter([slab[0] for _, slab in slabs(block, plane)]), np.zeros((0, 0)))


def window(block: Block, rank: int) -> tuple[slice, slice]:
    """A rank's part of an array indexed [y, x]."""
    extent = block.partition.box(rank)
    return slice(extent.start[Y], extent.stop[Y]), slice(extent.start[X], extent.stop[X])
