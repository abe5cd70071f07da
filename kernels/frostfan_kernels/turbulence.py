"""Smagorinsky's eddy viscosity, and the measures of a cell that all closures take."""

from dataclasses import dataclass

from .grid import Grid, Vector
from .language import AXES, Cell, Field, Line, Scalar, Value, X, Y, Z, exp, log, maximum, per_cell, sqrt, total, where


def strain_squared(grid: Grid, velocity: Vector, cell: Cell) -> Value:
    """2 Sij Sij, with each shear squared on its four edges and then averaged."""
    shear = total(
        grid.shearing(velocity, cell.shift(a, m).shift(b, n), a, b) ** 2
        for a, b in ((X, Y), (X, Z), (Y, Z))
        for m in (0, 1)
        for n in (0, 1)
    )
    return 2.0 * total(grid.stretching(velocity, cell, axis) ** 2 for axis in AXES) + 0.25 * shear


@dataclass(frozen=True)
class MixingLength:
    """Cs Δ, with Δ the cube root of the cell's volume, as one factor per axis."""

    factors: tuple[Line, ...]

    def length(self, cell: Cell) -> Value:
        return self.factors[Y][cell] * self.factors[Z][cell] * self.factors[X][cell]


@dataclass(frozen=True)
class SubgridEnergy:
    """k from ν = 0.1 Δ √k (Deardorff 1980). The least viscosity stands for no eddies of the mesh's size."""

    grid: Grid
    viscosity: Field
    least: Scalar

    def __getitem__(self, cell: Cell) -> Value:
        viscosity = self.viscosity[cell]
        width = exp(log(self.grid.volume(cell)) * (1 / 3))
        return where(viscosity > self.least, (viscosity / (0.1 * width)) ** 2, 0.0)


def vertical_gradient(grid: Grid, field: Field, cell: Cell) -> Value:
    """At the centre; one-sided beside a wall."""
    faces = (cell, cell.next(Z))
    rise = total(grid.gradient(field, face, Z) for face in faces)
    return rise * (1.0 / maximum(total(grid.open(face, Z) for face in faces), 1.0))


@per_cell
def smagorinsky(
    cell: Cell, grid: Grid, velocity: Vector, length: MixingLength, least: Scalar, viscosity: Field
) -> None:
    """ν = (Cs Δ)² |S| (Smagorinsky 1963)."""
    viscosity[cell] = maximum(length.length(cell) ** 2 * sqrt(strain_squared(grid, velocity, cell)), least)
