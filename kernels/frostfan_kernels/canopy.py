"""Leaves: their drag, and the heat that they take from the air to radiate it to the sky."""

from dataclasses import dataclass

from .grid import Vector, on_face, speed_at_centre
from .ground import emitted
from .language import AXES, Cell, Field, Number, Scalar, Value, per_cell, sqrt, total
from .plants import EMISSIVITY, leaf_conductance

_CALMEST = 0.1  # m/s; free convection keeps up about this much round a leaf


@dataclass(frozen=True)
class CanopyDrag:
    """−Cd a |U| u, with `density` the product Cd a, in 1/m."""

    density: Field
    velocity: Vector
    last_rate: Field  # Cd a |U| at the guess of the step's end; it only steers the iteration

    def rate(self, point: Cell, component: int | None) -> Number:
        """Twice the mean of the two cells', as the drag goes with the square."""
        assert component is not None
        return self.last_rate[point] + self.last_rate[point.previous(component)]

    def gain(self, point: Cell, value: Value, component: int | None) -> Number:
        assert component is not None
        speed = sqrt(total(on_face(self.velocity, point, component, axis) ** 2 for axis in AXES))
        return -0.5 * (self.density[point] + self.density[point.previous(component)]) * speed * value


@dataclass(frozen=True)
class LeafCooling:
    temperature: Field
    exposure: Field  # the share of the sky's radiation that a metre of this cell's height intercepts
    leaf_area: Field
    sky: Scalar
    leaf_size: Scalar
    inverse_air_capacity: Scalar
    result: Field  # K/s


@per_cell
def canopy_rates(cell: Cell, drag: CanopyDrag, cooling: LeafCooling | None) -> None:
    """Leaves hold no heat. They cool until the air and their own lesser glow make up their loss to the sky."""
    speed = speed_at_centre(drag.velocity, cell)
    if cooling:
        radiation, rise = emitted(cooling.temperature[cell])
        exposure = EMISSIVITY * cooling.exposure[cell]
        from_air = 2.0 * cooling.leaf_area[cell] * leaf_conductance(speed + _CALMEST, cooling.leaf_size)
        share = from_air / (from_air + exposure * rise + 1e-9)
        cooling.result[cell] = share * exposure * (cooling.sky - radiation) * cooling.inverse_air_capacity
    drag.last_rate[cell] = drag.density[cell] * speed
