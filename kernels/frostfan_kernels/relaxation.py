"""The first-order upwind matrix of the delta form, and line Jacobi sweeps on it.

The matrix only steers the iteration; the residual decides the answer. So the three velocity
components share one cell-centred matrix, and it is recomputed in each sweep, never stored.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from .grid import Diffusivity, Grid, Vector
from .language import AXES, Cell, Column, Field, Line, Number, Scalar, Value, X, Y, Z, maximum, per_column, total
from .terms import Sink, total_rate


@dataclass(frozen=True)
class UpwindMatrix:
    """I + τ · (upwind convection + diffusion + sinks). Unknowns beyond a wall are 0."""

    grid: Grid
    velocity: Vector
    diffusivity: Diffusivity
    links: Sequence[Line]  # 1 / gap, and at walls what the boundary condition makes of it
    sinks: Sequence[Sink]
    tau: Scalar
    diagonal_boost: Number = 1.0  # 1 / the under-relaxation factor

    def neighbours(self, cell: Cell, axis: int) -> tuple[Value, Value]:
        """The weights of the low and the high neighbour; never negative."""
        scale = self.tau * self.grid.inverse_width(cell, axis)
        high = cell.next(axis)
        return (
            scale * (maximum(self.velocity[axis][cell], 0.0) + self.conductance(cell, axis)),
            scale * (maximum(-self.velocity[axis][high], 0.0) + self.conductance(high, axis)),
        )

    def conductance(self, face: Cell, axis: int) -> Value:
        return self.diffusivity.on_face(face, axis) * self.links[axis][face]

    def diagonal(self, cell: Cell) -> Value:
        own = 1.0 + self.tau * total_rate(self.sinks, cell) if self.sinks else 1.0
        return self.diagonal_boost * total([own, *(w for axis in AXES for w in self.neighbours(cell, axis))])

    def from_sides(self, field: Field, cell: Cell) -> Value:
        return total(
            weight * field[cell.shift(axis, side)]
            for axis in (X, Y)
            for side, weight in zip((-1, 1), self.neighbours(cell, axis), strict=True)
        )


@per_column
def relax(
    column: Column,
    matrix: UpwindMatrix,
    residuals: Sequence[Field],
    guesses: Sequence[Field] | None,
    changes: Sequence[Field],
    on_faces: bool,
) -> None:
    """One sweep on matrix · change = residual: exact along z, with the sides taken from the guess."""
    upper = column.scratch()
    partial = [column.scratch() for _ in residuals]
    for cell in column.upward():
        below = cell.previous(Z)
        from_below, from_above = matrix.neighbours(cell, Z)
        inverse_pivot = 1.0 / (matrix.diagonal(cell) - from_below * upper[below])
        sums = [
            residual[cell] + from_below * partial[n][below] + (matrix.from_sides(guesses[n], cell) if guesses else 0.0)
            for n, residual in enumerate(residuals)
        ]
        upper[cell] = from_above * inverse_pivot
        for scratch, value in zip(partial, sums, strict=True):
            scratch[cell] = value * inverse_pivot
    for cell in column.downward():
        values = [scratch[cell] + upper[cell] * scratch[cell.next(Z)] for scratch in partial]
        for n, value in enumerate(values):
            partial[n][cell] = value
            changes[n][cell] = value * matrix.grid.open(cell, n) if on_faces else value
