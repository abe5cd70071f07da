"""The first-order upwind matrix of the delta form, and line Jacobi sweeps on it.

The matrix only steers the iteration; the residual decides the answer. It is recomputed in each
sweep, which is cheaper than reading it from memory.
"""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass

from .activity import Marks
from .grid import Diffusivity, Grid, Readable, Vector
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


def own_weight(sinks: Sequence[Sink], tau: Scalar, point: Cell, component: int | None) -> Number:
    """The diagonal without transport. A residual over this is the explicit change, in which only sinks are implicit."""
    return 1.0 + tau * total_rate(sinks, point, component) if sinks else 1.0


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

    def own_weight(self, point: Cell) -> Number:
        return own_weight(self.sinks, self.tau, point, self.component)

    def inverse_pivot(self, point: Cell, eliminated: Number = 0.0) -> Value:
        """1 / (diagonal − eliminated); 0 for a velocity through a wall."""
        transport = (weight for axis in AXES for weight in self.neighbours(point, axis))
        diagonal = total([self.own_weight(point), *transport])
        is_free = 1.0 if self.component is None else self.grid.open(point, self.component)
        return is_free / (self.diagonal_boost * diagonal - eliminated)

    def side_neighbours(self, point: Cell) -> Iterator[tuple[Value, Cell]]:
        for axis in (X, Y):
            for side, weight in zip((-1, 1), self.neighbours(point, axis), strict=True):
                yield weight, point.shift(axis, side)


@per_column
def relax(
    column: Column,
    matrices: Sequence[UpwindMatrix],
    marks: Marks,
    settled: Sequence[Readable],
    residuals: Sequence[Field],
    guesses: Sequence[Field] | None,
    changes: Sequence[Field],
) -> None:
    """One sweep on each matrix · change = residual: exact along z, with the sides from the guess.

    It is limited to marked points. Every other has, and keeps, its value in `settled`.
    The first sweep has no guess, and finds the residuals from the explicit changes that it replaces.
    The systems are solved one after another on each row, while the row is still in the cache.
    """
    upper = column.scratch()
    partial = column.scratch()
    last_upper = column.carry()
    last_value = column.carry()
    for n, matrix in enumerate(matrices):
        for point in column.upward():
            from_below, from_above = matrix.neighbours(point, Z)
            inverse_pivot = matrix.inverse_pivot(point, from_below * last_upper.last)
            if guesses:
                supply = residuals[n][point] + total(
                    weight * marks.choose(at, matrix.component, guesses[n][at], settled[n][at])
                    for weight, at in matrix.side_neighbours(point)
                )
            else:
                supply = residuals[n][point] = changes[n][point] * matrix.own_weight(point)
            value = (supply + from_below * last_value.last) * inverse_pivot
            upper[point] = from_above * inverse_pivot
            partial[point] = value
            last_upper.keep(from_above * inverse_pivot)
            last_value.keep(value)
        for point in column.downward():
            value = partial[point] + upper[point] * last_value.last
            last_value.keep(value)
            is_cell = matrix.component is None  # the guard then holds the marked points and no others
            changes[n][point] = value if is_cell else marks.choose(point, matrix.component, value, settled[n][point])
