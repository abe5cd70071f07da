"""Tell the columns where the air is active from those where one sweep of one iteration solves a step."""

from dataclasses import dataclass

from .grid import Grid, Vector
from .language import AXES, Cell, Column, Field, Scalar, Value, X, Y, Z, maximum, per_column, sqrt, total, where


def crossing_rate(grid: Grid, velocity: Vector, viscosity: Field, cell: Cell) -> Value:
    """The Courant number of a one-second step, with horizontal diffusion counted in."""
    carrying = total(
        maximum(abs(velocity[a][cell]), abs(velocity[a][cell.next(a)])) * grid.inverse_width(cell, a) for a in AXES
    )
    spreading = total((grid.link(cell, a) + grid.link(cell.next(a), a)) * grid.inverse_width(cell, a) for a in (X, Y))
    return carrying + viscosity[cell] * spreading


@per_column
def mark_active(
    column: Column,
    grid: Grid,
    velocity: Vector,
    viscosity: Field,
    temperature: Field,
    buoyancy_per_kelvin: Scalar,
    quiet_rate: Scalar,
    active: Field,
) -> None:
    """Above 0 where, at some height, the flow or a buoyancy oscillation is faster than the quiet rate."""
    fastest = column.scratch()
    for cell in column.upward():
        frequency = sqrt(buoyancy_per_kelvin * abs(grid.gradient(temperature, cell, Z)))
        rate = maximum(
            maximum(crossing_rate(grid, velocity, viscosity, cell), 2.0 * frequency), fastest[cell.previous(Z)]
        )
        fastest[cell] = rate
        active[cell] = rate - quiet_rate


@dataclass(frozen=True)
class Patched:
    """Reads as one field in the active columns, and as another in the rest."""

    active: Field
    inside: Field
    outside: Field

    def __getitem__(self, cell: Cell) -> Value:
        return where(self.active[cell] > 0.0, self.inside[cell], self.outside[cell])
