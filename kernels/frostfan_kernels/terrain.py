"""What sloping ground adds to the equations.

The mesh is sheared to follow the ground, h(x, y). The stored vertical velocity is the flow through
its layers, ω = w − u ∂h/∂x − v ∂h/∂y, so continuity and convection keep their flat form.
"""

from collections.abc import Callable
from dataclasses import dataclass

from .grid import Grid, Vector
from .language import Cell, Field, Sampled, Scalar, Value, X, Y, Z, maximum, per_cell, total
from .sources import Shifted


def _around_z_face(grid: Grid, face: Cell, term: Callable[[Value, Cell, int], Value]) -> Value:
    """Summed over x and y, the mean of term(slope, side, axis) on the four sides that touch the face."""
    assert grid.slopes
    return 0.25 * total(
        term(grid.slopes[axis][side], level, axis)
        for axis in (X, Y)
        for side in (face, face.next(axis))
        for level in (side, side.previous(Z))
    )


def _around_side(grid: Grid, face: Cell, axis: int, term: Callable[[Cell], Value]) -> Value:
    """The slope, times the mean of a term on those of the four z faces beside this one that are open."""
    assert grid.slopes
    faces = [level for cell in (face, face.previous(axis)) for level in (cell, cell.next(Z))]
    weighted = total(grid.open(each, Z) * term(each) for each in faces)
    return grid.slopes[axis][face] * weighted / maximum(total(grid.open(each, Z) for each in faces), 1.0)


def _climb(grid: Grid, vector: Vector, face: Cell) -> Value:
    return _around_z_face(grid, face, lambda slope, side, axis: slope * vector[axis][side])


@per_cell
def upward_part(face: Cell, grid: Grid, vector: Vector, result: Field) -> None:
    """w from ω."""
    result[face] = vector[Z][face] + _climb(grid, vector, face)


@per_cell
def through_layers(face: Cell, grid: Grid, vector: Vector) -> None:
    """ω from w, in place."""
    vector[Z][face] = vector[Z][face] - _climb(grid, vector, face)


def skew_gradient(grid: Grid, field: Field, face: Cell, axis: int) -> Value:
    """What the true gradient through a face has beyond the difference across it."""
    if axis == Z:
        vertical = grid.gradient(field, face, Z)
        skew = _around_z_face(
            grid, face, lambda slope, side, a: slope * (slope * vertical - grid.gradient(field, side, a))
        )
    else:
        skew = -_around_side(grid, face, axis, lambda at: grid.gradient(field, at, Z))
    return grid.open(face, axis) * skew


@dataclass(frozen=True)
class SlopeForce:
    """The horizontal pull of buoyancy and pressure along sloping layers.

    Buoyancy is taken along each grid line just as the pressure's difference is. So air that is level
    and evenly stratified stays exactly in balance, whatever background is subtracted.
    """

    grid: Grid
    pressure: Field
    temperature: Field
    ambient: Sampled | Shifted  # the temperature of air at the same elevation, away from the ground
    per_kelvin: Scalar
    vertical_buoyancy: Callable[[Cell], Value]

    def acceleration(self, face: Cell, axis: int) -> Value | float:
        if axis == Z:
            return 0.0
        assert self.grid.slopes
        excess = total(self.temperature[cell] - self.ambient[cell] for cell in (face, face.previous(axis)))
        unbalanced = _around_side(
            self.grid, face, axis, lambda at: self.vertical_buoyancy(at) - self.grid.gradient(self.pressure, at, Z)
        )
        return (0.5 * self.per_kelvin) * excess * self.grid.slopes[axis][face] - unbalanced
