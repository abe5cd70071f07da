"""The part of the mesh that one rank holds, and fields laid out on it from functions of position."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike

from frostfan_kernels.backends import Array
from frostfan_kernels.grid import Grid
from frostfan_kernels.language import PADDING, Field, Line, Z

from ..mesh import Mesh
from ..parallel.block import Block

Distribution = Callable[[Array, Array, Array], ArrayLike]
"""Values at positions x, y and z, which broadcast to [z, y, x]."""


@dataclass(frozen=True)
class Subdomain:
    block: Block
    mesh: Mesh
    """The whole of it."""
    grid: Grid
    """This block's geometry, as kernels read it."""

    def evaluate(self, distribution: Distribution, face_axis: int | None = None) -> Array:
        """On this block's centres, or on its faces across an axis."""
        extent = self.block.extent
        x, y, z = (
            (line.faces if axis == face_axis else line.centres)[extent.start[axis] : extent.stop[axis]]
            for axis, line in enumerate(self.mesh.axes)
        )
        return np.asarray(distribution(x, y[:, None], z[:, None, None]), self.block.backend.dtype)

    def field_of(self, distribution: Distribution, face_axis: int | None = None) -> Field:
        """A new field of these values, at the centres or on the faces across an axis."""
        values = self.block.field()
        self.block.backend.write(values, self.evaluate(distribution, face_axis))
        return values

    def place_of_largest(self, field: Field) -> tuple[float, ...]:
        """The x, y and z of the value farthest from 0; what is not finite counts as farthest."""
        sizes = np.nan_to_num(np.abs(self.block.backend.read(field)), nan=np.inf)
        cell = np.add(np.unravel_index(sizes.argmax(), sizes.shape)[::-1], self.block.extent.start)
        place = [axis.centres[index] for axis, index in zip(self.mesh.axes, cell, strict=True)]
        candidates = self.block.comm.stack(np.array([sizes.max(), *place]))
        return tuple(max(candidates.tolist())[1:])

    def in_layer(self, layer: int, value: float = 1.0) -> Line:
        """0 in all other layers."""
        values = np.zeros(len(self.mesh.z))
        values[layer] = value
        return self.block.line(Z, np.pad(values, PADDING))
