"""The two halves of the pressure correction: find the divergence, and take it out."""

from collections.abc import Sequence

from .grid import Grid, Vector
from .language import AXES, Cell, Field, Scalar, per_cell, total
from .relaxation import UpwindMatrix


@per_cell
def divergence(cell: Cell, grid: Grid, velocity: Vector, pending: Vector | None, result: Field) -> None:
    """Of the velocity plus a change that has yet to be added to it, in 1/s."""
    value = grid.divergence(velocity, cell)
    if pending:
        value += grid.divergence(pending, cell)
    cell.keep_max("divergence", abs(value))
    result[cell] = value


@per_cell
def correct_flow(
    face: Cell,
    grid: Grid,
    potential: Field,
    mobility: Vector | None,
    pending: Vector | None,
    pressure_share: Scalar,
    velocity: Vector,
    pressure: Field,
) -> None:
    """velocity += pending − mobility · grad(potential); pressure += share · potential.

    `pending` is left at 0, which is what later sweeps over the active columns need in the others.
    """
    changes = [
        (pending[axis][face] if pending else 0.0)
        - grid.gradient(potential, face, axis) * (mobility[axis][face] if mobility else 1.0)
        for axis in AXES
    ]
    if pending:
        face.add_to("change", total(change**2 for change in changes) * grid.volume(face))
    values = [velocity[axis][face] + changes[axis] for axis in AXES]
    pressure[face] = pressure[face] + pressure_share * potential[face]
    for axis in AXES:
        velocity[axis][face] = values[axis]
        if pending:
            pending[axis][face] = 0.0


@per_cell
def open_faces(face: Cell, grid: Grid, result: Vector) -> None:
    for axis in AXES:
        result[axis][face] = grid.unblocked(face, axis)


@per_cell
def inverse_diagonals(face: Cell, matrices: Sequence[UpwindMatrix], result: Vector) -> None:
    for matrix, field in zip(matrices, result, strict=True):
        field[face] = matrix.inverse_pivot(face)
