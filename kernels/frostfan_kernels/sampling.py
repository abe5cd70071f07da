"""Values at heights and points between the cells' own."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass

from .grid import Grid, Vector, at_centre
from .language import (
    AXES,
    Cell,
    Field,
    IndexLine,
    Line,
    Sampled,
    Scalar,
    Value,
    X,
    Y,
    Z,
    maximum,
    per_cell,
    sqrt,
    total,
)


@dataclass(frozen=True)
class Level:
    """A height above the centres of the layer that the kernel runs over."""

    velocity: Vector
    temperature: Field
    background: Sampled
    upper_share: Scalar
    starting_reading: Sampled  # of a thermometer in that background, at this height

    def of(self, quantity: Callable[[Cell], Value], cell: Cell) -> Value:
        return quantity(cell) + self.upper_share * (quantity(cell.next(Z)) - quantity(cell))

    def warming(self, cell: Cell) -> Value:
        return self.of(lambda at: self.temperature[at] - self.background[at], cell)

    def reading(self, cell: Cell) -> Value:
        return self.warming(cell) + self.starting_reading[cell]

    def speed(self, cell: Cell) -> Value:
        return sqrt(total(self.component(cell, axis) ** 2 for axis in AXES))

    def component(self, cell: Cell, axis: int) -> Value:
        return self.of(lambda at: at_centre(self.velocity, at, axis), cell)


@per_cell
def level_values(cell: Cell, level: Level, tracers: Sequence[Field], planes: Sequence[Field]) -> None:
    """Fills the planes with warming, u, v, w and each tracer."""
    values = [level.warming(cell), *(level.component(cell, axis) for axis in AXES)]
    values += [level.of(tracer.__getitem__, cell) for tracer in tracers]
    for plane, value in zip(planes, values, strict=True):
        plane[cell] = value


@per_cell
def level_sum(cell: Cell, level: Level, weight: Scalar, warming: Field) -> None:
    warming[cell] = warming[cell] + weight * level.warming(cell)


@per_cell
def level_flow(cell: Cell, grid: Grid, level: Level) -> None:
    for axis in (X, Y):
        cell.add_to("uv"[axis], level.component(cell, axis) * grid.face_area(cell, Z))


@dataclass(frozen=True)
class Points:
    """Points numbered along x: on each axis, the stored value below and the share of the next."""

    below: Sequence[IndexLine]
    upper_share: Sequence[Line]


@dataclass(frozen=True)
class OnlyAir:
    """Weights that leave solids out. A face counts if there is air on either side, so a wall's own 0 does."""

    fluid: Field
    face_axis: int | None

    def __getitem__(self, cell: Cell) -> Value:
        here = self.fluid[cell]
        weight = here if self.face_axis is None else maximum(here, self.fluid[cell.previous(self.face_axis)])
        return weight + 1e-20  # deep in a solid, its own values remain


@per_cell
def point_values(point: Cell, field: Field, air: OnlyAir | None, points: Points, result: Field) -> None:
    """Trilinear interpolation."""
    corner = Cell(*(line[point] for line in points.below))

    def blend(quantity: Callable[[Cell], Value], cell: Cell, axis: int) -> Value:
        if axis > Z:
            return quantity(cell)
        lower, upper = (blend(quantity, each, axis + 1) for each in (cell, cell.next(axis)))
        share = points.upper_share[axis][point]
        return (1.0 - share) * lower + share * upper if air else lower + share * (upper - lower)

    if air:
        result[point] = blend(lambda cell: air[cell] * field[cell], corner, 0) / blend(air.__getitem__, corner, 0)
    else:
        result[point] = blend(field.__getitem__, corner, 0)
