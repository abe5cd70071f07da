"""The first-order upwind matrix of the delta form, and line Jacobi sweeps on it.

The matrix only steers the iteration; the residual decides the answer. It is recomputed in each
sweep, which is cheaper than reading it from memory.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from .activity import Patched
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
        return self.diffusivity.on_side(point, axis, self.component) * self.links[axis][point]

    def neighbours(self, point: Cell, axis: int) -> tuple[Value, Value]:
        """The weights of the low and the high neighbour; never negative."""
        scale, high = self.tau * self.grid.inverse_length(point, axis, self.component), point.next(axis)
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

    def from_sides(self, field: Field | Patched, point: Cell) -> Value:
        return total(
            weight * field[point.shift(axis, side)]
            for axis in (X, Y)
            for side, weight in zip((-1, 1), self.neighbours(point, axis), strict=True)
        )


@per_column
def relax(
    column: Column,
    matrices: Sequence[UpwindMatrix],
    residuals: Sequence[Field],
    guesses: Sequence[Field | Patched] | None,
    changes: Sequence[Field],
) -> None:
    """One sweep on each matrix · change = residual: exact along z, with the sides from the guess.

    The systems are solved one after another on each row, while the row is still in the cache.
    """
    upper, partial = column.scratch(), column.scratch()
    for n, matrix in enumerate(matrices):
        for point in column.upward():
            below = point.previous(Z)
            from_below, from_above = matrix.neighbours(point, Z)
            inverse_pivot = matrix.inverse_pivot(point, from_below * upper[below])
            from_sides = matrix.from_sides(guesses[n], point) if guesses else 0.0
            known = residuals[n][point] + from_below * partial[below] + from_sides
            upper[point] = from_above * inverse_pivot
            partial[point] = known * inverse_pivot
        for point in column.downward():
            value = partial[point] + upper[point] * partial[point.next(Z)]
            partial[point] = value
            changes[n][point] = value
