"""Buoyancy, and the exchange of momentum and heat with walls."""

from dataclasses import dataclass

from .grid import Diffusivity, Vector, at_centre
from .language import Cell, Field, Line, Number, Scalar, Value, X, Y, Z, per_cell, sqrt


@dataclass(frozen=True)
class Buoyancy:
    """g (θ − θ_background) / T_reference. The background is balanced by a pressure we never store."""

    temperature: Field
    background: Line
    per_kelvin: Scalar

    def acceleration(self, face: Cell, axis: int) -> Number:
        if axis != Z:
            return 0.0
        above, below = (self.temperature[cell] - self.background[cell] for cell in (face, face.previous(Z)))
        return (0.5 * self.per_kelvin) * (above + below)


@per_cell
def ground_speed(cell: Cell, velocity: Vector, speed: Field) -> None:
    speed[cell] = sqrt(at_centre(velocity, cell, X) ** 2 + at_centre(velocity, cell, Y) ** 2)


@dataclass(frozen=True)
class GroundExchange:
    """A bulk law, flux = coefficient · speed · (target − value), in the lowest cells."""

    speed: Field  # a plane
    coefficient_per_depth: Line  # 0 above the first layer
    value: Number = 0.0

    def rate(self, point: Cell, component: int | None) -> Number:
        if component == Z:
            return 0.0
        speed = self.speed[point]
        if component is not None:
            speed = 0.5 * (speed + self.speed[point.previous(component)])
        return self.coefficient_per_depth[point] * speed

    def gain(self, point: Cell, value: Value, component: int | None) -> Number:
        return self.rate(point, component) * (self.value - value)


@dataclass(frozen=True)
class WallConduction:
    """Diffusion between a wall at a fixed value and the cells beside it."""

    diffusivity: Diffusivity
    inverse_area: Line  # 2 / width² beside the wall, else 0
    values: Line

    def rate(self, point: Cell, component: int | None) -> Number:
        return self.diffusivity.factor * self.inverse_area[point] * self.diffusivity.viscosity[point]

    def gain(self, point: Cell, value: Value, component: int | None) -> Number:
        return self.rate(point, component) * (self.values[point] - value)


@dataclass(frozen=True)
class Supply:
    """A source given as a field: one for a scalar, or one for each velocity component."""

    fields: Vector

    def rate(self, point: Cell, component: int | None) -> Number:
        return 0.0

    def gain(self, point: Cell, value: Value, component: int | None) -> Number:
        return self.fields[component or 0][point]
