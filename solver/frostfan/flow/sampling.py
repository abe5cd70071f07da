"""Interpolate fields to any points, on any number of ranks."""

from collections.abc import Sequence

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.language import AXES, Field, Layout, X
from frostfan_kernels.sampling import OnlyAir, Points, point_values

from .subdomain import Subdomain


class FieldSampler:
    """Each field comes with the axis whose faces it lies on, or None at centres. Halos must be fresh."""

    def __init__(self, subdomain: Subdomain, fields: Sequence[tuple[Field, int | None]], count: int) -> None:
        self._block = subdomain.block
        self._axes = subdomain.mesh.axes
        backend = subdomain.block.backend
        self._points = {
            face_axis: Points(
                [backend.index_line(X, np.zeros(count)) for _ in AXES],
                [backend.line(X, np.zeros(count), halo=0) for _ in AXES],
            )
            for face_axis in dict.fromkeys(face_axis for _, face_axis in fields)
        }
        self._values = backend.field(Layout.packed(count, len(fields), 1))
        row = self._values.layout.box.with_range(1, 0, 1)
        launches = []
        for number, (field, face_axis) in enumerate(fields):
            air = OnlyAir(subdomain.grid.fluid, face_axis) if subdomain.grid.fluid else None
            call = point_values(field, air, self._points[face_axis], self._values.view_from((0, number, 0)))
            launches.append(subdomain.block.bind(call, row))
        self._sample = backend.chain(launches)

    def place(self, x: Array, y: Array, z: Array) -> None:
        block = self._block
        axes = self._axes
        positions = [axis.wrapped(along) for axis, along in zip(axes, (x, y, z), strict=True)]
        self._own = np.ones(len(x), bool)
        for axis in AXES:
            cell, _ = axes[axis].bracket(positions[axis], on_faces=True)
            self._own &= (block.extent.start[axis] <= cell) & (cell < block.extent.stop[axis])
        for face_axis, points in self._points.items():
            for axis in AXES:
                below, share = axes[axis].bracket(positions[axis], on_faces=axis == face_axis)
                below = np.where(self._own, below - block.extent.start[axis], 0)
                block.backend.upload(points.below[axis].storage, below.astype(np.int32))
                block.backend.upload(points.upper_share[axis].storage, share.astype(block.backend.dtype))

    def sample(self) -> Array:
        """Indexed [field, point], on every rank."""
        self._sample()
        own = np.where(self._own, self._block.backend.read(self._values)[0], 0.0).astype(float)
        return np.asarray(self._block.comm.stack(own).sum(axis=0))
