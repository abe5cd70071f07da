"""The first-order upwind matrix of the delta form, and line Jacobi sweeps on it.

The matrix only steers the iteration; the residual decides the answer. It is recomputed in each
sweep, which is cheaper than reading it from memory.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .activity import Marks
from .grid import Diffusivity, Grid, Vector
from .language import (
    AXES,
    Cell,
    Column,
    Field,
    Line,
    Number,
    Scalar,
    Value,
    X,
    Y,
    Z,
    maximum,
    minimum,
    per_column,
    total,
)
from .terms import Sink, total_rate


@dataclass(frozen=True)
class UpwindMatrix:
    """I + τ · (upwind convection + diffusion + sinks), for a scalar or one velocity component.

    Unknowns on and beyond a wall are 0.
    """

    grid: Grid
    velocity: Vector
    diffusivity: Diffusivity
    links: Sequence[Line]  # 1 / distance to the point before; at a wall, what its condition makes of that
    sinks: Sequence[Sink]
    tau: Scalar
    component: int | None = None
    diagonal_boost: Number = 1.0  # 1 / the under-relaxation factor

    def conductance(self, point: Cell, axis: int) -> Value:
        unblocked = self.grid.unblocked(point, axis) if self.component is None else 1.0
        return self.diffusivity.on_side(point, axis, self.component) * self.links[axis][point] * unblocked

    def neighbours(self, point: Cell, axis: int) -> tuple[Value, Value]:
        """The weights of the low and the high neighbour; never negative."""
        scale = self.tau * self.grid.inverse_length(point, axis, self.component)
        high = point.next(axis)
        entering, leaving = (self.grid.carrying_speed(self.velocity, p, axis, self.component) for p in (point, high))
        return (
            scale * (maximum(entering, 0.0) + self.conductance(point, axis)),
            scale * (self.conductance(high, axis) - minimum(leaving, 0.0)),
        )

    def inverse_pivot(self, point: Cell, eliminated: Number = 0.0) -> Value:
        """1 / (diagonal − eliminated); 0 for a velocity through a wall."""
        own = 1.0 + self.tau * total_rate(self.sinks, point, self.component) if self.sinks else 1.0
        diagonal = total([own, *(weight for axis in AXES for weight in self.neighbours(point, axis))])
        is_free = 1.0 if self.component is None else self.grid.open(point, self.component)
        return is_free / (self.diagonal_boost * diagonal - eliminated)

    def side_neighbours(self, point: Cell) -> Iterator[tuple[Value, Cell]]:
        for axis in (X, Y):
            for side, weight in zip((-1, 1), self.neighbours(point, axis), strict=True):
                yield weight, point.shift(axis, side)


@dataclass(frozen=True)
class Partly:
    """Limits sweeps to marked points. Every other point has, and keeps, its value in `settled`."""

    marks: Marks
    settled: Sequence[Field]


@per_column
def relax(
    column: Column,
    matrices: Sequence[UpwindMatrix],
    residuals: Sequence[Field],
    guesses: Sequence[Field] | None,
    changes: Sequence[Field],
    partly: Partly | None = None,
) -> None:
    """One sweep on each matrix · change = residual: exact along z, with the sides from the guess.

    The systems are solved one after another on each row, while the row is still in the cache.
    """

    def or_settled(n: int, point: Cell, value: Value) -> Value:
        return partly.marks.choose(point, matrices[n].component, value, partly.settled[n][point]) if partly else value

    upper = column.scratch()
    partial = column.scratch()
    last_upper = column.carry()
    last_value = column.carry()
    for n, matrix in enumerate(matrices):
        for point in column.upward():
            from_below, from_above = matrix.neighbours(point, Z)
            inverse_pivot = matrix.inverse_pivot(point, from_below * last_upper.last)
            sides = matrix.side_neighbours(point)
            from_sides = total(w * or_settled(n, at, guesses[n][at]) for w, at in sides) if guesses else 0.0
            value = (residuals[n][point] + from_sides + from_below * last_value.last) * inverse_pivot
            upper[point] = from_above * inverse_pivot
            partial[point] = value
            last_upper.keep(from_above * inverse_pivot)
            last_value.keep(value)
        for point in column.downward():
            value = partial[point] + upper[point] * last_value.last
            last_value.keep(value)
            changes[n][point] = or_settled(n, point, value)
