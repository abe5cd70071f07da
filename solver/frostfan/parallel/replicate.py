"""Give every rank the whole of a small field."""

from collections.abc import Sequence
from dataclasses import replace

from frostfan_kernels.backends import Task
from frostfan_kernels.history import copy
from frostfan_kernels.language import Box, Field, Layout

from .block import Block


def replicate(block: Block, parts: Sequence[Field], wholes: Sequence[Field]) -> list[Task]:
    """Tasks that copy each rank's `parts` into everyone's `wholes`, which span the mesh."""
    backend = block.backend
    layout = Layout.packed(*block.partition.shape)
    own, everyones = (backend.field(Layout.packed(layout.length * len(parts), 1, 1)) for _ in range(2))
    starts = range(0, own.layout.length, layout.length)
    outgoing = [replace(own, layout=layout, origin=start).view_from(block.extent.start) for start in starts]
    incoming = [replace(everyones, layout=layout, origin=start) for start in starts]
    return [
        backend.bind(copy(parts, outgoing), block.box),
        block.comm.summation(backend, own, everyones),  # exact, as all ranks but one hold 0
        backend.bind(copy(incoming, wholes), Box.of_shape(*block.partition.shape)),
    ]
