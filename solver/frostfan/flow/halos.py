"""The boundary rules: how each field continues past the domain's sides, and refreshes of its ghost cells."""

from collections.abc import Callable

from frostfan_kernels.halo import End
from frostfan_kernels.language import AXES, Field, Sampled, Scalar, Z
from frostfan_kernels.terrain import upward_part

from ..case.boundaries import Boundaries, Wall
from ..parallel.block import Refresh, Unoverlapped
from ..parallel.halo import FOR_A_GRADIENT, MIRRORED, Bounded, Halo, Walls
from .ambient import Ambient
from .fields import Pressure, Velocity
from .subdomain import Subdomain


class Halos:
    def __init__(
        self, subdomain: Subdomain, boundaries: Boundaries, ambient: Ambient, velocity: Velocity, pressure: Pressure
    ) -> None:
        self._subdomain = subdomain
        self._boundaries = boundaries
        self._ambient = ambient
        self._velocity = velocity
        self._pressure = Bounded(pressure.value, reach=FOR_A_GRADIENT)
        self._walls: dict[Field, Walls] = {}
        self.bounded_velocity = [
            Bounded(velocity.faces[component], tuple(self._velocity_ends(component, axis) for axis in AXES))
            for component in AXES
        ]

    def _velocity_ends(self, component: int, axis: int) -> tuple[End, End]:
        def end(wall: Wall, is_high: bool) -> End:
            if component == axis:
                return End("through" if wall.type == "open" else "normal")
            if wall.type == "open" and self._ambient.changes:
                return End("given", self._ambient.wind[component], self._ambient.is_entered[axis][is_high])
            if wall.type == "open" and self._ambient.blows_in(axis, is_high):
                return End("given", self._ambient.wind[component])
            return End("odd", Scalar(wall.velocity[component])) if wall.type == "no-slip" else End("even")

        low, high = self._boundaries.ends(axis)
        return end(low, is_high=False), end(high, is_high=True)

    def set_inflow(self, scalar: Field, value: Sampled) -> None:
        """Through every open side."""
        self._set_ends(scalar, lambda wall: value)

    def set_heat_inflow(self, temperature: Field) -> None:
        """Through an adiabatic side it comes in as it is just inside."""
        by_heat = {"fixed": self._ambient.temperature, "upstream": self._ambient.inflow_temperature}
        self._set_ends(temperature, lambda wall: by_heat.get(wall.heat))

    def _set_ends(self, scalar: Field, incoming: Callable[[Wall], Sampled | None]) -> None:
        def end(wall: Wall) -> End:
            value = incoming(wall) if wall.type == "open" else None
            return End("even") if value is None else End("given", value)

        self._walls[scalar] = tuple((end(low), end(high)) for low, high in map(self._boundaries.ends, AXES))

    def of(self, *scalars: Field, velocity: bool = False, pressure: bool = False) -> Refresh:
        """A full refresh of these cell-centred fields; and on request of the velocity, and of the pressure."""
        block = self._subdomain.block
        fields = [Bounded(scalar, self._walls.get(scalar, MIRRORED)) for scalar in scalars]
        if pressure:
            fields.append(self._pressure)
        if velocity:
            fields += self.bounded_velocity
        halo = Halo(block, fields, block.halo_depth, corners=True)
        return self._with_upward_velocity(halo) if velocity and self._subdomain.grid.slopes else halo

    def _with_upward_velocity(self, halo: Halo) -> Refresh:
        block = self._subdomain.block
        upward = self._velocity.cartesian[Z]
        faces = block.box.grown(Z, block.halo_depth - 1, block.halo_depth)
        find = block.bind(upward_part(self._subdomain.grid, self._velocity.faces, upward), faces)
        sides = Halo(block, [Bounded(upward, (*MIRRORED[:Z], (None, None)))], block.halo_depth, corners=True)
        return Unoverlapped(block.backend, [*halo.start, *halo.finish, find, *sides.start, *sides.finish])
