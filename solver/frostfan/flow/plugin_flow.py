"""The flow as a plugin sees it. Its methods and attributes are public."""

import numpy as np

from frostfan_kernels.backends import Array
from frostfan_kernels.language import Field

from ..errors import InputError
from .instruments import Instruments, PointSampler
from .subdomain import Distribution


class PluginFlow:
    def __init__(self, instruments: Instruments) -> None:
        self._instruments = instruments
        self._subdomain = instruments.subdomain
        self._face_axes: dict[Field, int | None] = {}
        self._samplers: dict[int, PointSampler] = {}
        self.x, self.y, self.z = (axis.centres for axis in self._subdomain.mesh.axes)

    def field_of(self, distribution: Distribution, face_axis: int | None = None) -> Field:
        """A field from a function of x, y and z, at the centres or on the faces across an axis."""
        field = self._subdomain.field_of(distribution, face_axis)
        self._face_axes[field] = face_axis
        return field

    def refill(self, field: Field, distribution: Distribution) -> None:
        """Give a field from `field_of` new values."""
        self._subdomain.block.backend.write(field, self._subdomain.evaluate(distribution, self._face_axes[field]))

    def sample(self, x: Array | float, y: Array | float, z: Array | float) -> dict[str, Array]:
        """`temperature`, `u`, `v`, `w` and each `tracer_NAME` at these points, in their shape, on every rank."""
        points = np.broadcast_arrays(*(np.asarray(each, float) for each in (x, y, z)))
        for name, line, positions in zip("xyz", self._subdomain.mesh.axes, points, strict=True):
            if not line.periodic and not ((line.faces[0] <= positions) & (positions <= line.faces[-1])).all():
                raise InputError(f"A plugin samples outside the domain. Keep {name} in {line.faces[[0, -1]].tolist()}.")
        count = points[0].size
        if count not in self._samplers:
            self._samplers[count] = PointSampler(self._instruments, count)
        sampler = self._samplers[count]
        sampler.place(*(each.ravel() for each in points))
        return {name: values.reshape(points[0].shape) for name, values in sampler.sample().items() if name != "warming"}
