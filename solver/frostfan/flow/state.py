"""The fields that make up the flow on one block."""

from collections.abc import Callable
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import ArrayLike

from frostfan_kernels.activity import Marks
from frostfan_kernels.backends import Array
from frostfan_kernels.grid import Diffusivity, Grid, Vector
from frostfan_kernels.halo import End
from frostfan_kernels.history import Stepped
from frostfan_kernels.language import AXES, HALO, Field, Scalar
from frostfan_kernels.scalars import Bounds

from ..case.boundaries import Boundaries, Wall
from ..mesh import Mesh
from ..parallel.block import Block
from ..parallel.halo import MIRRORED, Bounded, Halo
from .metrics import grid_on

Distribution = Callable[[Array, Array, Array], ArrayLike]
"""Values at positions x, y and z, which broadcast to [z, y, x]."""


@dataclass(frozen=True)
class Transported:
    """Heat or a tracer, and the range that transport must keep it in."""

    name: str
    levels: Stepped
    bounds: Bounds = field(default_factory=lambda: Bounds(Scalar(np.inf), Scalar(-np.inf)))

    @property
    def value(self) -> Field:
        return self.levels.value

    def allow(self, *values: float) -> None:
        self.bounds.low.value = min(self.bounds.low.value, *values)
        self.bounds.high.value = max(self.bounds.high.value, *values)


class Flow:
    def __init__(self, block: Block, mesh: Mesh, boundaries: Boundaries, prandtl: float, tracers: list[str]) -> None:
        self.block, self.mesh, self.boundaries = block, mesh, boundaries
        self.grid: Grid = grid_on(block, mesh)
        self.components = tuple(self._stepped() for _ in AXES)
        self.velocity: Vector = tuple(component.value for component in self.components)
        self.known: Vector = tuple(component.known for component in self.components)
        self.pressure, self.old_pressure = block.field(), block.field()
        self.viscosity = block.field()
        self.active = Marks(block.plane(), block.plane())
        """The columns that this step iterates on."""
        self.fast = Marks(block.plane(), block.plane())
        """Those of them that take more than one sweep an iteration."""
        self.diffusivity = Diffusivity(self.viscosity, Scalar(1 / prandtl))
        self.scalars = [Transported(name, self._stepped()) for name in ("temperature", *tracers)]
        self.temperature = self.scalars[0]
        self.tau = Scalar()
        """The step divided by backward differences' leading coefficient, in s."""
        self.bounded_velocity = [
            Bounded(self.velocity[component], tuple(_velocity_ends(boundaries, component, axis) for axis in AXES))
            for component in AXES
        ]

    def _stepped(self) -> Stepped:
        return Stepped(*(self.block.field() for _ in range(4)))

    def halo(self, *scalars: Field, velocity: bool = False) -> Halo:
        """A full refresh of these cell-centred fields, and on request of the velocity."""
        fields = [Bounded(scalar, MIRRORED) for scalar in scalars] + (self.bounded_velocity if velocity else [])
        return Halo(self.block, fields, depth=HALO, corners=True)

    def set_velocity(self, axis: int, distribution: Distribution) -> None:
        self._set(self.components[axis], distribution, axis)

    def set_scalar(self, scalar: Transported, distribution: Distribution) -> None:
        values = self._set(scalar.levels, distribution, None)
        scalar.allow(*self.block.team.stack(np.array([values.min(), values.max()])).ravel())

    def evaluate(self, distribution: Distribution, face_axis: int | None = None) -> Array:
        """On this block's centres, or on its faces across an axis."""
        start, stop = self.block.extent.start, self.block.extent.stop
        x, y, z = (
            (line.faces if axis == face_axis else line.centres)[start[axis] : stop[axis]]
            for axis, line in enumerate(self.mesh.axes)
        )
        return np.asarray(distribution(x, y[:, None], z[:, None, None]), self.block.backend.dtype)

    def _set(self, levels: Stepped, distribution: Distribution, face_axis: int | None) -> Array:
        values = self.evaluate(distribution, face_axis)
        for level in (levels.value, levels.old):
            self.block.backend.write(level, values)
        return values

    def place_of_largest(self, field: Field) -> tuple[float, ...]:
        """The x, y and z of the value farthest from 0; what is not finite counts as farthest."""
        sizes = np.nan_to_num(np.abs(self.block.backend.read(field)), nan=np.inf)
        cell = np.add(np.unravel_index(sizes.argmax(), sizes.shape)[::-1], self.block.extent.start)
        ours = [sizes.max(), *(axis.centres[n] for axis, n in zip(self.mesh.axes, cell, strict=True))]
        return tuple(max(self.block.team.stack(np.array(ours)).tolist())[1:])

    def restart_fields(self) -> dict[str, Field]:
        """The fields from which the next step follows."""
        stepped = dict(zip("uvw", self.components, strict=True))
        stepped |= {f"scalar_{scalar.name}": scalar.levels for scalar in self.scalars}
        now = {name: levels.value for name, levels in stepped.items()} | {"pressure": self.pressure}
        return (
            now | {f"old_{name}": levels.old for name, levels in stepped.items()} | {"old_pressure": self.old_pressure}
        )


def _velocity_ends(boundaries: Boundaries, component: int, axis: int) -> tuple[End, End]:
    def end(wall: Wall) -> End:
        if component == axis:
            return End("normal")
        return End("odd", Scalar(wall.velocity[component])) if wall.type == "no-slip" else End("even")

    low, high = boundaries.ends(axis)
    return end(low), end(high)
