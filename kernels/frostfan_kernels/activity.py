"""Tell the columns where the air is active from those where one sweep of one iteration solves a step."""

from collections.abc import Sequence
from dataclasses import dataclass

from .grid import Grid, Vector
from .language import (
    AXES,
    Cell,
    Column,
    Field,
    Scalar,
    Value,
    X,
    Y,
    Z,
    maximum,
    per_cell,
    per_column,
    sqrt,
    total,
    where,
)


def crossing_rate(grid: Grid, velocity: Vector, viscosity: Field, cell: Cell) -> Value:
    """The Courant number of a one-second step, with horizontal diffusion counted in."""
    carrying = total(
        maximum(abs(velocity[a][cell]), abs(velocity[a][cell.next(a)])) * grid.inverse_width(cell, a) for a in AXES
    )
    # Solids are left out: this runs on the outermost ghosts too, and their neighbours are not stored.
    spreading = total(
        (grid.axes[a].link[cell] + grid.axes[a].link[cell.next(a)]) * grid.inverse_width(cell, a) for a in (X, Y)
    )
    return carrying + viscosity[cell] * spreading


@per_column
def mark_active(
    column: Column,
    grid: Grid,
    velocity: Vector,
    viscosity: Field,
    temperature: Field,
    buoyancy_per_kelvin: Scalar,
    rates: Sequence[Scalar],
    marks: Sequence[Field],
) -> None:
    """Above 0 where, at some height, the flow or a buoyancy oscillation is faster than the mark's rate."""
    fastest = column.carry()
    for cell in column.upward():
        frequency = sqrt(buoyancy_per_kelvin * abs(grid.gradient(temperature, cell, Z)))
        rate = maximum(maximum(crossing_rate(grid, velocity, viscosity, cell), 2.0 * frequency), fastest.last)
        fastest.keep(rate)
        for mark, threshold in zip(marks, rates, strict=True):
            mark[cell] = rate - threshold


@dataclass(frozen=True)
class Marks:
    """Chosen columns. A face is chosen with either of its cells, so that no direction is favoured."""

    cells: Field  # a plane, above 0 where chosen
    any_face: Field  # likewise, for the columns that hold a chosen face: the guard of velocity kernels

    def choose(self, point: Cell, component: int | None, chosen: Value, otherwise: Value) -> Value:
        mark = self.cells[point]
        if component in (X, Y):
            mark = maximum(mark, self.cells[point.previous(component)])
        return where(mark > 0.0, chosen, otherwise)


@per_cell
def mark_faces(cell: Cell, marks: Sequence[Marks]) -> None:
    for each in marks:
        each.any_face[cell] = maximum(
            each.cells[cell], maximum(each.cells[cell.previous(X)], each.cells[cell.previous(Y)])
        )
