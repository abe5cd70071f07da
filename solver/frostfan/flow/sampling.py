"""Interpolate fields to any points, on any number of ranks."""

from collections.abc import Sequence

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.language import AXES, Box, Field, Layout, Scalar, X, Z
from frostfan_kernels.sampling import Level, OnlyAir, Points, point_values

from .state import Flow


class FieldSampler:
    """Each field comes with the axis whose faces it lies on, or None at centres. Halos must be fresh."""

    def __init__(self, flow: Flow, fields: Sequence[tuple[Field, int | None]], count: int) -> None:
        self._block, self._axes, backend = flow.block, flow.mesh.axes, flow.block.backend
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
            air = OnlyAir(flow.grid.fluid, face_axis) if flow.grid.fluid else None
            call = point_values(field, air, self._points[face_axis], self._values.view_from((0, number, 0)))
            launches.append(flow.block.bind(call, row))
        self._sample = backend.chain(launches)

    def place(self, x: Array, y: Array, z: Array) -> None:
        block, axes = self._block, self._axes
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


def level_at(flow: Flow, height: float) -> tuple[Level, Box]:
    """With the layer to run its kernels over. Below the lowest cell's centre, values are that cell's."""
    block, z = flow.block, flow.mesh.z
    position = float(np.interp(height, z.centres, np.arange(len(z))))
    below, reading = min(int(position), len(z) - 2), block.uniform_or_plane(flow.ambient.reading(height))
    level = Level(flow.cartesian, flow.temperature.value, flow.ambient.temperature, Scalar(position - below), reading)
    return level, block.box.with_range(Z, below, below + 1)
