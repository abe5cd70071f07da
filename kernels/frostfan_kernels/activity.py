"""Tell the columns where the air is active from the quiet ones, where one explicit pass is enough."""

from collections.abc import Sequence
from dataclasses import dataclass

from .grid import Diffusivity, Grid, Vector
from .language import (
    AXES,
    Cell,
    Column,
    Field,
    Number,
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


def _carrying_rate(grid: Grid, velocity: Vector, cell: Cell) -> Value:
    return total(
        maximum(abs(velocity[a][cell]), abs(velocity[a][cell.next(a)])) * grid.inverse_width(cell, a) for a in AXES
    )


def _spreading(grid: Grid, cell: Cell, axes: Sequence[int]) -> Value:
    """Solids are left out: this runs on the outermost ghosts too, and their neighbours are not stored."""
    return total(
        (grid.axes[a].link[cell] + grid.axes[a].link[cell.next(a)]) * grid.inverse_width(cell, a) for a in axes
    )


def crossing_rate(grid: Grid, velocity: Vector, viscosity: Field, cell: Cell) -> Value:
    """The Courant number of a one-second step, with horizontal diffusion counted in."""
    return _carrying_rate(grid, velocity, cell) + viscosity[cell] * _spreading(grid, cell, (X, Y))


@per_column
def mark_active(
    column: Column,
    grid: Grid,
    velocity: Vector,
    viscosity: Field,
    diffusivity: Diffusivity,
    temperature: Field,
    buoyancy_per_kelvin: Scalar,
    tau: Scalar,
    courants: Sequence[Scalar],
    marks: Sequence[Field],
) -> None:
    """Each column's largest Courant number, of the flow, diffusion or a buoyancy oscillation, less the mark's own."""
    fastest = column.carry()
    for cell in column.upward():
        frequency = sqrt(buoyancy_per_kelvin * abs(grid.gradient(temperature, cell, Z)))
        mixing = maximum(viscosity[cell], diffusivity.factor * diffusivity.viscosity[cell])
        transport = _carrying_rate(grid, velocity, cell) + mixing * _spreading(grid, cell, AXES)
        rate = maximum(maximum(transport, 2.0 * frequency), fastest.last)
        fastest.keep(rate)
        for mark, threshold in zip(marks, courants, strict=True):
            mark[cell] = tau * rate - threshold


@dataclass(frozen=True)
class Marks:
    """Chosen columns. A face is chosen with either of its cells, so that no direction is favoured."""

    cells: Field  # a plane, above 0 where chosen
    any_face: Field  # likewise, for the columns that hold a chosen face: the guard of velocity kernels

    def choose(self, point: Cell, component: int | None, chosen: Number, otherwise: Number) -> Value:
        mark = self.cells[point]
        if component in (X, Y):
            mark = maximum(mark, self.cells[point.previous(component)])
        return where(mark > 0.0, chosen, otherwise)


@dataclass(frozen=True)
class Within:
    """A field that is known in the chosen columns, and counts as 0 in the others."""

    marks: Marks
    field: Field
    component: int | None = None

    def __getitem__(self, cell: Cell) -> Value:
        return self.marks.choose(cell, self.component, self.field[cell], 0.0)


@dataclass(frozen=True)
class Columns:
    """How this step treats each."""

    active: Marks
    """Those that it iterates on."""
    fast: Marks
    """Those of them that take sweeps."""
    touched: Field
    """A plane: the active ones, and those beside them."""
    untouched: Field


@per_cell
def mark_neighbours(cell: Cell, columns: Columns) -> None:
    for each in (columns.active, columns.fast):
        each.any_face[cell] = maximum(
            each.cells[cell], maximum(each.cells[cell.previous(X)], each.cells[cell.previous(Y)])
        )
    active = columns.active.cells
    touched = maximum(columns.active.any_face[cell], maximum(active[cell.next(X)], active[cell.next(Y)]))
    columns.touched[cell] = touched
    columns.untouched[cell] = where(touched > 0.0, 0.0, 1.0)
