"""Multigrid kernels for div(mobility · grad φ) = source, coarsened in x and y only."""

from collections.abc import Sequence
from dataclasses import dataclass

from .grid import Grid, Readable, Vector, difference
from .language import (
    AXES,
    Cell,
    Column,
    Field,
    IndexLine,
    Line,
    Scalar,
    Value,
    X,
    Y,
    Z,
    per_cell,
    per_column,
    total,
    where,
)


@dataclass(frozen=True)
class Laplacian:
    """A wall has no link. An open side keeps its link, to a halo that holds 0."""

    grid: Grid
    mobility: Vector | None = None

    def link(self, face: Cell, axis: int) -> Value:
        return self.grid.link(face, axis) * (self.mobility[axis][face] if self.mobility else 1.0)

    def neighbours(self, cell: Cell, axis: int) -> tuple[Value, Value]:
        scale = self.grid.inverse_width(cell, axis)
        return self.link(cell, axis) * scale, self.link(cell.next(axis), axis) * scale

    def of(self, field: Field, cell: Cell) -> Value:
        def flux(face: Cell, axis: int) -> Value:
            return self.link(face, axis) * difference(field, face, axis)

        return total(self.grid.net_outflow(cell, a, flux(cell, a), flux(cell.next(a), a)) for a in AXES)


@dataclass(frozen=True)
class Transfer:
    """Along one axis, the two cells of another level that make up each cell of this one."""

    first: IndexLine
    second_share: Line

    def blend(self, cell: Cell, first: Value, second: Value) -> Value:
        """Exactly the one cell's value at a share of 0 or 1."""
        return (1.0 - self.second_share[cell]) * first + self.second_share[cell] * second


@per_column
def smooth(
    column: Column, laplacian: Laplacian, source: Field, guess: Readable | None, weight: Scalar, result: Field
) -> None:
    """One weighted Jacobi sweep that solves each column exactly; no guess means 0.

    The elimination carries each pivot's surplus over its upper link, a sum of positive terms.
    The usual difference would cancel in single precision where cells are far wider than tall.
    """
    upper = column.scratch()
    partial = column.scratch()
    surplus_share = column.carry()
    last_value = column.carry()
    for cell in column.upward():
        sides = [
            (link, cell.shift(axis, side))
            for axis in (X, Y)
            for side, link in zip((-1, 1), laplacian.neighbours(cell, axis), strict=True)
        ]
        from_below, from_above = laplacian.neighbours(cell, Z)
        surplus = total(link for link, _ in sides) + from_below * surplus_share.last
        pivot = surplus + from_above
        inverse_pivot = where(pivot > 0.0, 1.0 / pivot, 0.0)  # a lone closed column is pinned at its top
        from_sides = total(link * guess[neighbour] for link, neighbour in sides) if guess else 0.0
        value = (from_below * last_value.last - source[cell] + from_sides) * inverse_pivot
        upper[cell] = from_above * inverse_pivot
        partial[cell] = value
        surplus_share.keep(surplus * inverse_pivot)
        last_value.keep(value)
    for cell in column.downward():
        value = partial[cell] + upper[cell] * last_value.last
        last_value.keep(value)
        result[cell] = guess[cell] + weight * (value - guess[cell]) if guess else weight * value


@per_cell
def poisson_residual(cell: Cell, laplacian: Laplacian, source: Field, guess: Field, result: Field) -> None:
    result[cell] = source[cell] - laplacian.of(guess, cell)


def _bilinear(field: Field, cell: Cell, transfers: Sequence[Transfer]) -> Value:
    along_x, along_y = transfers
    corner = cell.moved_to(X, along_x.first[cell]).moved_to(Y, along_y.first[cell])
    rows = (along_x.blend(cell, field[row], field[row.next(X)]) for row in (corner, corner.next(Y)))
    return along_y.blend(cell, *rows)


@per_cell
def restrict(cell: Cell, children: Sequence[Transfer], fine: Field, coarse: Field) -> None:
    coarse[cell] = _bilinear(fine, cell, children)


@per_cell
def restrict_faces(face: Cell, children: Sequence[Transfer], fine: Vector, coarse: Vector) -> None:
    """Each coarse face takes the mean of the fine faces that lie in it."""
    corner = face.moved_to(X, children[X].first[face]).moved_to(Y, children[Y].first[face])
    coarse[X][face] = children[Y].blend(face, fine[X][corner], fine[X][corner.next(Y)])
    coarse[Y][face] = children[X].blend(face, fine[Y][corner], fine[Y][corner.next(X)])
    coarse[Z][face] = _bilinear(fine[Z], face, children)


@per_cell
def prolong(cell: Cell, parents: Sequence[Transfer], coarse: Field, fine: Field) -> None:
    fine[cell] = fine[cell] + _bilinear(coarse, cell, parents)
