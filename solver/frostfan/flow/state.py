"""The fields that make up the flow on one block."""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial

import numpy as np
from numpy.typing import ArrayLike

from frostfan_kernels.activity import Marks
from frostfan_kernels.backends import Array
from frostfan_kernels.grid import Diffusivity, Grid, Vector
from frostfan_kernels.halo import End
from frostfan_kernels.history import Stepped, copy
from frostfan_kernels.language import AXES, HALO, Field, Sampled, Scalar, Z
from frostfan_kernels.scalars import Bounds
from frostfan_kernels.terrain import upward_part

from ..case.air import Air
from ..case.boundaries import Boundaries, Wall
from ..mesh import Mesh
from ..parallel.block import Block, Refresh, Unoverlapped
from ..parallel.halo import FOR_A_GRADIENT, MIRRORED, Bounded, Halo, Walls
from .ambient import Ambient
from .metrics import grid_with_surface

Distribution = Callable[[Array, Array, Array], ArrayLike]
"""Values at positions x, y and z, which broadcast to [z, y, x]."""


def _just(values: Array, x: Array, y: Array, z: Array) -> Array:
    return values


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
    def __init__(
        self, block: Block, mesh: Mesh, boundaries: Boundaries, air: Air, prandtl: float, tracers: list[str]
    ) -> None:
        self.block, self.mesh, self.boundaries = block, mesh, boundaries
        self.grid: Grid = grid_with_surface(block, mesh)
        self.ambient = Ambient(block, mesh, air)
        self.components = tuple(self._stepped() for _ in AXES)
        self.velocity: Vector = tuple(component.value for component in self.components)
        """The flow through the cells' faces. Over terrain its last part crosses the sloping layers."""
        self.cartesian: Vector = (*self.velocity[:Z], block.field()) if self.grid.slopes else self.velocity
        """East, north and up. Each refresh of the velocity's halo brings it up to date."""
        self.rhs: Vector = tuple(component.rhs for component in self.components)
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
        self.inflowing = [[side * part.mean() < 0 for side in (-1, 1)] for part in air.wind_at(mesh.z.centres)]
        """By axis and end, whether the wind blows in there."""
        self.bounded_velocity = [
            Bounded(self.velocity[component], tuple(self._velocity_ends(component, axis) for axis in AXES))
            for component in AXES
        ]
        self._walls: dict[Field, Walls] = {}
        self.comes_in_at(self.temperature.value, self.ambient.temperature, only_fixed=True)

    def _stepped(self) -> Stepped:
        return Stepped(*(self.block.field() for _ in range(4)))

    def _velocity_ends(self, component: int, axis: int) -> tuple[End, End]:
        def end(wall: Wall, is_high: bool) -> End:
            if component == axis:
                return End("through" if wall.type == "open" else "normal")
            if wall.type == "open" and self.inflowing[axis][is_high]:
                return End("given", self.ambient.wind[component])
            return End("odd", Scalar(wall.velocity[component])) if wall.type == "no-slip" else End("even")

        low, high = self.boundaries.ends(axis)
        return end(low, False), end(high, True)

    def comes_in_at(self, scalar: Field, value: Sampled, only_fixed: bool = False) -> None:
        """Through open sides, or those of them whose heat is fixed. Otherwise it comes in as it is just inside."""

        def end(wall: Wall) -> End:
            return (
                End("given", value) if wall.type == "open" and (wall.heat == "fixed" or not only_fixed) else End("even")
            )

        self._walls[scalar] = tuple((end(low), end(high)) for low, high in map(self.boundaries.ends, AXES))

    def halo(self, *scalars: Field, velocity: bool = False, pressure: bool = False) -> Refresh:
        """A full refresh of these cell-centred fields; and on request of the velocity, and of the pressure."""
        block, fields = self.block, [Bounded(scalar, self._walls.get(scalar, MIRRORED)) for scalar in scalars]
        fields += [Bounded(self.pressure, reach=FOR_A_GRADIENT)] * pressure
        halo = Halo(block, fields + (self.bounded_velocity if velocity else []), depth=HALO, corners=True)
        if not (velocity and self.grid.slopes):
            return halo
        upward = block.bind(upward_part(self.grid, self.velocity, self.cartesian[Z]), block.box.grown(Z, 1, 2))
        sides = Halo(block, [Bounded(self.cartesian[Z], (*MIRRORED[:Z], (None, None)))], depth=HALO, corners=True)
        return Unoverlapped(block.backend, [*halo.start, *halo.finish, upward, *sides.start, *sides.finish])

    def set_velocity(self, axis: int, distribution: Distribution) -> None:
        """But for 0 in and on solids."""
        is_free: ArrayLike = 1.0
        if fluid := self.grid.fluid:
            before = self.block.box.shifted(tuple(-(a == axis) for a in AXES))
            is_free = self.block.backend.read(fluid) * self.block.backend.read(fluid, before)
        self._set(self.components[axis], lambda *position: np.multiply(distribution(*position), is_free), axis)

    def set_scalar(self, scalar: Transported, distribution: Distribution) -> None:
        values = self._set(scalar.levels, distribution, None)
        scalar.allow(*self.block.comm.stack(np.array([values.min(), values.max()])).ravel())

    def evaluate(self, distribution: Distribution, face_axis: int | None = None) -> Array:
        """On this block's centres, or on its faces across an axis."""
        start, stop = self.block.extent.start, self.block.extent.stop
        x, y, z = (
            (line.faces if axis == face_axis else line.centres)[start[axis] : stop[axis]]
            for axis, line in enumerate(self.mesh.axes)
        )
        return np.asarray(distribution(x, y[:, None], z[:, None, None]), self.block.backend.dtype)

    def field_of(self, distribution: Distribution, face_axis: int | None = None) -> Field:
        """A new field of these values, at the centres or on the faces across an axis."""
        values = self.block.field()
        self.block.backend.write(values, self.evaluate(distribution, face_axis))
        return values

    def _set(self, levels: Stepped, distribution: Distribution, face_axis: int | None) -> Array:
        values = self.evaluate(distribution, face_axis)
        for level in (levels.value, levels.old):
            self.block.backend.write(level, values)
        return values

    def forget_past(self) -> None:
        """Make the step before end as this one starts."""
        self.block.bind(copy(self.velocity, [component.old for component in self.components]))()

    def stop_in_solids(self) -> None:
        for axis, component in enumerate(self.velocity):
            self.set_velocity(axis, partial(_just, self.block.backend.read(component)))

    def place_of_largest(self, field: Field) -> tuple[float, ...]:
        """The x, y and z of the value farthest from 0; what is not finite counts as farthest."""
        sizes = np.nan_to_num(np.abs(self.block.backend.read(field)), nan=np.inf)
        cell = np.add(np.unravel_index(sizes.argmax(), sizes.shape)[::-1], self.block.extent.start)
        ours = [sizes.max(), *(axis.centres[n] for axis, n in zip(self.mesh.axes, cell, strict=True))]
        return tuple(max(self.block.comm.stack(np.array(ours)).tolist())[1:])

    def restart_fields(self) -> dict[str, Field]:
        """The fields from which the next step follows."""
        stepped = dict(zip("uvw", self.components, strict=True))
        stepped |= {f"scalar_{scalar.name}": scalar.levels for scalar in self.scalars}
        now = {name: levels.value for name, levels in stepped.items()} | {"pressure": self.pressure}
        return (
            now | {f"old_{name}": levels.old for name, levels in stepped.items()} | {"old_pressure": self.old_pressure}
        )
