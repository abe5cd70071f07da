"""Forces, and sources that are linear in the field they act on."""

from collections.abc import Sequence
from dataclasses import dataclass

from .grid import Diffusivity, Vector, at_centre, on_face
from .language import Cell, Field, Line, Number, Sampled, Scalar, Value, X, Y, Z


@dataclass(frozen=True)
class Buoyancy:
    """g (θ − θ_background) / T_reference. The background is balanced by a pressure we never store."""

    temperature: Field
    background: Sampled
    per_kelvin: Scalar

    def upward(self, face: Cell) -> Value:
        above, below = (self.temperature[cell] - self.background[cell] for cell in (face, face.previous(Z)))
        return (0.5 * self.per_kelvin) * (above + below)

    def acceleration(self, face: Cell, axis: int) -> Number:
        return self.upward(face) if axis == Z else 0.0


@dataclass(frozen=True)
class Coriolis:
    """With the pressure gradient that balances it in the given wind."""

    velocity: Vector
    balanced: Sequence[Line]
    parameter: Scalar

    def acceleration(self, face: Cell, axis: int) -> Number:
        if axis == Z:
            return 0.0
        other = Y if axis == X else X
        turning = self.parameter * (on_face(self.velocity, face, axis, other) - self.balanced[other][face])
        return turning if axis == X else -turning


@dataclass(frozen=True)
class EvenPush:
    along: Sequence[Scalar]  # x and y

    def acceleration(self, face: Cell, axis: int) -> Number:
        return 0.0 if axis == Z else self.along[axis]


@dataclass(frozen=True)
class ProfilePush:
    along: Sequence[Line]  # x and y, each by height

    def acceleration(self, face: Cell, axis: int) -> Number:
        return 0.0 if axis == Z else self.along[axis][face]


@dataclass(frozen=True)
class Shifted:
    """Values that keep their pattern, and rise and fall together."""

    pattern: Sampled
    shift: Scalar

    def __getitem__(self, cell: Cell) -> Value:
        return self.pattern[cell] + self.shift


@dataclass(frozen=True)
class GroundExchange:
    """A bulk law, flux = exchange speed · (target − value), in the lowest cells."""

    speed: Sampled
    inverse_depth: Line  # 0 above the first layer
    target: Shifted | None = None  # else 0
    sliding: Sequence[Number] = (0.0, 0.0, 0.0)  # the ground's own velocity

    def rate(self, point: Cell, component: int | None) -> Number:
        if component == Z:
            return 0.0
        speed = self.speed[point]
        if component is not None:
            speed = 0.5 * (speed + self.speed[point.previous(component)])
        return self.inverse_depth[point] * speed

    def gain(self, point: Cell, value: Value, component: int | None) -> Number:
        return self.rate(point, component) * (
            (self.target[point] if self.target else self.sliding[component or 0]) - value
        )


@dataclass(frozen=True)
class WallConduction:
    """Diffusion between a wall at a fixed value and the cells beside it."""

    diffusivity: Diffusivity
    inverse_area: Line  # 2 / width² beside the wall, else 0
    values: Sampled | Shifted
    slopes: Vector | None = None  # of the ground, which is nearer than the height above it says

    def rate(self, point: Cell, component: int | None) -> Number:
        rate = self.diffusivity.factor * self.inverse_area[point] * self.diffusivity.viscosity[point]
        if self.slopes:
            return rate * (1.0 + at_centre(self.slopes, point, X) ** 2 + at_centre(self.slopes, point, Y) ** 2)
        return rate

    def gain(self, point: Cell, value: Value, component: int | None) -> Number:
        return self.rate(point, component) * (self.values[point] - value)


@dataclass(frozen=True)
class VerticalDamping:
    """Of the flow through the layers, as the upward velocity need not vanish over terrain."""

    strength: Line  # 1/s
    through_layers: Field

    def rate(self, point: Cell, component: int | None) -> Number:
        return self.strength[point] if component == Z else 0.0

    def gain(self, point: Cell, value: Value, component: int | None) -> Number:
        return -self.strength[point] * self.through_layers[point] if component == Z else 0.0


@dataclass(frozen=True)
class Supply:
    """A source given as a product of factors: one list for a scalar, or one for each velocity component."""

    factors: Sequence[Sequence[Sampled]]

    def rate(self, point: Cell, component: int | None) -> Number:
        return 0.0

    def gain(self, point: Cell, value: Value, component: int | None) -> Number:
        product: Number = 1.0
        for factor in self.factors[component or 0]:
            product = product * factor[point]
        return product
