"""Sample the flow at any points, on any number of ranks."""

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.language import AXES, Field, Layout, X
from frostfan_kernels.sampling import Points, point_values

from ..case.air import LAPSE_RATE, TemperatureProfile
from ..flow.state import Flow

_CENTRES = None


class PointSampler:
    """Each variable is interpolated from its own staggered points."""

    def __init__(self, flow: Flow, profile: TemperatureProfile, count: int) -> None:
        block, backend = flow.block, flow.block.backend
        self._flow, self._profile = flow, profile
        sampled: list[tuple[str, Field, int | None]] = [("uvw"[axis], flow.velocity[axis], axis) for axis in AXES]
        sampled.append(("temperature", flow.temperature.value, _CENTRES))
        sampled += [(f"tracer_{tracer.name}", tracer.value, _CENTRES) for tracer in flow.scalars[1:]]
        self._names = [name for name, _, _ in sampled]
        self._points = {
            face_axis: Points(
                [backend.index_line(X, np.zeros(count)) for _ in AXES],
                [backend.line(X, np.zeros(count), halo=0) for _ in AXES],
            )
            for face_axis in (*AXES, _CENTRES)
        }
        self._values = backend.field(Layout.packed(count, len(sampled), 1))
        row = self._values.layout.box.with_range(1, 0, 1)
        launches = [
            block.bind(point_values(field, self._points[face_axis], self._values.view_from((0, n, 0))), row)
            for n, (_, field, face_axis) in enumerate(sampled)
        ]
        self._sample = backend.chain([flow.halo(*(scalar.value for scalar in flow.scalars), velocity=True), *launches])

    def place(self, x: Array, y: Array, z: Array) -> None:
        block, axes, positions = self._flow.block, self._flow.mesh.axes, (x, y, z)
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
        centres = axes[2].centres
        self._heights, self._starting = z, np.interp(z, centres, self._profile.potential(centres))

    def sample(self) -> dict[str, Array]:
        """Velocity, thermometer temperature, warming and tracers, on every rank."""
        block = self._flow.block
        self._sample()
        own = np.where(self._own, block.backend.read(self._values)[0], 0.0).astype(float)
        values = dict(zip(self._names, block.team.stack(own).sum(axis=0), strict=True))
        potential = values["temperature"]
        return values | {"temperature": potential - LAPSE_RATE * self._heights, "warming": potential - self._starting}
