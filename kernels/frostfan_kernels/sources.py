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
    target: Number = 0.0

    def rate(self, cell: Cell) -> Value:
        return self.coefficient_per_depth[cell] * self.speed[cell]

    def gain(self, cell: Cell, value: Value, axis: int | None) -> Number:
        if axis is None:
            return self.rate(cell) * (self.target - value)
        return 0.0 if axis == Z else -0.5 * (self.rate(cell) + self.rate(cell.previous(axis))) * value


@dataclass(frozen=True)
class WallConduction:
    """Diffusion between a wall at a fixed value and the cells beside it."""

    diffusivity: Diffusivity
    inverse_area: Line  # 2 / width² beside the wall, else 0
    target: Line

    def rate(self, cell: Cell) -> Value:
        return self.diffusivity.factor * self.inverse_area[cell] * self.diffusivity.viscosity[cell]

    def gain(self, cell: Cell, value: Value, axis: int | None) -> Number:
        return self.rate(cell) * (self.target[cell] - value)
